# low + (high - low) U rounded down, as `sample_between` in definition.py has it. u is 2**-53.

from libc.math cimport fabs
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, two_sum
from exactrand._arithmetic.fast.ball_rounding cimport round_ball
from exactrand._arithmetic.fast.formats cimport FLOAT16, FLOAT64, FRACTION_BITS, Format, power_of_two
from exactrand._engines.formula.fused cimport pairs
from exactrand._engines.sampler cimport Column, real_at, rest_at
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Pair, Vector, all_lanes, as_bits, as_vector, exact_sum, first_lane, lanes_of, leading_lanes,
    top_digits, vector_abs, vector_at, vector_of, vector_to, where_equal,
)
from exactrand._engines.uniform.blocks cimport UniformLoops
from exactrand._engines.uniform.draw cimport uniform_pair
from exactrand._source.words cimport Words, take


cdef extern from *:
    const double HALF_RANGE "0x1p-65"           # of a uniform of one word
    const double REACH "0x1.2d413cccp-65"       # the definition's
    # In u**2 of |low| + |high|: the bounds as pairs 4, their difference 34, the product 388, the sum 34, and a
    # uniform of two words is cut by 4. The roundings of the reach and of the ends add under 1. Within 1024.
    const double STRETCH_ERROR "0x1p-96"
    const double NARROW_STRETCH_ERROR "0x1p-51"     # the pair's sum, the reach and the ends are each within u


cdef struct Stretch:
    Pair low, width
    Vector size


cdef inline Stretch stretch_of(Pair low, Pair high) noexcept nogil:
    cdef Stretch by
    by.low = low
    by.width = exact_sum(high.high, -low.high)
    by.width.low = by.width.low + (high.low - low.low)
    by.size = vector_abs(low.high) + vector_abs(high.high)
    return by


cdef inline Pair stretched(Stretch by, Pair uniform) noexcept nogil:
    return pairs.add_pairs(by.low, pairs.multiply_pairs(by.width, uniform))


cdef inline Vector reach_of(Stretch by) noexcept nogil:
    return (by.width.high + by.width.low) * vector_of(REACH)


cdef inline Vector double_within_reach(Stretch by, Pair x) noexcept nogil:
    return pairs.down_within(x, reach_of(by) + by.size * vector_of(STRETCH_ERROR))


cdef inline Pair middle_of(Bits words) noexcept nogil:
    """Of the range of the uniform."""
    cdef Bits last_digits = words & lanes_of((1 << (64 - FRACTION_BITS)) - 1)
    cdef Vector carrier = vector_of(power_of_two(FRACTION_BITS - 64))      # its ulp is 2**-64
    return Pair(top_digits(words), (as_vector(as_bits(carrier) | last_digits) - carrier) + vector_of(HALF_RANGE))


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
    cdef Py_ssize_t done = 0
    while done + WIDTH <= count:
        if varying:
            by = stretch_of(bound_at(bounds, start + done, True), bound_at(bounds + 1, start + done, True))
        x = stretched(by, middle_of(as_bits(vector_at(<const double *>words + done))))
        if format == FLOAT64:
            result = double_within_reach(by, x)
        else:
            result = pairs.narrow_within(
                x.high + x.low, by.size * vector_of(NARROW_STRETCH_ERROR), pairs.narrow_format(format == FLOAT16), True
            )
        vector_to(rounded + done, result)
        if not all_lanes(where_equal(result, result)):
            return done + leading_lanes(where_equal(result, result))
        done += WIDTH
    return done


cdef Py_ssize_t stretch_many(
    const Column *bounds, Py_ssize_t start, Py_ssize_t count, const uint64_t *words, Format format, double *rounded
) noexcept nogil:
    if format == FLOAT64 and not (bounds[0].value_stride or bounds[1].value_stride):
        return stretch_each(bounds, False, start, count, words, FLOAT64, rounded)
    return stretch_each(bounds, True, start, count, words, format, rounded)


cdef double stretch_word(double low, double high, uint64_t word) noexcept nogil:
    cdef Stretch by = stretch_of(Pair(vector_of(low), vector_of(0)), Pair(vector_of(high), vector_of(0)))
    return first_lane(double_within_reach(by, stretched(by, middle_of(lanes_of(word)))))


cdef double stretch_one(const Column *bounds, Py_ssize_t sample, Words *words, Format format) noexcept nogil:
    """A second word is read only where a double is proved to lie within the reach. Narrow formats hardly need one."""
    cdef Stretch by = stretch_of(bound_at(bounds, sample, False), bound_at(bounds + 1, sample, False))
    cdef uint64_t word = take(words)
    cdef Pair x = stretched(by, middle_of(lanes_of(word)))
    cdef double error = first_lane(by.size) * STRETCH_ERROR
    cdef double reach = first_lane(reach_of(by))
    cdef Ball near = two_sum(first_lane(x.high), first_lane(x.low))
    if format != FLOAT64:
        return round_ball(Ball(near.high, near.low, reach + error), 0, format, True)
    if fabs(near.low) + error >= reach:
        return first_lane(pairs.down_within(x, vector_of(reach + error)))
    cdef Ball longer = uniform_pair(word, take(words))
    x = stretched(by, Pair(vector_of(longer.high), vector_of(longer.low)))
    return first_lane(pairs.down_within(x, vector_of(error)))


cdef UniformLoops uniform_loops = UniformLoops(stretch_many, stretch_word, stretch_one)
offer("uniform", &uniform_loops)
