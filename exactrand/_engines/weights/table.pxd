from libc.stdint cimport uint64_t


cdef class WeightedTable:
    cdef readonly object weights, packed
    cdef readonly Py_ssize_t count
    cdef uint64_t *columns
    cdef uint64_t multiplier
    cdef int exponent
