"""Von Neumann's exponential (1951), and Karney's variant that rejects early (2016)."""

from libc.stdint cimport uint64_t

from exactrand._arithmetic.lazy cimport Sample, clear, draw_is_below_half
from exactrand._combinatorial.runs cimport run_is_even
from exactrand._source.digits cimport Digits


cdef inline void von_neumann(Digits *digits, Sample *out) noexcept nogil:
    """A round keeps x with chance exp(-x) and fails with chance 1/e, so k + x has density exp(-k - x)."""
    out.negative = out.half = out.whole = 0
    clear(&out.fraction)
    while not (run_is_even(digits, &out.fraction) or digits.failed):
        out.whole += 1
        clear(&out.fraction)


cdef inline void early_rejection(Digits *digits, Sample *out) noexcept nogil:
    """The same with x below 1/2: a round fails with chance exp(-1/2), and the result is k / 2 + x."""
    cdef uint64_t halves = 0
    while not ((draw_is_below_half(digits, &out.fraction) and run_is_even(digits, &out.fraction))
               or digits.failed):
        halves += 1
    out.negative, out.whole, out.half = False, halves // 2, halves % 2
    if digits.base % 2 == 0:
        out.fraction.limbs[0] += (out.half * digits.base // 2) << (64 - digits.width)
        out.half = False
