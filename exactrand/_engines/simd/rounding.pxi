# Rounding a block of balls, for every engine.

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport load
from exactrand._arithmetic.fast.ball_rounding cimport (
    down_or_nan, far_or, integer_or_nan, nearest_or_nan, single_or_nan,
)
from exactrand._arithmetic.fast.formats cimport FLOAT16, FLOAT32, FLOAT64, Format, nearest_whole, power_of_two
from exactrand._engines.simd.rounding cimport RoundingLoops


cdef inline bint round_lanes(
    const double *balls, const double *powers, bint scaling, Py_ssize_t stride, Py_ssize_t lanes,
    Format format, bint down, Unshared out,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef int64_t power
    cdef uint64_t any_open = 0
    cdef double value, scale = 1
    for i in range(lanes):
        if scaling:
            nearest_whole(powers[i], &power)
            scale = power_of_two(power)
            scale = scale if fabs(powers[i]) < 1000 else NAN
        if format == FLOAT32:
            value = single_or_nan(load(balls, stride, i), scale)
        elif format == FLOAT64:
            value = down_or_nan(load(balls, stride, i)) if down else nearest_or_nan(load(balls, stride, i))
            if scaling:     # exact only between normal numbers
                scale = scale if fabs(value) > DBL_MIN else NAN
                value *= scale
                value = value if (fabs(value) > DBL_MIN) & (fabs(value) < INFINITY) else NAN
        else:
            value = integer_or_nan(load(balls, stride, i))
        if scaling:
            value = far_or(load(balls, stride, i), powers[i], value)
        out[i] = value
        any_open |= value != value
    return any_open != 0


cdef bint round_block(
    const double *balls, const double *powers, Py_ssize_t stride, Py_ssize_t lanes, Format format, bint down,
    double *out,
) noexcept nogil:
    cdef Py_ssize_t i
    if format == FLOAT16 or (down and (format == FLOAT32 or powers != NULL)):
        for i in range(lanes):
            out[i] = NAN
        return True
    if format != FLOAT64 and format != FLOAT32:
        return round_lanes(balls, NULL, False, stride, lanes, Format.INT64, False, out)
    if down:
        return round_lanes(balls, NULL, False, stride, lanes, FLOAT64, True, out)
    if powers != NULL:
        if format == FLOAT32:
            return round_lanes(balls, powers, True, stride, lanes, FLOAT32, False, out)
        return round_lanes(balls, powers, True, stride, lanes, FLOAT64, False, out)
    if format == FLOAT32:
        return round_lanes(balls, NULL, False, stride, lanes, FLOAT32, False, out)
    return round_lanes(balls, NULL, False, stride, lanes, FLOAT64, False, out)


cdef RoundingLoops rounding_loops = RoundingLoops(round_block)
offer("rounding", &rounding_loops)
