# The steps of stretch.pxd, for runs of samples.

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, two_sum
from exactrand._arithmetic.fast.ball_rounding cimport round_ball
from exactrand._arithmetic.fast.formats cimport FLOAT16, FLOAT64, Format
from exactrand._engines.formula.fused cimport pairs
from exactrand._engines.sampler cimport Column, real_at, rest_at
from exactrand._engines.simd.vector cimport (
    ALL_FLAGS, WIDTH, Bits, Pair, Vector, adjacent_pairs_at, first_lane, lane_flags, lanes_of, leading_flags,
    vector_at, vector_of, vector_to, where_equal,
)
from exactrand._engines.uniform.blocks cimport STRETCH_WORDS, UniformLoops
from exactrand._engines.uniform.stretch cimport (
    NARROW_STRETCH_ERROR, STRETCH_ERROR, Stretch, double_below, stretch_of, stretched,
)


cdef inline Pair bound_at(const Column *column, Py_ssize_t i, bint in_lanes) noexcept nogil:
    if not (in_lanes and column.value_stride):
        return Pair(vector_of(real_at(column, i)), vector_of(rest_at(column, i)))
    cdef Vector rests = vector_at(<const double *>column.rest + i) if column.rest != NULL else vector_of(0)
    return Pair(vector_at(<const double *>column.value + i), rests)


cdef inline Py_ssize_t stretch_each(
    const Column *bounds, bint varying, Py_ssize_t start, Py_ssize_t count, const uint64_t *words, Format format,
    double *rounded,
) noexcept nogil:
    cdef Stretch by = stretch_of(bound_at(bounds, start, False), bound_at(bounds + 1, start, False))
    cdef Vector result
    cdef Pair x
    cdef Bits first, second
    cdef unsigned int closed
    cdef Py_ssize_t done = 0
    while done + WIDTH <= count:
        if varying:
            by = stretch_of(bound_at(bounds, start + done, True), bound_at(bounds + 1, start + done, True))
        adjacent_pairs_at(words + STRETCH_WORDS * done, &first, &second)
        x = stretched(by, first, second)
        if format == FLOAT64:
            result = pairs.down_where_closed(x, by.size * vector_of(STRETCH_ERROR), &closed)
        else:
            result = pairs.narrow_within(
                x.high + x.low, by.size * vector_of(NARROW_STRETCH_ERROR), pairs.narrow_format(format == FLOAT16), True
            )
            closed = lane_flags(where_equal(result, result))
        vector_to(rounded + done, result)
        if closed != ALL_FLAGS:
            return done + leading_flags(closed)
        done += WIDTH
    return done


cdef Py_ssize_t stretch_many(
    const Column *bounds, Py_ssize_t start, Py_ssize_t count, const uint64_t *words, Format format, double *rounded
) noexcept nogil:
    if format == FLOAT64 and not (bounds[0].value_stride or bounds[1].value_stride):
        return stretch_each(bounds, False, start, count, words, FLOAT64, rounded)
    return stretch_each(bounds, True, start, count, words, format, rounded)


cdef double stretch_one(const Column *bounds, Py_ssize_t sample, const uint64_t *words, Format format) noexcept nogil:
    """It also closes the narrow values that `stretch_each` leaves open: those near a boundary, and subnormals."""
    cdef Stretch by = stretch_of(bound_at(bounds, sample, False), bound_at(bounds + 1, sample, False))
    cdef Pair x = stretched(by, lanes_of(words[0]), lanes_of(words[1]))
    if format == FLOAT64:
        return first_lane(double_below(by, x))
    cdef Ball near = two_sum(first_lane(x.high), first_lane(x.low))
    near.radius = first_lane(by.size) * STRETCH_ERROR
    return round_ball(near, 0, format, True)


cdef UniformLoops uniform_loops = UniformLoops(stretch_many, stretch_one)
offer("uniform", &uniform_loops)
