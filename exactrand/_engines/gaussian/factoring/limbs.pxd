from exactrand._engines.gaussian.factoring.blocks cimport Factoring
from exactrand._engines.gaussian.factors cimport Factor

cdef enum Finding:
    NOT_SEMIDEFINITE
    DEFINITE
    NEARLY_SINGULAR


cdef class LimbCholesky:
    cdef Factoring job
    cdef object vectors, memory
    cdef Py_ssize_t memory_size
    cdef int gap_bits
    cdef double residual
    cdef bint set_diagonal(self, double of_variance, double of_unit, double unit) noexcept
    cdef int put_first(self, list rows) except -1
    cdef int find_gap(self, bint hopeful) except -1
    cdef int write_factor(self, Factor factor, int bits) except -1
    cdef int choose_limbs(self, Py_ssize_t rows, int bits) except -1
    cdef bint has_factor(self, Py_ssize_t rows, double shift) except -1
