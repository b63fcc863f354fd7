"""Fast enclosures: a real is known to lie within `radius` of `high + low`.

Each operation returns a ball that holds its result for all points of its operands. u is 2**-53, and
|low| <= 2 u |high| throughout. A NaN in any field means that nothing is known; overflow leads there, and
every comparison with it fails. Radii are rounded to nearest, so each is inflated by more than its few
roundings can take away. 2**-1022 covers the absolute errors of underflow, each at most 2**-1075.
"""

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, NAN, fabs, floor as floor_double, fma, sqrt as sqrt_double


cdef extern from "_source/platform.h":
    const bint HAS_FMA
    const double TWO_M1000, TWO_M900, TWO_M104, TWO_M99, TWO_M51, TWO_M48, TWO_M20, TWO_1000


cdef struct Ball:
    double high, low, radius


cdef inline Ball point(double x) noexcept nogil:
    return Ball(x, 0.0, 0.0)


cdef inline Ball either(bint condition, Ball a, Ball b) noexcept nogil:
    """Field by field, so that it compiles to blends."""
    return Ball(
        a.high if condition else b.high, a.low if condition else b.low, a.radius if condition else b.radius
    )


cdef inline double inflate(double radius) noexcept nogil:
    return radius * (1 + TWO_M48)


cdef inline Ball two_sum(double a, double b) noexcept nogil:
    """a + b with no error (Knuth)."""
    cdef double total = a + b, part = total - a
    return Ball(total, (a - (total - part)) + (b - part), 0.0)


cdef inline Ball normalised(double large, double small, double radius) noexcept nogil:
    """large + small with no error, for |large| >= |small| (Dekker)."""
    cdef double total = large + small
    return Ball(total, small - (total - large), radius)


cdef inline Ball two_product(double a, double b) noexcept nogil:
    """a * b with no error but underflow: by fma, or from halves of 26 bits (Dekker)."""
    cdef double product = a * b, a1, a0, b1, b0
    if HAS_FMA:
        return Ball(product, fma(a, b, -product), 0.0)
    a1, b1 = a * 134217729.0, b * 134217729.0
    a1, b1 = a1 - (a1 - a), b1 - (b1 - b)
    a0, b0 = a - a1, b - b1
    return Ball(product, (((a1 * b1 - product) + a1 * b0) + a0 * b1) + a0 * b0, 0.0)


cdef inline bint is_positive(Ball a) noexcept nogil:
    return (a.high * (1 - TWO_M48) > a.radius) & (a.low - a.low == 0)


cdef inline bint is_not_positive(Ball a) noexcept nogil:
    return (a.high * (TWO_M48 - 1) >= a.radius) & (a.low - a.low == 0)


cdef inline Ball negate(Ball a) noexcept nogil:
    return Ball(-a.high, -a.low, a.radius)


cdef inline Ball add(Ball a, Ball b) noexcept nogil:
    """Only the two sums of low parts are rounded, each by at most u times itself."""
    cdef Ball total = two_sum(a.high, b.high)
    cdef double lows = a.low + b.low, rest = total.low + lows
    total = two_sum(total.high, rest)
    total.radius = inflate(a.radius + b.radius + TWO_M51 * (fabs(lows) + fabs(rest)))
    return total


cdef inline Ball subtract(Ball a, Ball b) noexcept nogil:
    return add(a, negate(b))


cdef inline Ball multiply(Ball a, Ball b) noexcept nogil:
    """The dropped a.low * b.low and four roundings come to under 18 u**2 of the product. Zero stays exact."""
    cdef Ball product = two_product(a.high, b.high)
    cdef double a_size = fabs(a.high), b_size = fabs(b.high) + b.radius
    cdef double radius = inflate(a_size * b.radius + a.radius * b_size + TWO_M99 * fabs(product.high))
    radius += DBL_MIN if (a_size + a.radius != 0) & (b_size != 0) else 0.0
    return normalised(product.high, product.low + (a.high * b.low + a.low * b.high), radius)


cdef inline Ball square(Ball a) noexcept nogil:
    return multiply(a, a)


cdef inline Ball divide(Ball a, Ball b) noexcept nogil:
    """A first quotient leaves a remainder under 6 u |a|, found to 14 u**2 |a| and divided to 4 u of itself.

    That is under 40 u**2 of the quotient. b must be narrow: its radius is felt to first order only.
    """
    cdef double inverse = 1 / b.high, first = a.high * inverse, size = fabs(inverse)
    cdef Ball back = two_product(first, b.high)
    cdef double remainder = (((a.high - back.high) - back.low) + a.low) - first * b.low
    cdef double spread = b.radius * size
    cdef double radius = (a.radius + DBL_MIN) * size + fabs(first) * (spread + TWO_M99) + DBL_MIN
    cdef bint sound = (spread <= TWO_M20) & (size > TWO_M1000)
    return normalised(first, remainder * inverse, radius * (1 + 4 * TWO_M20) if sound else NAN)


cdef inline Ball sqrt(Ball a) noexcept nogil:
    """One Newton step from a root within 2 u leaves under 16 u**2 of it."""
    cdef double first = sqrt_double(a.high), slope = 0.5 / first
    cdef Ball back = two_product(first, first)
    cdef double radius = a.radius * slope * (1 + 4 * TWO_M20) + TWO_M99 * first
    cdef bint sound = (a.radius <= TWO_M20 * a.high) & (a.high > TWO_M900)
    cdef Ball root = normalised(first, (((a.high - back.high) - back.low) + a.low) * slope, radius)
    root.radius = radius if sound else NAN
    return either((a.high == 0) & (a.radius == 0), a, root)


cdef inline Ball excess(Ball a, Ball b) noexcept nogil:
    """A number with the sign of a - b. Either may be an infinite parameter, if the other is finite."""
    cdef double gap = a.high - b.high
    cdef bint a_infinite = (fabs(a.high) == INFINITY) & (a.radius == 0) & (b.radius + b.low < INFINITY)
    cdef bint b_infinite = (fabs(b.high) == INFINITY) & (b.radius == 0) & (a.radius + a.low < INFINITY)
    cdef bint infinite = (a_infinite & (a.low == 0)) != (b_infinite & (b.low == 0))
    return either(infinite & (gap == gap), point(1.0 if gap > 0 else -1.0), subtract(a, b))


cdef inline Ball select(Ball condition, Ball a, Ball b) noexcept nogil:
    return either(is_positive(condition), a, either(is_not_positive(condition), b, Ball(NAN, NAN, NAN)))


cdef inline Ball maximum(Ball a, Ball b) noexcept nogil:
    """If the balls overlap, the maximum is within |a - b| of a."""
    cdef Ball gap = subtract(a, b)
    cdef Ball near_a = Ball(a.high, a.low, inflate(a.radius + gap.radius + fabs(gap.high) + fabs(gap.low)))
    return either(is_positive(gap), a, either(is_not_positive(gap), b, near_a))


cdef inline Ball floor(Ball a) noexcept nogil:
    """Exact if the ball lies in one [n, n + 1). Else the floor of its centre, with a radius of 2 or more."""
    cdef double whole = floor_double(a.high), rest = (a.high - whole) + a.low, carry = floor_double(rest)
    cdef double error = inflate(a.radius + TWO_M51 * (a.high - whole + fabs(a.low)))
    cdef bint settled = (rest - carry >= error) & (rest - carry + error < 1 - TWO_M51)
    cdef Ball result = two_sum(whole, carry)
    result.radius = 0.0 if settled else inflate(error + 2)
    return result


cdef inline Ball fraction(Ball a) noexcept nogil:
    cdef Ball whole = floor(a)
    return either(whole.radius == 0, subtract(a, whole), Ball(0.5, 0.0, inflate(0.5)))
