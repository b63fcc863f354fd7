from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from exactrand._distributions.predicates cimport Predicates
from exactrand._engines.formula.mixture cimport Mixture
from exactrand._engines.sampler cimport MOST_REGIMES, Sampler

cdef enum:
    NAN_REGIME = MOST_REGIMES - 1

    # What a look at some values can find, as bits.
    HAS_NAN = 1
    HAS_EXTREME = 2
    HAS_INEXACT = 4

    MODERATE_COUNT_BITS = 52    # a double holds the sum of two counts of this length


cdef extern from *:
    const double MOST_MODERATE "1e70"   # a product of four numbers up to this, or down to its inverse, is in range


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
    cdef readonly object rule, width
    cdef readonly bint integer, calls_back
    cdef public dict methods
    cdef public Distribution for_objects
    cdef Predicates regime, violation
    cdef Mixture samplers
    cdef object define
    cpdef Sampler sampler(self, int regime)
    cdef Distribution by_method(self, method)


cdef inline int findings_of(double x) noexcept nogil:
    cdef bint extreme = 0 < fabs(x) < 1 / MOST_MODERATE or MOST_MODERATE < fabs(x) < INFINITY
    return HAS_NAN * (x != x) + HAS_EXTREME * extreme


cdef inline int findings_of_count(int64_t n) noexcept nogil:
    return HAS_EXTREME if n >> MODERATE_COUNT_BITS else 0
