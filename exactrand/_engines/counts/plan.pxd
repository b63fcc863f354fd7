"""The Poisson, binomial, negative binomial and hypergeometric laws as one family, and the plan for each.

After a reflection, each lives on 0 .. top, and P(k + 1) / P(k) is

    r(k) = z (a + a_step k) (b - b_step k) / ((k + 1) (c + b_step k)).

A law with a mean up to NARROW is inverted. A wider one is sampled by rejection under a staircase. The plan
(the reflection, the staircase, its centre and the width of its steps) comes from + - * / and sqrt alone. So
it is the same on every machine, and the exact path follows it too. u is 2**-53.
"""

from libc.math cimport ceil, fabs, sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport TWO_M51, Ball, add, multiply, point, subtract, two_sum
from exactrand._arithmetic.fast.double_functions cimport exp_near, log1p_near, log_near
from exactrand._engines.counts.table cimport STAIRCASES, staircases

cdef enum:
    NARROW = 128
    LONGEST_SCAN = 2048
    INVERTED = -1           # in place of the index of a staircase
    UNCOVERED = -2


cdef struct Law:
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


cdef inline Ball parameter_ball(double value, double rest) noexcept nogil:
    return Ball(value, rest, TWO_M51 * fabs(rest))


cdef inline Ball complement_ball(double value, double rest) noexcept nogil:
    return subtract(point(1.0), parameter_ball(value, rest))


cdef inline Ball integer_ball(int64_t n) noexcept nogil:
    return two_sum(<double>(n & -4096), <double>(n & 4095))


cdef inline double ratio_at(const Law *law, double k) noexcept nogil:
    """r(k), to a relative 16 u."""
    return law.z * (law.a + law.a_step * k) * (law.b - law.b_step * k) / ((k + 1) * (law.c + law.b_step * k))


cdef inline void begin(Law *law, double z, double a, double a_step, int64_t top) noexcept nogil:
    law.origin, law.direction, law.top, law.stairs = 0, 1, top, INVERTED
    law.z, law.a, law.a_step, law.b, law.b_step, law.c = z, a, a_step, 1, 0, 1


cdef inline int64_t set_centre(Law *law, double mode) noexcept nogil:
    """The whole number nearest to where r is 1. Any other would be as exact, but might fit no staircase."""
    law.centre = <int64_t>min(mode - 0.5, 9.22337203e18)
    return law.centre


cdef inline void cover(
    Law *law, Ball above, Ball below, double curvature, double bend, double least
) noexcept nogil:
    """Choose a staircase, given r(centre) = above / below. `slack` covers the roundings of the others."""
    cdef Ball gap = subtract(above, below)
    cdef double slack = 1 + 1e-12, sigma = slack / sqrt(curvature)
    cdef int index
    law.slope = log1p_near(gap.high / below.high)
    law.slope_error = 2 * gap.radius / below.high + 1e-14 * fabs(law.slope)
    law.curvature, law.bend, law.inverse_least, law.stairs = curvature, bend, 1 / least, UNCOVERED
    cdef double lean = (fabs(law.slope) + law.slope_error + 0.5 * curvature) * sigma
    for index in range(STAIRCASES):
        if lean <= staircases[index].lean and sigma <= staircases[index].skew * least and sigma > 2:
            law.stairs, law.width = index, <uint64_t>ceil(sigma / staircases[index].steps_per_sigma)
            return


cdef inline void plan_poisson(Law *law, Ball rate) noexcept nogil:
    begin(law, rate.high, 1, 0, INT64_MAX)
    if not rate.high > NARROW:
        law.first = exp_near(-rate.high)
        return
    cdef Ball below = integer_ball(set_centre(law, rate.high) + 1)
    cdef double x = 1 / below.high
    cover(law, rate, below, x, x * x, below.high)


cdef inline void plan_binomial(Law *law, int64_t n, Ball success, Ball failure) noexcept nogil:
    """The chances are in proportion to two weights, each good to 4 u, whose sum is over 1e-200."""
    cdef bint reflected = success.high > failure.high
    if reflected:
        success, failure = failure, success
    begin(law, success.high / failure.high, n, -1, n)
    if reflected:
        law.origin, law.direction = n, -1
    if not law.a * law.z > NARROW * (1 + law.z):
        law.first = exp_near(-law.a * log1p_near(law.z))    # the exponent is under 180, and good to 28 u
        return
    cdef int64_t m = set_centre(law, (law.a + 1) * law.z / (1 + law.z))
    cdef Ball rising = integer_ball(m + 1), falling = integer_ball(n - m)
    cdef double x = 1 / rising.high, y = 1 / falling.high
    cover(law, multiply(success, falling), multiply(failure, rising), x + y, x * x - y * y,
          min(rising.high, falling.high))


cdef inline void plan_negative_binomial(Law *law, Ball n, double p, Ball q) noexcept nogil:
    """For n >= 3 or p >= 1/32, so that a wide law is log-concave and a narrow one has a short tail."""
    begin(law, q.high, n.high, 1, INT64_MAX)
    if not n.high * q.high > NARROW * p:
        law.first = exp_near(n.high * (log_near(p) if p < 0.5 else log1p_near(-q.high)))
        return
    cdef int64_t m = set_centre(law, (n.high - 1) * q.high / p)
    cdef Ball below = integer_ball(m + 1), above = add(n, integer_ball(m))
    cdef double x = 1 / below.high, y = 1 / above.high, curvature = (n.high - 1) * x * y
    cover(law, multiply(q, above), below, curvature, curvature * (x + y), below.high)


cdef inline void plan_hypergeometric(Law *law, int64_t good, int64_t bad, int64_t drawn) noexcept nogil:
    """Count among the fewer of the drawn and the undrawn, and count the rarer colour."""
    cdef int64_t total = good + bad, rare = min(good, bad), n = min(drawn, total - drawn), m
    cdef double term = 1, terms = 1, k = 0
    begin(law, 1, rare, -1, min(rare, n))
    law.b, law.b_step, law.c = n, 1, total - rare - n + 1
    if n < drawn:
        law.origin, law.direction = good, -1
    if rare < good:
        law.origin, law.direction = law.origin + law.direction * n, -law.direction
    if not law.a * law.b > NARROW * <double>total:
        while term > 1e-17 * terms and k < LONGEST_SCAN:    # then r is under 3/4, and falling
            term *= ratio_at(law, k)
            terms, k = terms + term, k + 1
        law.first = 1 / terms
        return
    m = set_centre(law, (law.a + 1) * (law.b + 1) / (total + 2.0))
    cdef Ball a = integer_ball(rare - m), b = integer_ball(n - m)
    cdef Ball c = integer_ball(total - rare - n + 1 + m), d = integer_ball(m + 1)
    cdef double w = 1 / a.high, x = 1 / b.high, y = 1 / c.high, z = 1 / d.high
    cover(law, multiply(a, b), multiply(c, d), w + x + y + z, y * y + z * z - w * w - x * x,
          min(a.high, b.high, c.high, d.high))


cdef inline tuple plan_of(const Law *law):
    """What the exact path needs to know."""
    if law.stairs == UNCOVERED:
        raise ArithmeticError("no staircase covers this law")
    return law.origin, law.direction, None if law.stairs == INVERTED else (law.stairs, law.centre, law.width)
