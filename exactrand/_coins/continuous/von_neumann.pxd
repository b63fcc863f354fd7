"""Von Neumann's exponential (1951), and Karney's variant that rejects early (2016)."""

from libc.stdint cimport int64_t, uint64_t

from exactrand._coins.lazy_uniform cimport Lazy, Sample, draw_is_below_half
from exactrand._coins.memo cimport early_round, recall, von_neumann_round
from exactrand._coins.runs cimport run_is_even
from exactrand._source.digits cimport Digits


cdef inline int64_t keeps(Digits *digits, Lazy *x) noexcept nogil:
    return run_is_even(digits, x)


cdef inline int64_t keeps_below_half(Digits *digits, Lazy *x) noexcept nogil:
    return draw_is_below_half(digits, x) and run_is_even(digits, x)


cdef inline bint draw_is_kept(Digits *digits, Lazy *x) noexcept nogil:
    """Make x a fresh uniform, and keep it with chance exp(-x)."""
    return recall(&von_neumann_round, keeps, digits, x)


cdef inline void von_neumann(Digits *digits, Sample *out) noexcept nogil:
    """A round keeps x with chance exp(-x) and fails with chance 1/e, so k + x has density exp(-k - x)."""
    out.negative = out.half = out.whole = 0
    while not (draw_is_kept(digits, &out.fraction) or digits.failed):
        out.whole += 1


cdef inline void early_rejection(Digits *digits, Sample *out) noexcept nogil:
    """The same with x below 1/2: a round fails with chance exp(-1/2), and the result is k / 2 + x."""
    cdef uint64_t halves = 0
    while not (recall(&early_round, keeps_below_half, digits, &out.fraction) or digits.failed):
        halves += 1
    out.negative, out.whole, out.half = False, halves // 2, halves % 2
    if digits.base % 2 == 0:
        out.fraction.limbs[0] += (out.half * digits.base // 2) << (64 - digits.width)
        out.half = False
