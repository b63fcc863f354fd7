from libc.stdint cimport int64_t

from exactrand._source.digits cimport Digits


cdef class Finite:
    cdef readonly Py_ssize_t cost
    cdef int64_t draw(self, Digits *digits) noexcept nogil
