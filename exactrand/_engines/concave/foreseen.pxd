cimport cython
from cpython.ref cimport PyObject

from exactrand._engines.sampler cimport MOST_PARAMETERS, Gate


cdef struct Entry:
    PyObject *variate
    PyObject *points
    double operands[MOST_PARAMETERS]


@cython.final
cdef class Foreseen:
    cdef object tables, memory
    cdef Entry *entries
    cdef Py_ssize_t count
    cdef PyObject *find(self, PyObject *variate, const Gate *gate, Py_ssize_t operands) noexcept nogil
