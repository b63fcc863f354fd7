"""Walker's alias method on whole units, so that nothing is rounded."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc


cdef inline uint64_t column(uint64_t threshold, Py_ssize_t alias) noexcept nogil:
    return <uint64_t>alias << 32 | threshold


cdef int pair_columns(uint64_t *columns, Py_ssize_t count, uint64_t capacity) except -1:
    """Turn each outcome's count of units into a column of `capacity` units, in place.

    The units of a column below its threshold are its own, and the others its alias's. The counts sum to at
    most count * capacity < 2**62; the units left over go to the spare outcome, `count`.
    """
    cdef uint32_t *order = <uint32_t *>PyMem_Malloc((count + 3) * sizeof(uint32_t))
    if order == NULL:
        raise MemoryError()
    try:
        return pair_in_order(columns, count, capacity, order)
    finally:
        PyMem_Free(order)


cdef int pair_in_order(uint64_t *columns, Py_ssize_t count, uint64_t capacity, uint32_t *order) except -1:
    """The light outcomes are listed from the front of `order`, and the heavy ones from its back.

    Each step finishes the next light column, or the donor if that has become light itself. Masks stand in
    for that branch, which would be a coin toss.
    """
    cdef Py_ssize_t i, lights = 0, light = 0, heavy = count + 2
    cdef uint64_t own, donor, following, spent, left
    for i in range(count):
        if i & 0xFFFFF == 0:
            PyErr_CheckSignals()
        order[lights] = order[heavy] = i
        lights, heavy = lights + (columns[i] < capacity), heavy - (columns[i] >= capacity)
    order[lights] = order[heavy] = order[heavy - 1] = count
    heavy = count + 2
    left = units_of(columns, order[heavy], count)
    while light < lights:
        if light & 0xFFFFF == 0:
            PyErr_CheckSignals()
        donor, following, spent = order[heavy], order[heavy - 1], 0 - <uint64_t>(left < capacity)
        own = pick(spent, left, columns[order[light]])
        left = pick(spent, units_of(columns, following, count), left) - (capacity - own)
        columns[pick(spent, donor, order[light])] = column(own, pick(spent, following, donor))
        light, heavy = light + 1 - (spent & 1), heavy - (spent & 1)
    while order[heavy] < count:
        if left > capacity:
            raise ArithmeticError("the units overflow the alias table")
        donor, following = order[heavy], order[heavy - 1]
        columns[donor] = column(left, following) if left < capacity else column(0, donor)
        left, heavy = units_of(columns, following, count) - (capacity - left), heavy - 1
    return 0


cdef inline uint64_t pick(uint64_t mask, uint64_t if_set, uint64_t if_clear) noexcept nogil:
    return if_clear ^ ((if_set ^ if_clear) & mask)


cdef inline uint64_t units_of(const uint64_t *columns, uint64_t index, uint64_t count) noexcept nogil:
    """The spare outcome never runs out."""
    return columns[index] if index < count else <uint64_t>1 << 62
