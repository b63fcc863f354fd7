from libc.stdint cimport uint32_t, uint64_t


cdef int pair_columns(uint64_t *columns, Py_ssize_t count, uint64_t capacity) except -1


cdef inline uint32_t threshold_of(uint64_t column) noexcept nogil:
    return <uint32_t>column


cdef inline uint32_t alias_of(uint64_t column) noexcept nogil:
    return <uint32_t>(column >> 32)


cdef inline uint64_t owner(uint64_t column, uint64_t index, uint64_t unit) noexcept nogil:
    """The owner of a unit of a column, without a branch."""
    cdef uint64_t alias = column >> 32
    return alias ^ ((alias ^ index) & (0 - ((unit - (column & 0xFFFFFFFFu)) >> 63)))


cdef inline uint32_t look_up(const uint64_t *columns, uint32_t index, uint32_t unit) noexcept nogil:
    return owner(columns[index], index, unit)
