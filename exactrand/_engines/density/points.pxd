cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from exactrand._arithmetic.fast.far cimport Far
from exactrand._arithmetic.fast.far_ranges cimport Range
from exactrand._arithmetic.fast.spans cimport Span
from exactrand._engines.density.blocks cimport Coarse
from exactrand._engines.density.ranges cimport Ranges
from exactrand._engines.sampler cimport Verdict
from exactrand._source.words cimport Words


cdef struct Line:
    int32_t start, rise


cdef struct Box:
    uint64_t start      # the bits of its float that is nearest to 0; or its place among the tails
    Line under, over
    int32_t shift       # or one of the kinds
    int32_t floor


cdef struct CompiledTail:
    double anchor
    Range distance
    Span power


cdef struct Point:
    uint64_t gap        # the bits of the float just before x, on its way from 0
    uint64_t rest       # the later digits of x, or those of a tail's u, from the top bit down
    int rest_count
    const CompiledTail *tail


@cython.final
cdef class Points:
    cdef readonly object table
    cdef object arrays, __weakref__
    cdef Ranges ranges
    cdef bint is_whole
    cdef Coarse coarse
    cdef const uint64_t *fine_columns
    cdef int fine_unit_bits
    cdef const Box *boxes
    cdef const int64_t *units
    cdef const CompiledTail *tails
    cdef Py_ssize_t outcomes
    cdef Far scale, fine_unit

    cdef Verdict judge(self, uint64_t outcome, const Point *point, uint64_t fine, uint64_t more) noexcept nogil
    cdef Verdict above_floors(self, Words *words, Point *point) noexcept nogil
    cdef Verdict attempt(self, Words *words, Point *point) noexcept nogil
    cdef bint draw_ball(self, Words *words, double *high, double *low, double *radius) noexcept nogil
