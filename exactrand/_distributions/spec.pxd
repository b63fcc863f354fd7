from libc.stdint cimport int64_t

from exactrand._engines.formula.mixture cimport Mixture
from exactrand._engines.guards.filter cimport Guards
from exactrand._engines.sampler cimport Sampler
from exactrand._engines.single.entry cimport Single


cdef class Parameter:
    cdef readonly object name
    cdef readonly bint integer, whole
    cdef double least, most
    cdef int64_t least_integer, most_integer
    cdef bint nan, unsigned_zero
    cdef object low, high, error
    cdef bint open_low, open_high
    cdef bint admits(self, double x) noexcept nogil
    cpdef int check(self, value, tuple shape=*, Py_ssize_t index=*) except -1
    cdef int survey(self, const double *values, Py_ssize_t count, tuple shape) except -1
    cdef int check_integers(self, const int64_t *values, Py_ssize_t count, tuple shape) except -1


cdef class Distribution:
    cdef readonly tuple parameters
    cdef readonly object width
    cdef readonly bint integer, calls_back
    cdef public dict methods
    cdef readonly object define
    cdef public Distribution for_objects
    cdef Guards guards      # None until it is traced
    cdef Mixture samplers
    cdef Single single      # NULL unless it has straight-line code
    cdef object outline
    cpdef Guards traced(self)
    cpdef Sampler sampler(self, int regime)
    cdef Distribution by_method(self, method)
