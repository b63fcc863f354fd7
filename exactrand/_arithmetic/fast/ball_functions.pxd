"""Elementary functions on balls. u is 2**-53. exp is good to about 2**-92, and the others to 2**-80.

exp comes in stages, as a processor overlaps the turns of a short loop far better than those of a long one:

    exp(x) = 2**floor(k) * (entry + rest),  rest = entry * small_expm1(r),  r = reduce_exp(x)

The caller passes what they need of constants.pxd: `ln2`, and the table `entry` at `exp_index` or `log_index`.
"""

from libc.math cimport NAN, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport (
    PAIR_ERROR, SLACK, U, Ball, add, divide, either, inflate, is_finite, multiply, normalised, point, rough_product,
    subtract, two_product, two_sum,
)
from exactrand._arithmetic.fast.constants cimport EXP_ENTRIES, TURN, TURN_LAST, TURN_REST
from exactrand._arithmetic.fast.double_functions cimport nearest_exp_node, split_for_log
from exactrand._arithmetic.fast.formats cimport nearest_whole


cdef extern from *:
    const double ENTRY_ERROR "0x1p-104"         # of an entry of exp's table, which is under 2
    const double SERIES_RADIUS "0x1p-10"        # a ball wider than this is not put into a series
    const double SERIES_SLOPE "1.01"            # bounds the slope of exp and log1p within 2**-8.7 of 0
    const double FAR_EXPONENT "2700.0"          # exp of it outweighs any double times any unit, 2**(1074 + 1024 + 640)
    const double MOST_REDUCED "2800.0"          # keeps the table's steps under 2**21
    const double LEAST_LOGGED "0x1p-1000"       # the range in which `split_for_log` works
    const double MOST_LOGGED "0x1p1000"
    const double BESIDE_ONE "0x1p-11"           # for a smaller |x|, the node nearest to 1 + x is 1
    const double BINADE_ERROR "0x1p-82"         # of a logarithm, for each factor of 2
    const double THIRD_LOW "0x1.5555555555555p-56"      # 1/3 less its nearest double
    const double TURN_ERROR "0x1p-153"          # for each turn: what three doubles leave of it, and the last products
    const double MOST_PAST_NODE "0x1.1p-8"      # the series of sin, cos and arctan take no larger number
    const double TAIL_ERROR "0x1p-50"           # of the rest of such a series, which is cut and rounded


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


cdef inline Ball near_exponent(Ball x) noexcept nogil:
    """What exp works on. Beyond FAR_EXPONENT it takes x as that, as both round to the same 0 or inf."""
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


cdef inline Ball less_product(Ball x, double a, double b) noexcept nogil:
    """x - a b. Taking the two parts away in turn loses nothing where the first nearly cancels x."""
    cdef Ball product = two_product(a, b)
    return add(add(x, point(-product.high)), point(-product.low))


cdef inline Ball less_turns(Ball x, Ball turns) noexcept nogil:
    """x - 2 pi turns, for turns that are 0 or at least 2**-500 in each part."""
    x = less_product(x, turns.high, TURN)
    x = less_product(x, turns.low, TURN)
    x = less_product(x, turns.high, TURN_REST)
    cdef double last = turns.high * TURN_LAST + turns.low * TURN_REST
    return add(x, Ball(-last, 0.0, inflate(TURN_ERROR * fabs(turns.high) + TURN * turns.radius)))


cdef inline Ball sine_entry(double high, double low) noexcept nogil:
    return Ball(high, low, 0.0 if fabs(high) == 1 else ENTRY_ERROR * fabs(high))


cdef inline Ball even_series(Ball square, Ball first, double tail) noexcept nogil:
    """square (first + square tail), where `tail` is the rest of a series at the centre of `square`.

    Across the ball, the rest changes by less than the radius of `square`, relatively.
    """
    cdef Ball rest = Ball(tail, 0.0, inflate(fabs(tail) * (TAIL_ERROR + square.radius)))
    cdef Ball result = multiply(square, add(first, multiply(square, rest)))
    result.radius = result.radius if square.high + square.radius < MOST_PAST_NODE * MOST_PAST_NODE else NAN
    return result


cdef inline Ball sine_past_node(Ball sine, Ball cosine, Ball r) noexcept nogil:
    """sin(node + r) = sine + cosine sin(r) + sine (cos(r) - 1)."""
    cdef Ball square = multiply(r, r)
    cdef double s = square.high
    cdef double odd_tail = 1.0 / 120 - s * (1.0 / 5040 - s * (1.0 / 362880))
    cdef double even_tail = 1.0 / 24 - s * (1.0 / 720 - s * (1.0 / 40320))
    cdef Ball odd = even_series(square, Ball(-1.0 / 6, -THIRD_LOW / 2, ENTRY_ERROR), odd_tail)
    cdef Ball even = even_series(square, point(-0.5), even_tail)
    return add(sine, add(multiply(cosine, add(r, multiply(r, odd))), multiply(sine, even)))


cdef inline Ball arctan_past_node(Ball sine, Ball cosine, Ball x) noexcept nogil:
    """arctan(x) - node, from the tangent t of that difference. The node has the sign of x, and is at most pi / 2."""
    cdef Ball t = divide(subtract(multiply(x, cosine), sine), add(cosine, multiply(x, sine)))
    cdef Ball square = multiply(t, t)
    cdef double s = square.high
    cdef double tail = 0.2 - s * (1.0 / 7 - s * (1.0 / 9 - s * (1.0 / 11)))
    return add(t, multiply(t, even_series(square, Ball(-1.0 / 3, -THIRD_LOW, ENTRY_ERROR), tail)))
