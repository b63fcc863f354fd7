from libc.stdint cimport uint64_t

from exactrand._coins.lazy_uniform cimport Sample
from exactrand._source.digits cimport DigitSource


cdef class LazyDigits:
    cdef DigitSource source
    cdef bint negative
    cdef object digits, line
    cdef Py_ssize_t places
    cdef uint64_t *string       # if not NULL, it stands for `digits`: a zero word, the whole part, the fraction
    cdef Py_ssize_t capacity
    cdef uint64_t short_string[24]
    cdef int check_made(self) except -1
    cdef int lengthen(self, Py_ssize_t places) except -1
    cdef Py_ssize_t first_one(self) noexcept
    cdef object rounded(self, precision, kind)
    cdef object round_string(self, Py_ssize_t bits, kind)
    cdef int reach(self, Py_ssize_t places) except -1
    cdef tuple ends(self)
    cdef Py_ssize_t binade(self) except? -1
    cpdef object _floor(self, times, over, plus=*)


cdef LazyDigits make_lazy_digits(type kind, DigitSource source, const Sample *sample, scale)
