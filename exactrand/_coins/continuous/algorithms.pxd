from exactrand._coins.lazy_uniform cimport Sample
from exactrand._source.digits cimport Digits, DigitSource


cdef class Continuous:
    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil
    cpdef lazy(self, DigitSource source, type kind, scale=*)
