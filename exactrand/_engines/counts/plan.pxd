"""The Poisson, binomial, negative binomial and hypergeometric laws as one family, and the plan for each.

After a reflection, each lives on 0 .. top, and P(k + 1) / P(k) is

    r(k) = z (a + a_step k) (b - b_step k) / ((k + 1) (c + b_step k)).

A law with a mean up to MOST_INVERTED is inverted. A wider one is sampled by rejection under a staircase. The plan
(the reflection, the staircase, its centre and the width of its steps) comes from + - * / and sqrt alone. So
it is the same on every machine, and the definition follows it too. u is 2**-53.
"""

from libc.math cimport fabs, sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport SUM_ERROR, U, Ball, add, either, multiply, point, subtract, two_sum
from exactrand._arithmetic.fast.double_functions cimport double_exp, double_log, double_log1p
from exactrand._arithmetic.fast.formats cimport FRACTION_BITS
from exactrand._engines.counts.table cimport LONGEST_SCAN, STAIRCASES, staircases

cdef enum:
    INVERTED = -1           # in place of the index of a staircase
    UNCOVERED = -2
    LOW_BITS = 0xFFF        # without these, an int64 is a double
    LONGEST_PRODUCT = 256   # of the factors of a hypergeometric P(0), which then stays over 2**-800


cdef extern from *:
    # Runs do not pair across a change of plan. So these two are off the numbers that a user would start from.
    const double MOST_INVERTED "128.37"
    const double NEARLY_HALF "0.4993"
    # 90 u. It covers the budgets, here and in draw.pxd, of what is worked out from logarithms in doubles.
    const double LOG_ERROR "1e-14"
    const double SQUARE_SLACK "(1 + 1e-12)"     # the squares of sigma, lean and skew each have under 60 roundings
    const double MOST_PLAIN_VARIANCE "0x1p24"   # up to here, a slope in plain doubles leaves few attempts open
    const double MOST_CENTRE "9.22337203e18"    # past the largest mean, and short of int64's limit
    const double NEGLIGIBLE_TERM "1e-17"        # of a sum, which it and all later terms change by under u / 2


cdef struct Plan:
    int64_t origin, direction, top      # the result is origin + direction * k
    double z, a, a_step, b, b_step, c
    int stairs
    double first            # P(0), to a relative 2**-39; only if inverted
    # The rest is set only under a staircase.
    int64_t centre
    uint64_t width
    double slope, slope_error           # log r(centre)
    double curvature        # 1 / sigma**2
    double bend             # the second derivative of log r at the centre
    double inverse_least    # of the least factor of r(centre)


cdef inline double square(double x) noexcept nogil:
    return x * x


cdef inline Ball parameter_ball(double value, double rest) noexcept nogil:
    return Ball(value, rest, SUM_ERROR * fabs(rest))


cdef inline Ball complement_ball(double value, double rest) noexcept nogil:
    return subtract(point(1.0), parameter_ball(value, rest))


cdef inline Ball integer_ball(int64_t n) noexcept nogil:
    """For n >= 0."""
    if n >> FRACTION_BITS == 0:
        return point(<double>n)
    cdef int64_t low = n & LOW_BITS
    return two_sum(<double>(n - low), <double>low)


cdef inline double ratio_at(const Plan *plan, double k) noexcept nogil:
    """r(k), to a relative 48 u: 41 from z, and 7 more roundings."""
    cdef double above = plan.z * (plan.a + plan.a_step * k) * (plan.b - plan.b_step * k)
    return above / ((k + 1) * (plan.c + plan.b_step * k))


cdef inline void begin(Plan *plan, double z, double a, double a_step, int64_t top) noexcept nogil:
    """An inverted law with no reflection, and without the factors b and c."""
    plan.origin = 0
    plan.direction = 1
    plan.top = top
    plan.stairs = INVERTED
    plan.z = z
    plan.a = a
    plan.a_step = a_step
    plan.b = plan.c = 1
    plan.b_step = 0


cdef inline void reflect_if(bint wanted, Plan *plan, int64_t total) noexcept nogil:
    """Count total - k in place of k. It has no branch, which would be a coin toss."""
    plan.origin += plan.direction * total * wanted
    plan.direction *= 1 - 2 * wanted


cdef inline int64_t set_centre(Plan *plan, double mode) noexcept nogil:
    """About the nearest whole number to where r is 1. Any other would be as exact, but might fit no staircase."""
    plan.centre = <int64_t>min(mode - NEARLY_HALF, MOST_CENTRE)
    return plan.centre


cdef struct Ratio:
    # r(centre) = a b / (c d), of four factors that are each good to 20 u.
    Ball a, b, c, d


cdef inline void set_slope(Plan *plan, Ratio r, double variance) noexcept nogil:
    """log r is 2 atanh(s), for s = (a b - c d) / (a b + c d). A staircase covers the law only if |s| < 1/20.

    In plain doubles each product is good to 44 u, which bounds the gap's radius. The rest of the error is, in u of
    the slope:

        the sum of the products, its inverse and the gap         48
        the series is cut after s**11, and rounded                4
        its later product with an offset, and a sum               3
                                                                 55, within LOG_ERROR
    """
    cdef double total = r.a.high * r.b.high + r.c.high * r.d.high
    cdef Ball gap = Ball(r.a.high * r.b.high - r.c.high * r.d.high, 0.0, 44 * U * total)
    if variance > MOST_PLAIN_VARIANCE:
        gap = subtract(multiply(r.a, r.b), multiply(r.c, r.d))
    cdef double inverse = 2 / total
    cdef double twice = gap.high * inverse
    cdef double x = 0.25 * twice * twice
    cdef double series = (1.0 / 3 + x * 0.2) + x * x * (1.0 / 7 + x * (1.0 / 9 + x * (1.0 / 11)))
    plan.slope = twice + twice * x * series
    plan.slope_error = 2 * gap.radius * inverse + LOG_ERROR * fabs(plan.slope)


cdef inline bint fits(int index, double tilt, double curvature, double least) noexcept nogil:
    cdef bint leans_less = tilt * tilt <= square(staircases[index].lean) * curvature
    return leans_less & (square(staircases[index].skew * least) * curvature >= 1)


cdef inline void cover(Plan *plan, double variance, double least, bint is_one_of_many) noexcept nogil:
    """Choose a staircase, once the slope and the curvature are set. docs/exactness.md defines sigma, lean and skew.

    They are compared as squares. `variance` is only a guess at sigma**2, which is ready sooner. Among many
    laws the first choice is a coin toss, and is made with no branch; a lone draw would wait longer for that.
    """
    cdef double curvature = plan.curvature * (1 / SQUARE_SLACK)
    cdef double tilt = fabs(plan.slope) + plan.slope_error + 0.5 * plan.curvature
    plan.stairs = UNCOVERED
    if not plan.curvature < 0.25:
        return
    cdef int index = 1 - fits(0, tilt, curvature, least) if is_one_of_many else 0
    while not fits(index, tilt, curvature, least):
        index += 1
        if index == STAIRCASES:
            return
    plan.stairs = index
    plan.width = <int64_t>(sqrt(variance) * staircases[index].sigmas_per_step) + 1
    cdef double width = <int64_t>plan.width
    if width * width * curvature < square(staircases[index].sigmas_per_step):
        plan.width = <int64_t>(staircases[index].sigmas_per_step / sqrt(curvature)) + 1


cdef inline void plan_poisson(Plan *plan, Ball rate, bint is_one_of_many) noexcept nogil:
    begin(plan, rate.high, 1, 0, INT64_MAX)
    if not rate.high > MOST_INVERTED:
        plan.first = double_exp(-rate.high)
        return
    cdef Ball rising = integer_ball(set_centre(plan, rate.high) + 1)
    plan.inverse_least = plan.curvature = 1 / rising.high
    plan.bend = square(plan.curvature)
    set_slope(plan, Ratio(rate, point(1.0), rising, point(1.0)), rate.high)
    cover(plan, rate.high, rising.high, is_one_of_many)


cdef struct Trial:
    # Its chances are in proportion to two weights, each good to 20 u, whose sum is over 1e-200.
    Ball rarer, commoner
    bint reflected      # success is the commoner
    double chance       # of the rarer
    double odds
    double log_miss     # log(1 - chance), or 1 if it is not worked out yet


cdef inline Trial trial_of(Ball success, Ball failure) noexcept nogil:
    cdef bint reflected = success.high > failure.high
    cdef Ball rarer = either(reflected, failure, success)
    cdef Ball commoner = either(reflected, success, failure)
    return Trial(rarer, commoner, reflected, rarer.high / (rarer.high + commoner.high), rarer.high / commoner.high, 1)


cdef inline void plan_binomial(Plan *plan, int64_t n, const Trial *trial) noexcept nogil:
    begin(plan, trial.odds, n, -1, n)
    reflect_if(trial.reflected, plan, n)
    cdef double mean = plan.a * trial.chance
    if not mean > MOST_INVERTED:
        # The exponent is under 180, and good to 60 u: 41 from z, 16 from log1p, and 3 roundings.
        plan.first = double_exp(plan.a * (trial.log_miss if trial.log_miss <= 0 else -double_log1p(trial.odds)))
        return
    cdef int64_t m = set_centre(plan, mean + trial.chance)
    cdef Ball rising = integer_ball(m + 1)
    cdef Ball falling = integer_ball(n - m)
    cdef double x = 1 / rising.high
    cdef double y = 1 / falling.high
    cdef double variance = mean * (1 - trial.chance)
    plan.curvature = x + y
    plan.bend = x * x - y * y
    plan.inverse_least = max(x, y)
    set_slope(plan, Ratio(trial.rarer, falling, trial.commoner, rising), variance)
    cover(plan, variance, min(rising.high, falling.high), False)


cdef inline void plan_negative_binomial(Plan *plan, Ball n, double p, Ball q) noexcept nogil:
    """For n > 2.9 or p >= 1/32, so that a wide law is log-concave and a narrow one has a short tail."""
    begin(plan, q.high, n.high, 1, INT64_MAX)
    if not n.high * q.high > MOST_INVERTED * p:
        plan.first = double_exp(n.high * (double_log(p) if p < 0.5 else double_log1p(-q.high)))
        return
    cdef int64_t m = set_centre(plan, (n.high - 1) * q.high / p)
    cdef Ball below = integer_ball(m + 1)
    cdef Ball above = add(n, integer_ball(m))
    cdef double x = 1 / below.high
    cdef double y = 1 / above.high
    cdef double variance = (n.high - 1) * q.high / (p * p)
    plan.curvature = (n.high - 1) * x * y
    plan.bend = plan.curvature * (x + y)
    plan.inverse_least = x
    set_slope(plan, Ratio(q, above, below, point(1.0)), variance)
    cover(plan, variance, below.high, False)


cdef inline double first_by_summing(const Plan *plan) noexcept nogil:
    """P(0), from the sum of P(k) / P(0). Where it stops, r is under 3/4 and falling."""
    cdef double term = 1
    cdef double total = 1
    cdef double k = 0
    while term > NEGLIGIBLE_TERM * total and k < LONGEST_SCAN:
        term *= ratio_at(plan, k)
        total += term
        k += 1
    return 1 / total


cdef inline double first_by_product(const Plan *plan, double total) noexcept nogil:
    """P(0) is the product of (others - i) / (total - i), for i < top. Each of those adds under 8 u."""
    cdef double unit = 1 / total
    cdef double others = plan.c - 1 + plan.top
    cdef double above = 1
    cdef double below = 1
    if plan.top % 2:
        above = others * unit
        others -= 1
        total -= 1
    unit *= unit
    for _ in range(plan.top // 2):
        above *= others * (others - 1) * unit
        below *= total * (total - 1) * unit
        others -= 2
        total -= 2
    return above / below


cdef inline void plan_hypergeometric(Plan *plan, int64_t good, int64_t bad, int64_t drawn) noexcept nogil:
    """Count among the fewer of the drawn and the undrawn, and count the rarer colour."""
    cdef uint64_t total = <uint64_t>good + <uint64_t>bad    # it may be beyond int64
    cdef int64_t rare = min(good, bad)
    cdef int64_t common = max(good, bad)
    cdef int64_t n = min(<uint64_t>drawn, total - <uint64_t>drawn)
    begin(plan, 1, rare, -1, min(rare, n))
    plan.b = n
    plan.b_step = 1
    plan.c = (common - n) + 1.0
    reflect_if(n < drawn, plan, good)
    reflect_if(rare < good, plan, n)
    cdef bint is_short = plan.top <= LONGEST_PRODUCT and total >> FRACTION_BITS == 0
    if not plan.a * plan.b > MOST_INVERTED * <double>total:
        plan.first = first_by_product(plan, total) if is_short else first_by_summing(plan)
        return

    # r(m) = a b / (c d).
    cdef int64_t m = set_centre(plan, (plan.a + 1) * (plan.b + 1) / (total + 2.0))
    cdef Ball a = integer_ball(rare - m)
    cdef Ball b = integer_ball(n - m)
    cdef Ball c = integer_ball(common - n + m + 1)
    cdef Ball d = integer_ball(m + 1)
    cdef double over_a = 1 / a.high
    cdef double over_b = 1 / b.high
    cdef double over_c = 1 / c.high
    cdef double over_d = 1 / d.high
    plan.curvature = over_a + over_b + over_c + over_d
    plan.bend = over_c * over_c + over_d * over_d - over_a * over_a - over_b * over_b
    plan.inverse_least = max(over_a, over_b, over_c, over_d)
    set_slope(plan, Ratio(a, b, c, d), 1 / plan.curvature)
    cover(plan, 1 / plan.curvature, min(a.high, b.high, c.high, d.high), False)


cdef inline tuple plan_of(const Plan *plan):
    """What the definition needs to know."""
    if plan.stairs == UNCOVERED:
        raise ArithmeticError("no staircase covers this law")
    return plan.origin, plan.direction, None if plan.stairs == INVERTED else (plan.stairs, plan.centre, plan.width)
