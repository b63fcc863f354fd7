"""One draw from a planned count law. Each function returns k, or -1 on giving up. u is 2**-53.

An inverted law reads one word, as a uniform. An attempt under a staircase reads two:

    the first     | column 8 | unit 23 | side 1 | uniform 32 |
    the second    the place within the step
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint32_t, uint64_t

from exactrand._arithmetic.fast.double_functions cimport MOST_EXPONENT, double_exp, double_log1p
from exactrand._engines.alias cimport look_up
from exactrand._engines.counts.plan cimport INVERTED, LOG_ERROR, Plan, ratio_at
from exactrand._engines.counts.table cimport LEAP, LONGEST_SCAN, STEP_UNITS, STEPS, Staircase, inverses, staircases
from exactrand._engines.sampler cimport PATIENCE, Verdict
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._source.platform cimport product_high
from exactrand._source.words cimport Words, take

cdef enum:
    COLUMN_SHIFT = 56
    UNIT_SHIFT = 33
    SIDE_SHIFT = 32


cdef extern from *:
    # The error of a partial sum less the uniform, in units of 2**-42:
    #     P(0)                                                    8
    #     term k has 49 k u more, and k averages under 129        4
    #     a factor is stepped by sums: k**2 / 2 u, under 11,300   6
    #     adding up to 2048 terms                                 1
    #     the uniform is cut to 53 bits                           1/2048
    #                                                             under 32
    const double SCAN_MARGIN "0x1p-37"
    # The error that a comparison adds to a logarithm, in units of 2**-43:
    #     the staircase's `drops`                                 1
    #     three sums of up to 700                                 3
    #     exp, and the products of the comparison                 1/64
    #                                                             under 8
    const double COMPARISON_ERROR "0x1p-40"
    const double UNIFORM_STEP "0x1p-32"         # of the uniform in a first word
    const double STIRLING_ERROR "0.001"         # over 1 / 1260, the next coefficient of Stirling's series
    const double LEAST_FACTOR "1e-9"            # of the centre; a smaller factor has cancelled too far to trust
    const double MOST_COUNT "9.2233720368e18"   # under 2**63 by more than the roundings of a sum that reaches it


cdef inline int64_t scan_in_leaps(const Plan *plan, double left) noexcept nogil:
    """`scan`, for a law without b and c, so that `ratio_at` needs no division. `left` is what P(0) leaves.

    The terms of a leap are worked out over the term before it, so that no leap waits for the last. A term still
    has one product for each ratio; the leap's sum has one more rounding.
    """
    cdef double sums[LEAP + 1]
    cdef double term = plan.first
    cdef double factor = plan.a
    cdef double product
    cdef int64_t k = 0
    cdef int j, passed
    sums[0] = 0
    while k < LONGEST_SCAN:
        product = 1
        for j in range(LEAP):
            product *= plan.z * factor * inverses[k + j]
            sums[j + 1] = sums[j] + product
            factor = factor + plan.a_step if plan.a_step != 0 else factor
        if not left > term * sums[<int>LEAP]:
            passed = 0
            for j in range(1, LEAP):
                passed += left > term * sums[j]
            if left - term * sums[passed] > SCAN_MARGIN and left - term * sums[passed + 1] < -SCAN_MARGIN:
                return k + passed + 1
            break
        left -= term * sums[<int>LEAP]
        term *= product
        k += LEAP
    return -1


cdef inline int64_t scan(const Plan *plan, uint64_t word) noexcept nogil:
    """The first k whose partial sum exceeds the uniform."""
    cdef double term = plan.first
    cdef double left = uniform_of(word) - term
    cdef int64_t k = 0
    if plan.b_step == 0 and left > 0:
        return scan_in_leaps(plan, left)
    while left > 0 and k < LONGEST_SCAN:
        term *= ratio_at(plan, k)
        left -= term
        k += 1
    return k if left < -SCAN_MARGIN and left + term > SCAN_MARGIN else -1


cdef struct Estimate:
    double value, error


cdef inline void add_stirling(Estimate *total, double near, double far, double sign) noexcept nogil:
    """Stirling's terms for log Gamma(1 / near) - log Gamma(1 / far).

    At y the series is too low by under 1 / (1260 y**5), so the difference is off by under the larger of those.
    """
    cdef double larger = max(near, far)
    total.value += sign * ((near - far) * (1.0 / 12) - (near * near * near - far * far * far) * (1.0 / 360))
    total.error += larger * larger * larger * larger * larger * STIRLING_ERROR


cdef inline void subtract_factor(Estimate *total, double x, double j, double step) noexcept nogil:
    """Account for j terms x + i below the line (step 1), or x - i above it (step -1), each over x.

    The error, in u of |product| + |d|, times x / (x + d) where x + d cancels:

        x has 3 roundings, and so log1p's argument 6        6
        log1p                                              16
        the factor before it                               12
        the product, d, and their difference                3
        up to 10 sums in the total                         10
                                                           47, within LOG_ERROR
    """
    cdef double d = step * j
    cdef double near = 1 / (x + d)
    cdef double far = 1 / x
    cdef double product = (x + d - 0.5 * step) * double_log1p(d * far)
    total.value -= product - d
    total.error += LOG_ERROR * (fabs(product) + fabs(d)) * max(1.0, x * near)
    add_stirling(total, near, far, -1)


cdef inline void add_rising_pair(Estimate *total, const Plan *plan, double j) noexcept nogil:
    """The two factors of a negative binomial, taken together as they nearly cancel each other.

    The budget is that of `subtract_factor`, with 16 for the longer argument of log1p: 57, within LOG_ERROR.
    """
    cdef double x = plan.centre + 1.0
    cdef double y = plan.a + plan.centre
    cdef double near = 1 / (x + j)
    cdef double far = 1 / y
    cdef double first = (plan.a - 1) * double_log1p(j * far)
    cdef double second = (x + j - 0.5) * double_log1p(-j * (plan.a - 1) * far * near)
    cdef double cancellation = max(1 + j * plan.inverse_least, x * near)
    total.value += first + second
    total.error += LOG_ERROR * (fabs(first) + fabs(second)) * cancellation
    add_stirling(total, 1 / (y + j), far, 1)
    add_stirling(total, near, plan.inverse_least, -1)


cdef inline Estimate log_chance(const Plan *plan, double j) noexcept nogil:
    """log(P(centre + j) / P(centre)), for a count that is well inside the support."""
    cdef double m = plan.centre
    cdef Estimate total = Estimate(j * plan.slope, fabs(j) * plan.slope_error)
    if plan.a_step > 0:
        add_rising_pair(&total, plan, j)
        return total
    subtract_factor(&total, m + 1, j, 1)
    if plan.a_step < 0:
        subtract_factor(&total, plan.a - m, j, -1)
    if plan.b_step > 0:
        subtract_factor(&total, plan.b - m, j, -1)
        subtract_factor(&total, plan.c + m, j, 1)
    return total


cdef inline Estimate log_chance_by_series(const Plan *plan, double j, double t) noexcept nogil:
    """The same, for t = |j| / least < 1/2, from the Taylor series of log r about the centre to its square term.

    With q = j (j - 1) curvature / 2, what is dropped is under q t**2 / (1 - t) <= q t**2 (1 + 2 t). The
    roundings, in u of q: the curvature 8, the bend 12, the pairs 3, products and sums 7; within LOG_ERROR.
    """
    cdef double pairs = 0.5 * j * (j - 1)
    cdef double value = j * plan.slope - pairs * (plan.curvature - plan.bend * (2 * j - 1) * (1.0 / 6))
    cdef double error = pairs * plan.curvature * (t * t * (1 + 2 * t) + LOG_ERROR) + fabs(j) * plan.slope_error
    return Estimate(value, error)


cdef struct Range:
    double least, most


cdef inline Range chance_from(double drop, Estimate log) noexcept nogil:
    """Bounds on exp(drop + log)."""
    if not log.error < 1:
        return Range(0, INFINITY)
    cdef double chance = double_exp(max(drop + log.value, -MOST_EXPONENT))
    cdef double error = log.error + COMPARISON_ERROR
    return Range(chance * (1 - error), chance * (1 + error + error * error))


cdef inline Range chance_at(const Plan *plan, int64_t offset, double drop) noexcept nogil:
    """Bounds on exp(drop) P(centre + offset) / P(centre). Outside the support, both are under every uniform."""
    if offset < -plan.centre or offset > plan.top - plan.centre:
        return Range(-1, -1)
    cdef int64_t k = plan.centre + offset
    if min(k + 1, plan.top - k) < max(1.0, LEAST_FACTOR * plan.centre):
        return Range(0, INFINITY)
    return chance_from(drop, log_chance(plan, offset))


cdef inline Verdict compare(Range chance, double uniform) noexcept nogil:
    """Whether a uniform in [uniform, uniform + UNIFORM_STEP] is below the chance."""
    if uniform > chance.most:
        return Verdict.REJECTED
    return Verdict.ACCEPTED if uniform + UNIFORM_STEP < chance.least else Verdict.UNDECIDED


cdef inline Verdict judge(const Plan *plan, int64_t offset, double drop, double uniform) noexcept nogil:
    """Whether the uniform is below exp(drop) P(centre + offset) / P(centre), by ever dearer tests."""
    cdef double j = offset
    cdef double t = fabs(j) * plan.inverse_least
    cdef Estimate log
    cdef Verdict verdict
    if t < 0.5:
        log = log_chance_by_series(plan, j, t)
        if uniform + (UNIFORM_STEP + COMPARISON_ERROR) < 1 + (drop + log.value) - log.error:    # exp(x) >= 1 + x
            return Verdict.ACCEPTED
        verdict = compare(chance_from(drop, log), uniform)
        if verdict != Verdict.UNDECIDED:
            return verdict
    return compare(chance_at(plan, offset, drop), uniform)


cdef inline bint is_uneven(uint64_t word, uint64_t width) noexcept nogil:
    """Whether the word is one of the few that must be rejected to make all places equally likely (Lemire)."""
    cdef uint64_t lower_half = word * width
    return lower_half < width and lower_half < (0 - width) % width


cdef inline uint64_t step_of(const Staircase *stairs, uint64_t first) noexcept nogil:
    return look_up(stairs.columns, first >> COLUMN_SHIFT, (first >> UNIT_SHIFT) & (STEP_UNITS - 1))


cdef inline uint64_t side_of(uint64_t first) noexcept nogil:
    return (first >> SIDE_SHIFT) & 1


cdef inline int64_t offset_of(const Plan *plan, uint64_t step, uint64_t side, uint64_t second) noexcept nogil:
    """On the left, it is -1 less the distance."""
    return (step * plan.width + product_high(second, plan.width)) ^ (0 - side)


cdef inline bint is_out_of_reach(const Plan *plan, uint64_t step) noexcept nogil:
    return step == STEPS or plan.centre + <int64_t>(step + 1) * <double><int64_t>plan.width > MOST_COUNT


cdef inline Verdict attempt(const Plan *plan, uint64_t first, uint64_t second, int64_t *offset) noexcept nogil:
    cdef const Staircase *stairs = &staircases[plan.stairs]
    cdef uint64_t step = step_of(stairs, first)
    if step > STEPS or is_uneven(second, plan.width):
        return Verdict.REJECTED
    if is_out_of_reach(plan, step):
        return Verdict.UNDECIDED
    offset[0] = offset_of(plan, step, side_of(first), second)
    return judge(plan, offset[0], stairs.drops[step], <uint32_t>first * UNIFORM_STEP)


cdef inline int64_t reject(const Plan *plan, Words *words) noexcept nogil:
    cdef uint64_t first
    cdef int64_t offset = 0
    cdef Verdict verdict
    for _ in range(PATIENCE):
        first = take(words)
        verdict = attempt(plan, first, take(words), &offset)
        if verdict != Verdict.REJECTED:
            return plan.centre + offset if verdict == Verdict.ACCEPTED else -1
    return -1


cdef inline int64_t draw_count(const Plan *plan, Words *words) noexcept nogil:
    """A result of the law itself, with the reflection undone; or -1."""
    cdef int64_t k = -1
    if plan.stairs == INVERTED:
        k = scan(plan, take(words))
    elif plan.stairs >= 0:
        k = reject(plan, words)
    return -1 if k < 0 or words.starved else plan.origin + plan.direction * k
