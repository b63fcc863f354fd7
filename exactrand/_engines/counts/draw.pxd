"""The filters for a planned count law. Each returns k, or -1 on giving up. counts_exact.py defines them."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint32_t, uint64_t

from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._arithmetic.fast.double_functions cimport exp_near, log1p_near
from exactrand._engines.counts.plan cimport INVERTED, LONGEST_SCAN, Law, ratio_at
from exactrand._engines.sampler cimport PATIENCE, Verdict
from exactrand._source.platform cimport product_high
from exactrand._source.words cimport Words, take
from exactrand._engines.alias cimport look_up
from exactrand._engines.counts.table cimport STEPS, Staircase, staircases


cdef inline double scan_margin() noexcept nogil:
    """More than the error of a partial sum.

    P(0) is off by 2**-39. Term k is off by 17 k u more, which averages to 2**-41 as the mean is at most
    128. Adding up 2048 terms loses 2**-42, and the uniform is cut to 53 bits.
    """
    return power_of_two(-37)


cdef inline double uniform_of(uint64_t word) noexcept nogil:
    return <int64_t>(word >> 11) * power_of_two(-53)


cdef inline int64_t scan(const Law *law, uint64_t word) noexcept nogil:
    """The first k whose partial sum exceeds the uniform."""
    cdef double term = law.first, left = uniform_of(word) - term, k = 0
    while left > 0 and k < LONGEST_SCAN:
        term *= ratio_at(law, k)
        left, k = left - term, k + 1
    return <int64_t>k if left < -scan_margin() and left + term > scan_margin() else -1


cdef struct Estimate:
    double value, error


cdef inline void add_stirling(Estimate *total, double near, double far, double sign) noexcept nogil:
    """Stirling's terms for log Gamma(1 / near) - log Gamma(1 / far). Each is off by under 1 / (1260 y**5)."""
    total.value += sign * ((near - far) * (1.0 / 12) - (near * near * near - far * far * far) * (1.0 / 360))
    near = max(near, far)
    total.error += near * near * near * near * near * 0.001


cdef inline void subtract_factor(Estimate *total, double x, double j, double step) noexcept nogil:
    """Account for j terms x + i below the line (step 1), or x - i above it (step -1), each over x."""
    cdef double d = step * j, near = 1 / (x + d), far = 1 / x
    cdef double product = (x + d - 0.5 * step) * log1p_near(d * far)
    total.value -= product - d
    total.error += 1e-14 * (fabs(product) + fabs(d)) * max(1.0, x * near)
    add_stirling(total, near, far, -1)


cdef inline Estimate log_chance(const Law *law, double j) noexcept nogil:
    """log(P(centre + j) / P(centre)), for a count that is well inside the support.

    Each logarithm and product is good to 2**-47, times x / (x + d) where x + d cancels. The two factors of
    a negative binomial are taken together, as they nearly cancel each other.
    """
    cdef double m = law.centre, x = m + 1, y = law.a + m, first, second, near, far
    cdef Estimate total = Estimate(j * law.slope, fabs(j) * law.slope_error)
    if law.a_step > 0:
        near, far = 1 / (x + j), 1 / y
        first = (law.a - 1) * log1p_near(j * far)
        second = (x + j - 0.5) * log1p_near(-j * (law.a - 1) * far * near)
        total.value += first + second
        total.error += 1e-14 * (fabs(first) + fabs(second)) * max(1 + j * law.inverse_least, x * near)
        add_stirling(&total, 1 / (y + j), far, 1)
        add_stirling(&total, near, law.inverse_least, -1)
        return total
    subtract_factor(&total, x, j, 1)
    if law.a_step < 0:
        subtract_factor(&total, law.a - m, j, -1)
    if law.b_step > 0:
        subtract_factor(&total, law.b - m, j, -1)
        subtract_factor(&total, law.c + m, j, 1)
    return total


cdef inline Verdict compare(Estimate log, double u) noexcept nogil:
    """Whether a uniform in [u, u + 2**-32] is below exp(log)."""
    if not log.error < 1:
        return Verdict.UNDECIDED
    cdef double chance = exp_near(max(log.value, -700.0)), error = log.error + 1e-12
    if u > chance * (1 + error + error * error):
        return Verdict.REJECTED
    return Verdict.ACCEPTED if u + power_of_two(-32) < chance * (1 - error) else Verdict.UNDECIDED


cdef inline Verdict judge(const Law *law, int64_t offset, double drop, double u) noexcept nogil:
    """Whether a uniform in [u, u + 2**-32] is below exp(drop) P(centre + offset) / P(centre).

    Sum the Taylor series of log r about the centre, to its square term. With q = j (j - 1) curvature / 2 and
    t = |j| / least, what is dropped is under q t**2 / (1 - t). Most pass by that and exp(x) >= 1 + x.
    """
    cdef double j = offset, pairs = 0.5 * j * (j - 1), t = fabs(j) * law.inverse_least
    cdef Verdict verdict = Verdict.UNDECIDED
    cdef Estimate log = Estimate(
        drop + j * law.slope - pairs * (law.curvature - law.bend * (2 * j - 1) * (1.0 / 6)),
        pairs * law.curvature * (t * t * (1 + 2 * t) + 1e-14) + fabs(j) * law.slope_error,
    )
    if t < 0.5:
        if u + (power_of_two(-32) + 1e-12) < 1 + log.value - log.error:
            return Verdict.ACCEPTED
        verdict = compare(log, u)
    if verdict != Verdict.UNDECIDED:
        return verdict
    if offset < -law.centre or offset > law.top - law.centre:
        return Verdict.REJECTED
    if min(law.centre + offset + 1, law.top - law.centre - offset) < max(1.0, 1e-9 * law.centre):
        return Verdict.UNDECIDED
    log = log_chance(law, j)
    return compare(Estimate(drop + log.value, log.error), u)


cdef inline int64_t reject(const Law *law, Words *words) noexcept nogil:
    """A first word is 31 bits that choose a step, a side, and a uniform. A second is the place in the step."""
    cdef const Staircase *stairs = &staircases[law.stairs]
    cdef uint64_t word, second, step
    cdef int64_t offset
    cdef Verdict verdict
    for _ in range(PATIENCE):
        word = take(words)
        second = take(words)
        step = look_up(stairs.columns, word >> 56, word >> 33 & 0x7FFFFF)
        if step > STEPS or (second * law.width < law.width and second * law.width < (0 - law.width) % law.width):
            continue
        if step == STEPS or law.centre + <int64_t>(step + 1) * <double><int64_t>law.width > 9.2233720368e18:
            return -1
        offset = (step * law.width + product_high(second, law.width)) ^ (0 - (word >> 32 & 1))
        verdict = judge(law, offset, stairs.drops[step], <uint32_t>word * power_of_two(-32))
        if verdict != Verdict.REJECTED:
            return law.centre + offset if verdict == Verdict.ACCEPTED else -1
    return -1


cdef inline int64_t draw_count(const Law *law, Words *words) noexcept nogil:
    """A result of the law itself, with the reflection undone; or -1."""
    cdef int64_t k = -1
    if law.stairs == INVERTED:
        k = scan(law, take(words))
    elif law.stairs >= 0:
        k = reject(law, words)
    return -1 if k < 0 or words.starved else law.origin + law.direction * k
