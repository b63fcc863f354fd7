cimport cython
from libc.math cimport NAN
from libc.stdint cimport uint8_t, uint64_t

from exactrand._engines.guards.blocks cimport RoughRoom, RoughStep, RoughTest, Signs
from exactrand._engines.sampler cimport Column, real_at, rest_at

cdef enum:
    UNSURE = -1


cdef struct Side:
    int place       # of a parameter, or -1
    double value


cdef struct Guard:
    RoughTest test
    bint is_comparison      # of its two sides
    Side left, right
    int if_positive, otherwise      # a later guard, or for the regime n it is -1 - n


cdef struct Chunk:
    RoughRoom room
    uint64_t has_nan        # a bit for each lane
    uint8_t *codes
    uint8_t *seen


@cython.final
cdef class Guards:
    cdef readonly list leaves, described
    cdef list balls
    cdef tuple integers
    cdef Guard *guards
    cdef RoughStep *steps
    cdef readonly int start
    cdef int register_count, parameter_count

    cdef int walk_one(self, int way, const Column *columns) noexcept nogil
    cdef int find_regimes(
        self, const Column *columns, Py_ssize_t count, bint has_nan, uint8_t *codes, uint8_t *seen, exact_values
    ) except -1
    cdef int follow(self, int way, uint64_t lanes, Chunk *chunk, exact_values) except -1
    cdef Signs by_balls(self, int guard, uint64_t lanes, const RoughRoom *room) except *


cdef inline double value_of(Side side, const Column *columns) noexcept nogil:
    """NaN for a parameter that is no double."""
    if side.place < 0:
        return side.value
    return real_at(columns + side.place, 0) if rest_at(columns + side.place, 0) == 0 else NAN


cdef inline int past_comparisons(const Guard *guards, int way, const Column *columns) noexcept nogil:
    """For scalars: the first way on that is a leaf, or that needs more than a comparison of two doubles."""
    cdef double left, right
    while way >= 0 and guards[way].is_comparison:
        left = value_of(guards[way].left, columns)
        right = value_of(guards[way].right, columns)
        if not (left > right or left <= right):
            break
        way = guards[way].if_positive if left > right else guards[way].otherwise
    return way


cdef inline int regime_of_one(Guards guards, const Column *columns) noexcept nogil:
    """For scalars that are not NaN. UNSURE if rough numbers do not tell."""
    cdef int way = past_comparisons(guards.guards, guards.start, columns)
    return -1 - way if way < 0 else guards.walk_one(way, columns)
