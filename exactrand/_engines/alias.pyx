"""Walker's alias method on whole units, so that nothing is rounded."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc

from exactrand._source.buffers cimport data_of

cdef enum:
    SIGNAL_MASK = 0xFFFFF   # look for Ctrl-C once in so many steps


cdef inline uint64_t column(uint64_t threshold, Py_ssize_t alias) noexcept nogil:
    return <uint64_t>alias << 32 | threshold


cdef int pair_columns(uint64_t *columns, Py_ssize_t count, uint64_t capacity) except -1:
    """Turn each outcome's count of units into a column of `capacity` units, in place.

    The counts sum to at most count * capacity < 2**62. The units left over go to the spare outcome, `count`.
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

    Both lists end with the spare outcome. The first heavy outcome is the donor, and has `left` units.
    """
    cdef Py_ssize_t i
    cdef Py_ssize_t lights = 0
    cdef Py_ssize_t heavy = count + 2
    for i in range(count):
        if i & SIGNAL_MASK == 0:
            PyErr_CheckSignals()
        order[lights] = order[heavy] = i    # only the list that then grows keeps it
        lights += columns[i] < capacity
        heavy -= columns[i] >= capacity
    order[lights] = order[heavy] = order[heavy - 1] = count

    # Each step finishes the next light column from the donor; or, if the donor is spent, finishes the donor's
    # own column from the following one.
    cdef uint64_t own, donor, following, spent
    cdef Py_ssize_t light = 0
    heavy = count + 2
    cdef uint64_t left = units_of(columns, order[heavy], count)
    while light < lights:
        if light & SIGNAL_MASK == 0:
            PyErr_CheckSignals()
        donor = order[heavy]
        following = order[heavy - 1]
        spent = left < capacity
        own = pick(spent, left, columns[order[light]])
        left = pick(spent, units_of(columns, following, count), left) - (capacity - own)
        columns[pick(spent, donor, order[light])] = column(own, pick(spent, following, donor))
        light += 1 - spent
        heavy -= spent

    # The donors that remain have at most a column each.
    while order[heavy] < count:
        if left > capacity:
            raise ArithmeticError("the units overflow the alias table")
        donor = order[heavy]
        following = order[heavy - 1]
        columns[donor] = column(left, following) if left < capacity else column(0, donor)
        left = units_of(columns, following, count) - (capacity - left)
        heavy -= 1
    return 0


cdef inline uint64_t units_of(const uint64_t *columns, uint64_t index, uint64_t count) noexcept nogil:
    """The spare outcome never runs out."""
    return columns[index] if index < count else <uint64_t>1 << 62


def paired(units, int column_bits, int unit_bits):
    """The columns for an array of units. Each is its alias times 2**32, plus its threshold."""
    columns = np.zeros(1 << column_bits, np.uint64)
    columns[:len(units)] = units
    pair_columns(<uint64_t *>data_of(columns), len(columns), <uint64_t>1 << unit_bits)
    return columns
