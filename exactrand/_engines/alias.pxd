"""A column of an alias table:  | alias 32 | threshold 32 |

The units of a column below its threshold are its own, and the others its alias's.
"""

from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t


cdef int pair_columns(uint64_t *columns, Py_ssize_t count, uint64_t capacity) except -1


cdef inline uint64_t threshold_of(uint64_t column) noexcept nogil:
    return column & UINT32_MAX


cdef inline uint64_t alias_of(uint64_t column) noexcept nogil:
    return column >> 32


cdef inline uint64_t is_less(uint64_t a, uint64_t b) noexcept nogil:
    """1 or 0, for numbers under 2**63, in a way that every vector path can follow."""
    return (a - b) >> 63


cdef inline uint64_t pick(uint64_t flag, uint64_t if_one, uint64_t if_zero) noexcept nogil:
    """A choice without a branch, for a flag that would be a coin toss."""
    return if_zero ^ ((if_one ^ if_zero) & (0 - flag))


cdef inline uint64_t owner(uint64_t column, uint64_t index, uint64_t unit) noexcept nogil:
    return pick(is_less(unit, threshold_of(column)), index, alias_of(column))


cdef inline uint32_t look_up(const uint64_t *columns, uint32_t index, uint32_t unit) noexcept nogil:
    return owner(columns[index], index, unit)
