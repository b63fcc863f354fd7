from libc.stdint cimport uint8_t

from exactrand._engines.sampler cimport Column

cdef enum:
    MOST_TERMS = 64


cdef struct Operation:
    int kind, a, b
    double constant


cdef class Predicates:
    cdef readonly object function
    cdef Operation operations[MOST_TERMS]
    cdef int results[8]
    cdef int operation_count, result_count
    cdef bint has_arithmetic, compares_parameters
    cdef int place(self, term, dict known) except -1
    cdef bint can_judge(self, bint inexact, bint extreme) noexcept nogil
    cdef int code_of_one(self, const Column *columns) noexcept nogil
    cdef void evaluate(self, const Column *columns, Py_ssize_t count, uint8_t *codes) noexcept nogil
