"""exp, log and sin on balls. u is 2**-53. exp is good to about 2**-92, and log to 2**-80.

exp comes in stages, as a processor overlaps the turns of a short loop far better than those of a long one:

    exp(x) = 2**floor(k) * (entry + rest),  rest = entry * small_expm1(r),  r = reduce_exp(x)

The caller passes what they need of constants.pxd: `ln2`, and the table `entry` at `exp_index` or `log_index`.
"""

from libc.float cimport DBL_MIN
from libc.math cimport NAN, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport (
    LEAST_SQUARE, PAIR_ERROR, SLACK, SUM_ERROR, U, Ball, add, divide, either, inflate, is_finite,
    normalised, point, rough_product, two_sum,
)
from exactrand._arithmetic.fast.constants cimport EXP_ENTRIES
from exactrand._arithmetic.fast.double_functions cimport MOST_EXPONENT, nearest_exp_node, split_for_log
from exactrand._arithmetic.fast.formats cimport nearest_whole, power_of_two


cdef extern from *:
    const double ENTRY_ERROR "0x1p-104"         # of an entry of exp's table, which is under 2
    const double SERIES_RADIUS "0x1p-10"        # a ball wider than this is not put into a series
    const double SERIES_SLOPE "1.01"            # bounds the slope of exp and log1p within 2**-8.7 of 0
    const double NEGLIGIBLE_EXPONENT "(-694.0)"
    const double NEGLIGIBLE "0x1p-1000"         # exp of that is less
    const double FAR_EXPONENT "2700.0"          # exp of it outweighs any double times any unit, 2**(1074 + 1024 + 640)
    const double MOST_REDUCED "2800.0"          # keeps the table's steps under 2**21
    const double LEAST_LOGGED "0x1p-1000"       # the range in which `split_for_log` works
    const double MOST_LOGGED "0x1p1000"
    const double BESIDE_ONE "0x1p-11"           # for a smaller |x|, the node nearest to 1 + x is 1
    const double BINADE_ERROR "0x1p-82"         # of a logarithm, for each factor of 2
    const double THIRD_LOW "0x1.5555555555555p-56"      # 1/3 less its nearest double
    const double MOST_ANGLE "1.6"               # just over pi / 2


cdef inline Ball series(Ball r, double second, Ball third, double tail) noexcept nogil:
    """r + second r**2 + third r**3 + tail r**4, for |r| < 2**-9.5 and second = +-1/2.

    `tail` stands for the rest of the series of exp or log1p. The last term's error, in u of itself:

        `tail` is cut and rounded                           3
        r.low is ignored in one factor                      2
        its product with r, and the sum with third.low      2
                                                            7, under 8

    The terms of degree 2 and 3 lose under 32 u**2 r**2, and the last sum under 8 u**2 |r|: within PAIR_ERROR.
    """
    cdef Ball cubic = normalised(third.high, third.low + r.high * tail, 0.0)
    cdef Ball step = rough_product(r, cubic)
    cdef Ball quadratic = normalised(second, step.high, 0.0)
    quadratic.low += step.low
    cdef Ball square = rough_product(r, r)
    cdef Ball higher = rough_product(square, quadratic)
    cdef Ball total = normalised(r.high, higher.high, 0.0)
    cdef double last_term = fabs(tail) * square.high * square.high
    cdef double radius = SERIES_SLOPE * r.radius + 8 * U * last_term + PAIR_ERROR * fabs(r.high)
    return normalised(total.high, total.low + (r.low + higher.low), radius if r.radius < SERIES_RADIUS else NAN)


cdef inline uint64_t log_index(Ball x) noexcept nogil:
    cdef double scale, node
    cdef int64_t index
    split_for_log(x.high, &scale, &node, &index)
    return index


cdef inline Ball moderate_exponent(Ball x) noexcept nogil:
    """What `exp_plus` works on."""
    return either(fabs(x.high) < MOST_EXPONENT, x, point(0.0))


cdef inline Ball near_exponent(Ball x) noexcept nogil:
    """What `split_exp` works on. Beyond FAR_EXPONENT it takes x as that, as both round to the same 0 or inf."""
    cdef bint far = (fabs(x.high) * (1 - SLACK) - x.radius > FAR_EXPONENT) & is_finite(x.low)
    x = either(far, point(FAR_EXPONENT if x.high > 0 else -FAR_EXPONENT), x)
    x.radius = x.radius if fabs(x.high) < MOST_REDUCED else NAN
    return x


cdef inline Ball reduce_exp(Ball x, const double *ln2, double *node) noexcept nogil:
    """The r with x = k log 2 + r, for |x| <= MOST_REDUCED. `node` gets k, a multiple of 1 / EXP_ENTRIES.

    As k has under 21 bits, its products with the first two terms of log 2 are exact, and so is the first
    difference. The error of r, in u**2 |x|:

        log 2 is cut, and k times its last term is rounded      under 1
        that product is taken from x.low                        2
        the difference is added to r.low                        3
                                                                6, within PAIR_ERROR
    """
    cdef int64_t steps
    cdef double k = nearest_exp_node(x.high, &steps)
    cdef Ball r = two_sum(x.high - k * ln2[0], -k * ln2[1])
    r = two_sum(r.high, r.low + (x.low - k * ln2[2]))
    r.radius = x.radius + PAIR_ERROR * fabs(x.high)
    node[0] = k
    return r


cdef inline uint64_t exp_index(double node) noexcept nogil:
    cdef int64_t steps
    nearest_whole(node * EXP_ENTRIES, &steps)
    return steps & (EXP_ENTRIES - 1)


cdef inline double exp_power(double node, int64_t *power) noexcept nogil:
    """floor(k)."""
    return nearest_whole(node - (0.5 - 0.5 / EXP_ENTRIES), power)


cdef inline double exp_tail(double r) noexcept nogil:
    return 1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720 + r * (1.0 / 5040 + r * (1.0 / 40320))))


cdef inline Ball small_expm1(Ball r, double tail) noexcept nogil:
    return series(r, 0.5, Ball(1.0 / 6, THIRD_LOW / 2, 0.0), tail)


cdef inline Ball exp_entry(double high, double low) noexcept nogil:
    return Ball(high, low, 0.0 if high == 1 else ENTRY_ERROR)


cdef inline Ball scaled(Ball a, double scale) noexcept nogil:
    """a times a power of two. A radius of just DBL_MIN would lead to subnormals, which are slow."""
    return Ball(a.high * scale, a.low * scale, (a.radius + LEAST_SQUARE) * scale + DBL_MIN)


cdef inline Ball exp_plus(Ball x, Ball entry, Ball rest, double node, double offset) noexcept nogil:
    """exp(x) + offset. The offset meets the table entry first, so that expm1 does not cancel near 0."""
    cdef int64_t power
    exp_power(node, &power)
    cdef double scale = power_of_two(power)
    cdef Ball result = two_sum(entry.high * scale, offset)
    result.low += entry.low * scale
    result.radius = entry.radius * scale + SUM_ERROR * fabs(result.low)
    result = add(result, scaled(rest, scale))
    result.radius = result.radius if fabs(x.high) < MOST_EXPONENT else NAN
    cdef bint negligible = (x.high * (1 - SLACK) + x.radius < NEGLIGIBLE_EXPONENT) & is_finite(x.low)
    return either(negligible, Ball(offset, 0.0, NEGLIGIBLE), result)


cdef inline Ball log_beside_one(
    Ball x, Ball entry, const double *ln2, bint beside, Ball x_minus_one
) noexcept nogil:
    """log x = e log 2 + log(node) + log1p(r). If `beside`, x is within BESIDE_ONE of 1, and r is `x_minus_one`.

    e times the first term of log 2 is exact, and its other terms are under 2**-32. The error of `known`:

        four roundings of 2**-85 |e|, and log 2's own 2**-116 |e|       within BINADE_ERROR |e|
        the entry's 2 u**2, and two roundings of 2 u**2 each            within PAIR_ERROR |log(node)|
    """
    cdef double scale, node
    cdef int64_t index
    cdef double e = split_for_log(x.high, &scale, &node, &index)
    cdef Ball known = two_sum(e * ln2[0], entry.high)
    known.low += entry.low + e * (ln2[1] + ln2[2])
    known.radius = BINADE_ERROR * fabs(e) + PAIR_ERROR * fabs(entry.high)

    cdef Ball r = two_sum(x.high * scale - node, x.low * scale)
    r.radius = x.radius * scale
    r = divide(either(beside, x_minus_one, r), point(node))
    cdef double t = r.high
    cdef double tail = t * (0.2 - t * (1.0 / 6 - t * (1.0 / 7 - t * (0.125 - t * (1.0 / 9))))) - 0.25

    cdef Ball result = add(known, series(r, -0.5, Ball(1.0 / 3, THIRD_LOW, 0.0), tail))
    result.radius = result.radius if (x.high > LEAST_LOGGED) & (x.high < MOST_LOGGED) else NAN
    return result


cdef inline Ball log(Ball x, Ball entry, const double *ln2) noexcept nogil:
    return log_beside_one(x, entry, ln2, False, x)


cdef inline Ball log1p(Ball x, Ball entry, const double *ln2) noexcept nogil:
    """Its entry is that of 1 + x."""
    return log_beside_one(add(point(1.0), x), entry, ln2, fabs(x.high) < BESIDE_ONE, x)


cdef inline Ball sin(Ball x) noexcept nogil:
    """For |x| <= MOST_ANGLE, and only good enough for a test, not for a result. The error, in u |x|:

        the series stops at x**21                       1
        Horner's rule loses under 40 u sinh|x|         60
                                                       61, under 128
    """
    cdef double s = x.high * x.high
    cdef double tail = 1 - s * (1.0 / 272) * (1 - s * (1.0 / 342) * (1 - s * (1.0 / 420)))
    tail = 1 - s * (1.0 / 72) * (1 - s * (1.0 / 110) * (1 - s * (1.0 / 156) * (1 - s * (1.0 / 210) * tail)))
    cdef double value = x.high * (1 - s * (1.0 / 6) * (1 - s * (1.0 / 20) * (1 - s * (1.0 / 42) * tail)))
    cdef double radius = inflate(x.radius + fabs(x.low) + 128 * U * fabs(x.high)) + DBL_MIN
    return Ball(value, 0.0, radius if fabs(x.high) <= MOST_ANGLE else NAN)
