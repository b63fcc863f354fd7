from libc.stdint cimport int64_t, uint32_t, uint64_t

cdef enum:
    ALIAS_LANES = 64


cdef struct WeightLoops:
    # False if some word does not give an outcome at once.
    bint (*look_up)(const uint64_t *columns, uint32_t count, uint32_t uneven, const uint64_t *words,
                    int64_t *out) noexcept nogil
