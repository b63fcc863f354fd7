from libc.stdint cimport int64_t

from exactrand._source.digits cimport Digits


cdef int64_t small_discrete_normal(Digits *digits, double loc, double scale) noexcept nogil
