"""Fast enclosures: a real is known to lie within `radius` of `high + low`.

Each operation returns a ball that holds its result for all points of its operands. u is 2**-53, the most that
one rounding changes a double by, relatively. |low| <= 2 u |high| throughout.

A NaN in any field means that nothing is known. Overflow leads there, and every comparison with it fails.
Radii are rounded to nearest, so each is inflated by more than its few roundings can take away. UNDERFLOW covers
the absolute errors of underflow, each at most 2**-1075.
"""

from libc.math cimport NAN, fabs, fma, rint, sqrt as sqrt_double


cdef extern from "_source/platform.h":
    const bint HAS_FMA

    # Cython has no hexadecimal floats, so each constant gives its value as its C name.
    const double U "0x1p-53"
    const double SUM_ERROR "0x1p-51"        # 4 u: covers a sum's one rounding, and that of the bound itself
    const double PAIR_ERROR "0x1p-99"       # 128 u**2: covers each budget below that is in units of u**2
    const double SLACK "0x1p-48"            # 32 u: covers the roundings of a radius, of which there are under 16
    const double LONG_SLACK "(1 + 0x1p-20)"     # the same for a radius or a norm that sums up to 2**27 terms
    const double NARROW "0x1p-20"           # a relative radius that is felt to first order only
    const double SECOND_ORDER "(1 + 0x1p-18)"   # covers the rest of such a radius, and the roundings
    const double LEAST_SQUARE "0x1p-900"    # from here up, the low part of a product does not underflow
    const double LEAST_INVERSE "0x1p-1000"  # from here up, an inverse is a normal double
    const double ROOT_SCALE "0x1p100"       # its square lifts any positive double above LEAST_SQUARE
    const double MOST_CARRY "0x1p53"        # below it, taking 1 from a whole number is exact
    const double UNDERFLOW "0x1p-1070"      # covers 32 underflows
    const double SPLITTER "(0x1p27 + 1)"    # cuts a double into halves of 26 bits (Veltkamp)


cdef struct Ball:
    double high, low, radius


cdef inline Ball point(double x) noexcept nogil:
    return Ball(x, 0.0, 0.0)


cdef inline Ball load(const double *balls, Py_ssize_t stride, Py_ssize_t lane) noexcept nogil:
    """A block of balls is three arrays, `stride` apart: highs, lows and radii."""
    return Ball(balls[lane], balls[stride + lane], balls[2 * stride + lane])


cdef inline void save(double *balls, Py_ssize_t stride, Py_ssize_t lane, Ball a) noexcept nogil:
    balls[lane] = a.high
    balls[stride + lane] = a.low
    balls[2 * stride + lane] = a.radius


cdef inline Ball exact_parameter(double value, double rest) noexcept nogil:
    """A real from its nearest double and the nearest to the rest: within 2 u**2 of it, or 2**-1073."""
    cdef bint roomy = fabs(value) > LEAST_SQUARE
    cdef double underflow = UNDERFLOW + (0.0 * rest if roomy else fabs(rest))     # NaN for a real past all doubles
    return Ball(value, rest if roomy else 0.0, 4 * U * U * fabs(value) + underflow if rest != 0 else 0.0)


cdef inline Ball either(bint condition, Ball a, Ball b) noexcept nogil:
    """Field by field, so that it compiles to blends."""
    return Ball(
        a.high if condition else b.high, a.low if condition else b.low, a.radius if condition else b.radius
    )


cdef inline double inflate(double radius) noexcept nogil:
    return radius * (1 + SLACK)


cdef inline bint is_finite(double x) noexcept nogil:
    return x - x == 0


cdef inline Ball two_sum(double a, double b) noexcept nogil:
    """a + b with no error (Knuth)."""
    cdef double total = a + b
    cdef double b_part = total - a
    cdef double a_part = total - b_part
    return Ball(total, (a - a_part) + (b - b_part), 0.0)


cdef inline Ball normalised(double large, double small, double radius) noexcept nogil:
    """large + small with no error, for |large| >= |small| (Dekker)."""
    cdef double total = large + small
    return Ball(total, small - (total - large), radius)


cdef inline double upper_half(double x) noexcept nogil:
    cdef double scaled = x * SPLITTER
    return scaled - (scaled - x)


cdef inline Ball two_product(double a, double b) noexcept nogil:
    """a * b with no error but underflow: by fma, or from halves whose products are exact (Dekker)."""
    cdef double product = a * b
    if HAS_FMA:
        return Ball(product, fma(a, b, -product), 0.0)
    cdef double a_upper = upper_half(a)
    cdef double b_upper = upper_half(b)
    cdef double a_lower = a - a_upper
    cdef double b_lower = b - b_upper
    cdef double error = a_upper * b_upper - product
    error += a_upper * b_lower
    error += a_lower * b_upper
    error += a_lower * b_lower
    return Ball(product, error, 0.0)


cdef inline Ball rough_product(Ball a, Ball b) noexcept nogil:
    """The product of the centres, by the budget of `multiply`. It has no radius, and its low part is under 5 u."""
    cdef Ball product = two_product(a.high, b.high)
    product.low += a.high * b.low + a.low * b.high
    return product


cdef inline bint is_positive(Ball a) noexcept nogil:
    return (a.high * (1 - SLACK) > a.radius) & is_finite(a.low)


cdef inline bint is_not_positive(Ball a) noexcept nogil:
    return (a.high * (SLACK - 1) >= a.radius) & is_finite(a.low)


cdef inline Ball negate(Ball a) noexcept nogil:
    return Ball(-a.high, -a.low, a.radius)


cdef inline Ball add(Ball a, Ball b) noexcept nogil:
    """Only `lows` and `rest` are rounded, each by at most u times itself."""
    cdef Ball highs = two_sum(a.high, b.high)
    cdef double lows = a.low + b.low
    cdef double rest = highs.low + lows
    cdef Ball total = two_sum(highs.high, rest)
    total.radius = inflate(a.radius + b.radius + SUM_ERROR * (fabs(lows) + fabs(rest)))
    return total


cdef inline Ball subtract(Ball a, Ball b) noexcept nogil:
    return add(a, negate(b))


cdef inline Ball multiply(Ball a, Ball b) noexcept nogil:
    """A product with an exact zero stays exact. The error, in u**2 of the product:

        a.low * b.low is dropped                    4
        the two cross terms are rounded             4
        so is their sum                             4
        so is its sum with the product's low part   5
                                                   17, within PAIR_ERROR
    """
    cdef Ball product = rough_product(a, b)
    cdef double a_size = fabs(a.high)
    cdef double b_size = fabs(b.high) + b.radius
    cdef double radius = inflate(a_size * b.radius + a.radius * b_size + PAIR_ERROR * fabs(product.high))
    cdef bint may_underflow = (a_size + a.radius != 0) & (b_size != 0)
    radius += UNDERFLOW if may_underflow else 0.0
    return normalised(product.high, product.low, radius)


cdef inline Ball square(Ball a) noexcept nogil:
    return multiply(a, a)


cdef inline Ball divide(Ball a, Ball b) noexcept nogil:
    """A first quotient leaves a remainder under 6 u |a|. The error, in u**2 of the quotient:

        the remainder's four roundings: 2 + 4 + 2 + 6                      14
        `inverse` is within 3 u of 1 / b, and their product is rounded     24
                                                                           38, within PAIR_ERROR
    """
    cdef double inverse = 1 / b.high
    cdef double first = a.high * inverse
    cdef Ball back = two_product(first, b.high)
    cdef double remainder = (((a.high - back.high) - back.low) + a.low) - first * b.low
    cdef double b_spread = b.radius * fabs(inverse)
    cdef double radius = (a.radius + UNDERFLOW) * fabs(inverse) + fabs(first) * (b_spread + PAIR_ERROR) + UNDERFLOW
    cdef bint sound = (b_spread <= NARROW) & (fabs(inverse) > LEAST_INVERSE)
    return normalised(first, remainder * inverse, radius * SECOND_ORDER if sound else NAN)


cdef inline Ball sqrt(Ball a) noexcept nogil:
    """One Newton step from a first root that is within 2 u. The error, in u**2 of the root:

        what Newton's step leaves                   2
        the remainder's two roundings               3
        `slope` and its product are rounded         4
                                                    9, within PAIR_ERROR
    """
    cdef bint tiny = a.high < LEAST_SQUARE
    cdef double up = ROOT_SCALE * ROOT_SCALE if tiny else 1.0
    cdef double down = 1 / ROOT_SCALE if tiny else 1.0
    a = Ball(a.high * up, a.low * up, a.radius * up)
    cdef double first = sqrt_double(a.high)
    cdef double slope = 0.5 / first
    cdef Ball back = two_product(first, first)
    cdef double remainder = ((a.high - back.high) - back.low) + a.low
    cdef double radius = a.radius * slope * SECOND_ORDER + PAIR_ERROR * first
    cdef bint sound = (a.radius <= NARROW * a.high) & (a.high > LEAST_SQUARE)
    cdef Ball root = normalised(first * down, remainder * slope * down, radius * down if sound else NAN)
    return either((a.high == 0) & (a.radius == 0), a, root)


cdef inline Ball floor(Ball a) noexcept nogil:
    """Exact if the ball lies in one [n, n + 1). Else the floor of its centre, with a radius of 3 or more.

    It goes by the nearest whole numbers, as taking those away is exact. So only `rest` is rounded.
    """
    cdef double whole = rint(a.high)
    cdef Ball rest = two_sum(a.high - whole, a.low)
    cdef double carry = rint(rest.high)
    cdef double beyond = rest.high - carry
    cdef double error = inflate(a.radius + fabs(rest.low))
    cdef bint settled = ((beyond >= error) | (-beyond > error)) & (error < 0.25)
    cdef Ball result = two_sum(whole, carry - (1.0 if beyond < 0 else 0.0))
    result.radius = 0.0 if settled & (fabs(carry) < MOST_CARRY) else inflate(error + 3)
    return result
