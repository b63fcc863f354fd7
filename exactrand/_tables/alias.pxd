from libc.stdint cimport uint32_t, uint64_t


cdef int pair_columns(uint64_t *columns, Py_ssize_t count, uint64_t capacity) except -1


cdef inline uint32_t threshold_of(uint64_t column) noexcept nogil:
    return <uint32_t>column


cdef inline uint32_t alias_of(uint64_t column) noexcept nogil:
    return <uint32_t>(column >> 32) & 0x7FFFFFFFu


cdef inline uint32_t look_up(const uint64_t *columns, uint32_t index, uint32_t unit) noexcept nogil:
    """The owner of a unit of a column, without a branch."""
    cdef uint64_t column = columns[index]
    cdef uint32_t alias = alias_of(column)
    return alias ^ ((alias ^ index) & -<uint32_t>(unit < threshold_of(column)))
