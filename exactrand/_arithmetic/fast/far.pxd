"""*Far* numbers: a double times a power of two that may lie far outside the range of doubles. u is 2**-53.

Each operation takes a `side`, DOWN or UP, and returns a bound on that side of the true result. They use only
+ - * / and sqrt, so they give the same bits on every machine. A sum, a product or a root that a double can hold is
exact, so that 1 - x * x is 0 at 1.
"""

from libc.math cimport INFINITY, copysign, fabs, sqrt
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, two_product, two_sum
from exactrand._arithmetic.fast.formats cimport BIAS, FRACTION_BITS, TWO_52, biased_exponent, power_of_two
from exactrand._source.platform cimport bits_of, from_bits

cdef enum:
    DOWN = -1
    UP = 1
    LOST_BITS = 60      # a term so far under another changes it by less than u / 64
    MODERATE = 1000     # a size within 2**±this is far from the ends of the doubles


cdef extern from *:
    const double STEP "0x1p-64"             # of `scale`, for a factor of 2; so exp of any double is in range
    const double MOST_SCALE "0x1p1000"
    const double WHOLE_SCALE "0x1p-13"      # under this, a sum of scales is exact
    const double ROUNDING "0x1p-51"         # two roundings, and that of moving the result outward


cdef struct Far:
    # factor 2**(scale / STEP), for a whole exponent. |factor| is in [1, 2); or it is 0 or inf, with no scale.
    double factor, scale


cdef inline bint is_ordinary(Far a) noexcept nogil:
    return 0 < fabs(a.factor) < INFINITY


cdef inline bint is_moderate(double x) noexcept nogil:
    return <unsigned int>(biased_exponent(x) - (BIAS - MODERATE)) < 2 * MODERATE


cdef inline Far far_of_moderate(double x, double scale) noexcept nogil:
    cdef int64_t exponent = biased_exponent(x) - BIAS
    return Far(from_bits(bits_of(x) - (<uint64_t>exponent << FRACTION_BITS)), scale + exponent * STEP)


cdef inline Far far_of(double x) noexcept nogil:
    """Exactly."""
    if is_moderate(x):
        return far_of_moderate(x, 0)
    if not 0 < fabs(x) < INFINITY:
        return Far(x, 0)
    cdef int lift = 128 if fabs(x) < 1 else -128
    return far_of_moderate(x * power_of_two(lift), -lift * STEP)


cdef inline bint is_under(Far a, int exponent) noexcept nogil:
    """Whether |a| < 2**exponent."""
    return a.factor == 0 or (fabs(a.factor) < INFINITY and a.scale < exponent * STEP)


cdef inline double as_double(Far a) noexcept nogil:
    """Exactly, for 0, inf and sizes from 2**-1000 to 2**1000."""
    return a.factor * power_of_two(<int64_t>(a.scale / STEP))


cdef inline Far negated(Far a) noexcept nogil:
    return Far(-a.factor, a.scale)


cdef inline bint is_below(Far a, Far b) noexcept nogil:
    if is_ordinary(a) and is_ordinary(b) and (a.factor > 0) == (b.factor > 0) and a.scale != b.scale:
        return (a.scale < b.scale) == (a.factor > 0)
    return a.factor < b.factor


cdef inline Far bound_of(double factor, double scale, double error, int side) noexcept nogil:
    """For a factor that is good to a relative error, and a scale that is exact or has been rounded once."""
    if is_moderate(factor) and fabs(scale) < 0.5 * WHOLE_SCALE:
        return far_of_moderate(factor + side * error * fabs(factor) if error else factor, scale)
    return extreme_bound_of(factor, scale, error, side)


cdef inline Far rounded_to_side(Ball exact, double scale, int side) noexcept nogil:
    """`exact` is a sum of two doubles, of which only the sign of the second matters."""
    cdef int64_t outward = 1 if (exact.high > 0) == (side == UP) else -1
    return bound_of(from_bits(bits_of(exact.high) + (exact.low * side > 0) * outward), scale, 0, side)


cdef inline Far extreme_bound_of(double factor, double scale, double error, int side) noexcept nogil:
    if factor != factor:
        return Far(side * INFINITY, 0)
    cdef Far result = far_of(factor)
    if not is_ordinary(result):
        return result
    cdef bint outward = (factor > 0) == (side == UP)
    scale += result.scale
    result = far_of(result.factor * (1 + error if outward else 1 - error))
    scale += result.scale
    if fabs(scale) >= WHOLE_SCALE:
        scale = whole_scale(scale + (2 * ROUNDING if outward else -2 * ROUNDING) * fabs(scale))
    if scale > MOST_SCALE:
        return Far(factor * INFINITY, 0) if outward else Far(copysign(1, factor), MOST_SCALE)
    if scale < -MOST_SCALE:
        return Far(copysign(1, factor), -MOST_SCALE) if outward else Far(0, 0)
    return Far(result.factor, scale)


cdef inline double whole_scale(double scale) noexcept nogil:
    """Cut to a whole exponent, which moves it by under one step."""
    return <int64_t>(scale / STEP) * STEP if fabs(scale) < TWO_52 * STEP else scale


cdef inline Far far_sum(Far a, Far b, int side) noexcept nogil:
    if a.factor == 0 or b.factor == 0:
        return b if a.factor == 0 else a
    if a.scale < b.scale:
        a, b = b, a
    cdef double gap = min((a.scale - b.scale) / STEP, <double>LOST_BITS)
    return rounded_to_side(two_sum(a.factor, b.factor * power_of_two(-<int64_t>gap)), a.scale, side)


cdef inline Far far_product(Far a, Far b, int side) noexcept nogil:
    """As the ends of ranges have it, 0 times inf is 0."""
    if a.factor == 0 or b.factor == 0:
        return Far(0, 0)
    return rounded_to_side(two_product(a.factor, b.factor), a.scale + b.scale, side)


cdef inline Far far_inverse(Far a, int side) noexcept nogil:
    """For a != 0."""
    return bound_of(1 / a.factor, -a.scale, 0 if fabs(a.factor) == 1 else ROUNDING, side)


cdef inline Far far_sqrt(Far a, int side) noexcept nogil:
    """For a >= 0."""
    cdef double half = whole_scale(0.5 * a.scale)
    cdef double odd = (a.scale - 2 * half) / STEP
    cdef double x = a.factor * power_of_two(<int64_t>odd)
    cdef double root = sqrt(x)
    cdef Ball square = two_product(root, root)
    return rounded_to_side(Ball(root, (x - square.high) - square.low, 0), half, side)


cdef inline Far far_least(Far a, Far b) noexcept nogil:
    return a if is_below(a, b) else b


cdef inline Far far_most(Far a, Far b) noexcept nogil:
    return b if is_below(a, b) else a


cdef inline double double_beyond(Far a, int side) noexcept nogil:
    """A double on that side of it, which is itself where that is moderate."""
    cdef bint outward = (a.factor > 0) == (side == UP)
    if not is_ordinary(a) or fabs(a.scale) < MODERATE * STEP:
        return as_double(a)
    if a.scale < 0:
        return copysign(power_of_two(1 - <int>MODERATE), a.factor) if outward else 0.0
    return copysign(INFINITY if outward else power_of_two(<int>MODERATE), a.factor)
