cimport cython

from exactrand._arithmetic.fast.far_ranges cimport Range
from exactrand._arithmetic.fast.spans cimport Span


cdef struct Value:
    # Of a step. For one that is free of x both are set, and else only that which is being worked out.
    Range far
    Span span


cdef struct Section:
    int first, stop     # in `order`
    bint has_total


cdef struct CompiledStep:
    int operation, a, b, c
    const double *doubles   # data, or knots
    Py_ssize_t count        # of the terms of a total, or of the knots
    Section term


@cython.final
cdef class Ranges:
    cdef readonly Py_ssize_t count, cost
    cdef list kept_alive
    cdef CompiledStep *steps
    cdef Value *fixed
    cdef const int *order
    cdef const Section *sections    # of each root
    cdef const int *roots
    cdef Section setup

    cdef void run(self, Value *values, Section section) noexcept nogil
    cdef void run_spans(self, Value *values, Section section, Py_ssize_t term) noexcept nogil
    cdef Range total(self, Value *values, const CompiledStep *step) noexcept nogil
    cdef void start(self, Value *values, const Range *parameters, Py_ssize_t count) noexcept nogil
    cdef Range over(self, Value *values, int root, Range x) noexcept nogil
    cdef Span quickly(self, Value *values, int root, Span x) noexcept nogil
    cdef Span ends_over(self, Value *values, int root, Span x) noexcept nogil
    cdef object room(self)


cdef Range range_of_number(value, bint is_exact) except *
