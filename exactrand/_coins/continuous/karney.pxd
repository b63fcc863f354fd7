"""Karney's Algorithm N (ACM TOMS 42, 2016). Steps 1, 2 and 4 also serve his Algorithm D."""

from libc.stdint cimport int64_t

from exactrand._coins.lazy_uniform cimport (
    Curve, Lazy, Sample, clear, draw_is_below, draw_is_below_half, is_under,
)
from exactrand._coins.memo cimport karney_fractions, karney_half, karney_whole, recall
from exactrand._coins.runs cimport run_from_half_is_even
from exactrand._source.digits cimport Digits, next_digit


cdef inline int64_t half_trial(Digits *digits, Lazy *unused) noexcept nogil:
    return run_from_half_is_even(digits)


cdef inline int64_t propose_whole(Digits *digits, Lazy *unused) noexcept nogil:
    """Steps 1 and 2: k with chance proportional to exp(-k / 2) exp(-k (k - 1) / 2), or -1 to restart."""
    cdef int64_t k = 0, _trial
    cdef Lazy unused_too
    while recall(&karney_half, half_trial, digits, &unused_too) and not digits.failed:
        k += 1
    for _trial in range(k * (k - 1)):
        if digits.failed or not recall(&karney_half, half_trial, digits, &unused_too):
            return -1
    return k


cdef inline bint draw_is_below_fraction(Digits *digits, Lazy *new, Lazy *u, const Curve *curve) noexcept nogil:
    """Whether a fresh uniform is below x, which is curve(u), or u itself if there is no curve."""
    if curve == NULL:
        return draw_is_below(digits, new, u)
    clear(new)
    return is_under(digits, new, curve, u)


cdef inline bint selector_passes(Digits *digits, int64_t m, Lazy *u, const Curve *curve) noexcept nogil:
    """True with probability (m - 2 + x) / m: a uniform fails below 1/m, and defers to x below 2/m."""
    cdef int64_t base = digits.base, first = 1, second = 2, digit    # the two marks, over m
    cdef Lazy further
    while not digits.failed:
        digit = next_digit(digits)
        first, second = max(first * base - digit * m, 0), min(second * base - digit * m, m)
        if first >= m or second <= 0:
            return second <= 0
        if first == 0 and second == m:
            return draw_is_below_fraction(digits, &further, u, curve)
    return False


cdef inline bint thinned_run_is_even(Digits *digits, int64_t k, Lazy *u, const Curve *curve) noexcept nogil:
    """B(k, x): true with probability exp(-x p), where p = (2 k + x) / (2 k + 2).

    A round needs a descent and a pass of the selector, so n rounds have chance (x p)**n / n!.
    """
    cdef Lazy[2] uniforms
    cdef int64_t rounds = 0
    while not digits.failed:
        if k == 0 and not selector_passes(digits, 2, u, curve):
            break
        if rounds == 0:
            if not draw_is_below_fraction(digits, &uniforms[0], u, curve):
                break
        elif not draw_is_below(digits, &uniforms[rounds & 1], &uniforms[~rounds & 1]):
            break
        if k > 0 and not selector_passes(digits, 2 * k + 2, u, curve):
            break
        rounds += 1
    return rounds & 1 == 0


cdef inline bint keeps_fraction(Digits *digits, int64_t k, Lazy *u, const Curve *curve) noexcept nogil:
    """Step 4: true with probability exp(-x (2 k + x) / 2), by k + 1 trials of B(k, x)."""
    cdef int64_t _trial
    for _trial in range(k + 1):
        if not thinned_run_is_even(digits, k, u, curve):
            return False
    return True


cdef inline bint draw_is_negative(Digits *digits) noexcept nogil:
    cdef Lazy uniform
    return draw_is_below_half(digits, &uniform)


cdef inline int64_t keeps_after_0(Digits *digits, Lazy *x) noexcept nogil:
    return keeps_fraction(digits, 0, x, NULL)


cdef inline int64_t keeps_after_1(Digits *digits, Lazy *x) noexcept nogil:
    return keeps_fraction(digits, 1, x, NULL)


cdef inline bint draw_fraction_is_kept(Digits *digits, int64_t k, Lazy *x) noexcept nogil:
    if k < 2:
        return recall(&karney_fractions[k], keeps_after_1 if k else keeps_after_0, digits, x)
    clear(x)
    return keeps_fraction(digits, k, x, NULL)


cdef inline void karney(Digits *digits, Sample *out) noexcept nogil:
    """k + x is kept with chance proportional to exp(-k**2 / 2) exp(-x (2 k + x) / 2) = exp(-(k + x)**2 / 2)."""
    cdef int64_t k = 0
    while not digits.failed:
        k = recall(&karney_whole, propose_whole, digits, &out.fraction)     # 1, 2
        if k >= 0 and draw_fraction_is_kept(digits, k, &out.fraction):      # 3, 4
            break
    out.whole, out.half, out.negative = k, False, draw_is_negative(digits)  # 5
