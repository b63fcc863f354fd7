"""Walker's alias method on whole units, so that nothing is rounded."""

from cpython.exc cimport PyErr_CheckSignals


cdef inline uint64_t column(uint64_t threshold, Py_ssize_t alias) noexcept nogil:
    """The top bit tells a finished column from a count of units."""
    return <uint64_t>1 << 63 | <uint64_t>alias << 32 | threshold


cdef inline Py_ssize_t next_heavy(
    const uint64_t *columns, Py_ssize_t i, Py_ssize_t count, uint64_t capacity
) noexcept nogil:
    while i < count and columns[i] - capacity >= <uint64_t>1 << 62:
        i += 1
    return i


cdef int pair_columns(uint64_t *columns, Py_ssize_t count, uint64_t capacity) except -1:
    """Turn each outcome's count of units into a column of `capacity` units, in place.

    The units of a column below its threshold are its own, and the others its alias's. The counts sum to at
    most count * capacity < 2**62; the units left over go to the spare outcome, `count`.
    """
    cdef Py_ssize_t light, following, heavy = next_heavy(columns, 0, count, capacity)
    cdef uint64_t own, left = columns[heavy] if heavy < count else 0
    for light in range(count):
        if light & 0xFFFFF == 0:
            PyErr_CheckSignals()
        own = columns[light]
        if own >= capacity:
            continue
        columns[light] = column(own, heavy)
        left -= capacity - own
        while left < capacity and heavy < count:    # the donor has become light itself
            following = next_heavy(columns, heavy + 1, count, capacity)
            columns[heavy] = column(left, following)
            if following < count:
                left = columns[following] - (capacity - left)
            heavy = following
    while heavy < count:    # with no spare units, some columns are exactly full
        if left != capacity:
            raise ArithmeticError("the units overflow the alias table")
        columns[heavy] = column(0, heavy)
        heavy = next_heavy(columns, heavy + 1, count, capacity)
        left = columns[heavy] if heavy < count else 0
    return 0
