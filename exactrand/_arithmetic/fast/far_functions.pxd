"""Bounds on functions of far numbers, and of doubles. u is 2**-53.

They need only about 40 bits, so each error is covered many times over.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.constants cimport INVERSE_LN2, LN2
from exactrand._arithmetic.fast.double_functions cimport double_exp, double_log, double_log1p
from exactrand._arithmetic.fast.far cimport (
    LOST_BITS, MOST_SCALE, STEP, Far, as_double, bound_of, far_inverse, far_of, far_product, far_sqrt, far_sum,
    is_ordinary, is_under, negated, whole_scale,
)
from exactrand._arithmetic.fast.formats cimport nearest_whole, power_of_two

cdef enum:
    DOUBLE_RANGE = 900      # a far number within 2**±900 is used as a double
    REDUCED_BITS = 45       # past so many, exp only finds the power of two
    STIRLING_FROM = 16
    LARGE_FOR_I = 32        # from these up, a Bessel function is by its expansion at infinity
    LARGE_FOR_K = 9


cdef extern from *:
    const double FUNCTION_ERROR "0x1p-47"   # 64 u
    const double SERIES_ERROR "0x1p-44"     # 512 u
    const double HALF_PI "0x1.921fb54442d18p0"          # the nearest doubles
    const double ROOT_PI "0x1.c5bf891b4ef6bp0"
    const double LOG_ROOT_TWO_PI "0x1.d67f1c864beb5p-1"
    const double EULER "0x1.2788cfc6fb619p-1"


cdef inline Far far_exp(Far a, int side) noexcept nogil:
    """a = k log 2 + r. r errs by 2 u |a| and exp by 4 u, so the error is under 16 u (1 + |a|)."""
    cdef double x, k
    cdef int64_t unused
    if a.factor == 0:
        return Far(1, 0)
    if is_under(a, REDUCED_BITS):
        x = 0 if is_under(a, -LOST_BITS) else as_double(a)
        k = nearest_whole(x * INVERSE_LN2, &unused)
        return bound_of(double_exp(x - k * LN2), k * STEP, power_of_two(-49) * (1 + fabs(x)), side)
    if not is_ordinary(a):
        return Far(max(a.factor, 0.0), 0)
    x = a.factor * INVERSE_LN2 * (as_double(Far(1, a.scale - 64 * STEP)) if is_under(a, 1064) else 2 * MOST_SCALE)
    return bound_of(1, whole_scale(x + side * (FUNCTION_ERROR * fabs(x) + STEP)), 0, side)


cdef inline Far far_expm1(Far a, int side) noexcept nogil:
    """Under 1/4, the series is cut after 14 terms, by under u, and Horner's rule adds under 4 u."""
    if not is_under(a, -2):
        return far_sum(far_exp(a, side), Far(-1, 0), side)
    cdef double x = 0 if is_under(a, -LOST_BITS) else as_double(a)
    cdef double series = 1
    cdef int n
    for n in range(14, 1, -1):
        series = 1 + x / n * series
    return bound_of(a.factor * series, a.scale, FUNCTION_ERROR, side)


cdef inline Far far_log(Far a, int side) noexcept nogil:
    """For a >= 0."""
    if not is_ordinary(a):
        return Far(INFINITY if a.factor else -INFINITY, 0)
    if fabs(a.scale) < DOUBLE_RANGE * STEP:
        return bound_of(double_log(as_double(a)), 0, FUNCTION_ERROR, side)
    return bound_of(a.scale * LN2 + double_log(a.factor) * STEP, 64 * STEP, FUNCTION_ERROR, side)


cdef inline Far far_log1p(Far a, int side) noexcept nogil:
    """-inf for a <= -1."""
    if is_under(a, -LOST_BITS):
        return bound_of(a.factor, a.scale, FUNCTION_ERROR, side)
    if a.factor < 0 and not is_under(a, 0):
        return Far(-INFINITY, 0)
    if is_under(a, DOUBLE_RANGE):
        return bound_of(double_log1p(as_double(a)), 0, FUNCTION_ERROR, side)
    return far_log(far_sum(a, Far(1, 0), side), side)


cdef inline Far far_arctan(Far a, int side) noexcept nogil:
    """Two halvings of the angle, of 4 u each, bring its tangent under 0.2. There 12 terms leave under u."""
    if is_under(a, -LOST_BITS):
        return bound_of(a.factor, a.scale, FUNCTION_ERROR, side)
    cdef double size = fabs(as_double(a)) if is_under(a, LOST_BITS) else INFINITY
    cdef double x = min(size, 1 / size)
    cdef double series = 0
    cdef int n
    for _ in range(2):
        x /= 1 + sqrt(1 + x * x)
    for n in range(23, 0, -2):
        series = 1.0 / n - x * x * series
    cdef double angle = 4 * x * series if size <= 1 else HALF_PI - 4 * x * series
    return bound_of(angle if a.factor > 0 else -angle, 0, FUNCTION_ERROR, side)


cdef inline double sine_bound(double x, int quarters, int side) noexcept nogil:
    """Of sin(x + quarters pi / 2), for |x| < 2**40.

    The reduced angle is under 0.8, and errs by 3 u |x|. The series errs by under 8 u of its value.
    """
    cdef int64_t turns
    cdef double r = x - nearest_whole(x / HALF_PI, &turns) * HALF_PI
    cdef int odd = (turns + quarters + 1) & 1   # of the powers in the series
    cdef double series = 1
    cdef int n
    for n in range(18 + odd, 1, -2):
        series = 1 - r * r / (n * (n - 1)) * series
    cdef double value = (r * series if odd else series) * (-1 if (turns + quarters) & 2 else 1)
    return max(min(value + side * power_of_two(-49) * (fabs(x) + fabs(value)), 1.0), -1.0)


cdef inline Far erf_by_series(Far a, int side) noexcept nogil:
    """For |a| < 2: 2 a exp(-a**2) / sqrt(pi) times the sum of (2 a**2)**n / (2 n + 1)!!.

    No term is negative, and they are cut after n = 36, by under u. With 4 roundings to a term, the error is 160 u.
    """
    cdef double x = 0 if is_under(a, -LOST_BITS) else as_double(a)
    cdef double series = 1
    cdef int n
    for n in range(73, 1, -2):
        series = 1 + 2 * x * x / n * series
    return bound_of(a.factor * (2 / ROOT_PI) * double_exp(-x * x) * series, a.scale, SERIES_ERROR, side)


cdef inline Far far_erfc(Far a, int side) noexcept nogil:
    """From 2 up, it is exp(-a**2) / sqrt(pi) over Laplace's fraction a + (1/2) / (a + (2/2) / (a + ...)).

    Cut at an odd level, that fraction is too large, and at an even one too small. Its roundings add under 16 u.
    """
    if is_under(a, 1):
        return far_sum(Far(1, 0), negated(erf_by_series(a, -side)), side)
    if a.factor < 0:
        return far_sum(far_of(2), negated(far_erfc(negated(a), -side)), side)
    cdef double x = as_double(a) if is_under(a, LOST_BITS) else power_of_two(<int>LOST_BITS)
    cdef double fraction = x
    cdef int level
    for level in range(2 * (4 + <int>(100 / (x * x))) + (side < 0), 0, -1):
        fraction = x + 0.5 * level / fraction
    cdef Far ratio = bound_of(x / (fraction * ROOT_PI), 0, FUNCTION_ERROR, side)
    ratio = far_product(ratio, far_inverse(a, side), side)
    return far_product(ratio, far_exp(negated(far_product(a, a, -side)), side), side)


cdef inline Far far_erf(Far a, int side) noexcept nogil:
    if is_under(a, 1):
        return erf_by_series(a, side)
    return far_sum(Far(1, 0), negated(far_erfc(a, -side)), side)


cdef inline Far far_log_gamma(Far a, int side) noexcept nogil:
    """For a >= 0, by Stirling's series at y = a + n >= 16. Its five terms leave under u, absolutely.

    The error is under 40 u of the sizes of y log y and of the log of a (a + 1) ... (y - 1).
    """
    cdef Far rough
    if is_under(a, -LOST_BITS) or not is_under(a, LOST_BITS):
        rough = negated(far_log(a, -side))      # or a (log a - 1); either is right to 2**-60 of itself
        if not is_under(a, 0):
            rough = far_product(a, far_sum(far_log(a, side), Far(-1, 0), side), side)
        return bound_of(rough.factor, rough.scale, FUNCTION_ERROR, side)
    cdef double y = as_double(a)
    cdef double product = 1
    while y < STIRLING_FROM:
        product *= y
        y += 1
    cdef double t = 1 / (y * y)
    cdef double series = (1.0 / 12 - t * (1.0 / 360 - t * (1.0 / 1260 - t * (1.0 / 1680 - t * (1.0 / 1188))))) / y
    cdef double large = (y - 0.5) * double_log(y)
    cdef double shift = double_log(product)
    return far_of((large - y + LOG_ROOT_TWO_PI + series - shift) + side * SERIES_ERROR * (large + fabs(shift)))


cdef inline double bessel_expansion(Far a, int order, int sign, int terms) noexcept nogil:
    """The series in 1 / a that I (with a sign of -1) and K share: DLMF 10.40.1 and 10.40.2."""
    cdef double step = sign / (8 * as_double(a)) if is_under(a, LOST_BITS) else 0
    cdef double series = 1
    cdef int k
    for k in range(terms - 1, 0, -1):
        series = 1 + (4 * order - (2 * k - 1) * (2 * k - 1)) * step / k * series
    return series


cdef inline Far far_scaled_i(Far a, int order, int side) noexcept nogil:
    """exp(-a) I(a), of order 0 or 1, for a >= 0.

    The power series has no negative term, and is cut by under u. With 4 roundings to a term, it errs by 250 u. Of
    the expansion, 24 terms leave under u (DLMF 10.40.12).
    """
    cdef Far rest
    if not is_under(a, LOST_BITS) or (not is_under(a, 0) and as_double(a) >= LARGE_FOR_I):
        rest = bound_of(bessel_expansion(a, order, -1, 24) / (sqrt(2) * ROOT_PI), 0, FUNCTION_ERROR, side)
        return far_product(rest, far_inverse(far_sqrt(a, -side), side), side)
    cdef double x = 0 if is_under(a, -LOST_BITS) else as_double(a)
    cdef double series = 1
    cdef int k
    for k in range(12 + <int>(1.5 * x), 0, -1):
        series = 1 + 0.25 * x * x / (k * (k + order)) * series
    rest = bound_of(series * double_exp(-x), -order * STEP, SERIES_ERROR, side)
    return far_product(rest, a, side) if order else rest


cdef inline Far far_bessel_ratio(Far a, int side) noexcept nogil:
    """I1(a) / I0(a), for a >= 0."""
    if not is_under(a, LOST_BITS):
        return bound_of(1, 0, FUNCTION_ERROR if side < 0 else 0, side)
    return far_product(far_scaled_i(a, 1, side), far_inverse(far_scaled_i(a, 0, -side), side), side)


cdef inline Far far_scaled_k(Far a, int order, int side) noexcept nogil:
    """exp(a) K(a), of order 0 or 1, for a >= 0.

    The expansion lies between any two of its partial sums that follow each other (DLMF 10.40(ii)). The power series
    (DLMF 10.31) is cut by under u. Its terms cancel, and it errs by under 200 u of the sum of their sizes.
    """
    cdef Far rest
    cdef double one, other
    if a.factor == 0:
        return Far(INFINITY, 0)
    if not is_under(a, LOST_BITS) or (not is_under(a, 0) and as_double(a) >= LARGE_FOR_K):
        one, other = bessel_expansion(a, order, 1, 18), bessel_expansion(a, order, 1, 19)
        rest = bound_of((max(one, other) if side > 0 else min(one, other)) * ROOT_PI / sqrt(2), 0, FUNCTION_ERROR, side)
        return far_product(rest, far_inverse(far_sqrt(a, -side), side), side)
    if is_under(a, -LOST_BITS):     # it is 1 / a, or log 2 - log a - EULER, to 2**-59 of itself
        rest = far_inverse(a, side) if order else far_sum(negated(far_log(a, -side)), far_of(LN2 - EULER), side)
        return bound_of(rest.factor, rest.scale, FUNCTION_ERROR, side)
    cdef double x = as_double(a)
    cdef double log_half = double_log(0.5 * x)
    cdef double term = -0.5 * x if order else 1
    cdef double harmonic = 0
    cdef double total = order / x
    cdef double sizes = total
    cdef double weight
    cdef int k
    for k in range(1, 15 + <int>(2 * x)):
        weight = harmonic + 0.5 * order / k
        total += term * (weight - log_half - EULER)
        sizes += fabs(term) * (weight + fabs(log_half) + EULER)
        term *= 0.25 * x * x / (k * (k + order))
        harmonic += 1.0 / k
    return bound_of((total + side * SERIES_ERROR * sizes) * double_exp(x), 0, FUNCTION_ERROR, side)
