"""What a step does on each string of its first few bits, learnt by running it. That spares most branches.

A step starts from nothing, and gives an outcome from -1 to 14 and the digits of one lazy uniform. `recall`
reads the same digits as the step itself, and gives the same results, whether or not the memo is filled.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from exactrand._coins.lazy_uniform cimport Lazy, clear
from exactrand._source.digits cimport Digits, skip_bits

cdef enum:
    MEMO_BITS = 14

ctypedef int64_t (*Step)(Digits *digits, Lazy *x) noexcept nogil


cdef struct Memo:
    # From the top: x's digits in 16 bits, their count in 4, the outcome plus 1 in 4, and the bits read in 8.
    # Zero stands for a step that is not known to end within MEMO_BITS.
    uint32_t entries[1 << MEMO_BITS]


cdef Memo von_neumann_round, early_round, karney_half, karney_whole
cdef Memo[2] karney_fractions

cdef void learn(Memo *memo, Step step) noexcept nogil


cdef inline int64_t recall(const Memo *memo, Step step, Digits *digits, Lazy *x) noexcept nogil:
    cdef uint32_t entry = memo.entries[digits.bits >> (64 - MEMO_BITS)]
    if (entry & 255) - <uint32_t>1 >= <uint32_t>digits.left:
        clear(x)
        return step(digits, x)
    x.limbs[0], x.count = <uint64_t>(entry >> 16) << 48, entry >> 12 & 15
    skip_bits(digits, entry & 255)
    return <int64_t>(entry >> 8 & 15) - 1
