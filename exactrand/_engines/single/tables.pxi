# The instructions that look into a table, with their two stages in one.

from libc.stdint cimport uint64_t

from exactrand._engines.formula.fused cimport steps
from exactrand._engines.simd.vector cimport Pair


cdef Pair EXP_PAIR(Pair a, Pair b, double k) noexcept nogil:
    cdef uint64_t index
    begun = steps.begin_exp(a, b.high, k, &index)
    return steps.end_exp(begun, &index)


cdef Pair LOG_PAIR(Pair a) noexcept nogil:
    cdef uint64_t index
    begun = steps.begin_log(a, &index)
    return steps.end_log(begun, &index)


cdef Pair EXP_NEAREST(Pair a, Pair b, Pair c, Pair d, double k) noexcept nogil:
    cdef uint64_t index
    cdef bint is_far = False
    begun = steps.begin_exp_nearest(a, b.high, &index, &is_far)
    return Pair(steps.end_exp_nearest(begun, &index, c, d.high, k, is_far), 0)
