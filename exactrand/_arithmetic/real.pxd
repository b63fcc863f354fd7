from exactrand._arithmetic.lazy cimport Sample
from exactrand._source.digits cimport DigitSource


cdef class Real:
    cdef DigitSource source
    cdef bint negative
    cdef object digits, line
    cdef Py_ssize_t places
    cdef int reach(self, Py_ssize_t places) except -1
    cdef tuple ends(self)
    cdef Py_ssize_t binade(self) except? -1
    cpdef object _floor(self, times, over, plus=*)


cdef Real make_real(type kind, DigitSource source, const Sample *sample, scale)
