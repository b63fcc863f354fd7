"""Filling a memo."""

from exactrand._source.digits cimport begin_sample


cdef void learn(Memo *memo, Step step) noexcept nogil:
    """With its deadline passed, a source fails at the first digit beyond those it holds."""
    cdef Digits digits
    cdef Lazy x
    cdef uint64_t prefix
    cdef int64_t outcome
    for prefix in range(1 << MEMO_BITS):
        begin_sample(&digits, NULL)
        digits.bits, digits.left, digits.deadline = prefix << (64 - MEMO_BITS), MEMO_BITS, 0
        clear(&x)
        outcome = step(&digits, &x)
        if not digits.failed:
            memo.entries[prefix] = x.limbs[0] >> 32 | x.count << 12 | (outcome + 1) << 8 | MEMO_BITS - digits.left
