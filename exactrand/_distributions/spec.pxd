from libc.math cimport INFINITY, fabs

from exactrand._engines.sampler cimport Sampler


cdef class Parameter:
    cdef readonly str name
    cdef readonly bint integer, whole
    cdef double least, most
    cdef bint nan, unsigned_zero
    cdef object low, high, error
    cdef bint open_low, open_high
    cdef bint admits(self, double x) noexcept nogil
    cpdef int check(self, value) except -1


cdef class Distribution:
    cdef readonly tuple parameters
    cdef readonly object regime, violation, rule, width
    cdef readonly bint integer, calls_back
    cdef public dict methods
    cdef object define
    cdef dict samplers
    cdef Sampler last_sampler   # that of the last call whose parameters were a few plain floats
    cdef double[4] last_values
    cpdef Sampler sampler(self, tuple flags)
    cdef Distribution by_method(self, method)


cdef inline bint is_extreme(double x) noexcept nogil:
    return 0 < fabs(x) < 1e-90 or 1e90 < fabs(x) < INFINITY
