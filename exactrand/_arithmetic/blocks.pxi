# The block kernels: plain loops over the operations of ball.pxd, which the compiler vectorises.
# This file is built once for each vector path. Radii may differ between builds; results cannot.

from cpython.pycapsule cimport PyCapsule_New
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic cimport ball, elementary
from exactrand._arithmetic.ball cimport TWO_M51, TWO_M104, Ball, normalised
from exactrand._arithmetic.ball_rounding cimport quick_down, quick_integer, quick_nearest, quick_single
from exactrand._arithmetic.blocks cimport Kernels, Operation, Step
from exactrand._arithmetic.formats cimport FLOAT16, FLOAT32, FLOAT64, Format
from exactrand._arithmetic.near cimport nearest_whole
from exactrand._source.platform cimport bits_of, from_bits


cdef extern from *:
    """
    typedef double *__restrict Unshared;
    """
    ctypedef double *Unshared


cdef inline double top_digits(uint64_t word) noexcept nogil:
    """The first 52 bits of a word, as a fraction."""
    return from_bits(bits_of(1.0) | word >> 12) - 1


cdef inline Ball uniform_ball(uint64_t first, uint64_t second, double width) noexcept nogil:
    """The reals from 0.first second, cut to 104 places, to `width` above that."""
    cdef double high = top_digits(first), low = top_digits(first << 52 | second >> 12) * (TWO_M51 / 2)
    return normalised(high, low, width)


cdef inline Ball one_word(Ball raw) noexcept nogil:
    return uniform_ball(bits_of(raw.high), 0, TWO_M51 / 4096)


cdef inline Ball two_words(Ball raw) noexcept nogil:
    return uniform_ball(bits_of(raw.high), bits_of(raw.low), 2 * TWO_M104)


cdef inline Ball cell_ball(Ball raw, double width) noexcept nogil:
    """raw.high is the variate cut to a double, and raw.low its next digits, known to `width` of an ulp."""
    cdef double ulp = from_bits(bits_of(raw.high) >> 52 << 52) * (TWO_M51 / 2)
    return Ball(raw.high, ulp * top_digits(bits_of(raw.low)), fabs(ulp) * width)


cdef inline Ball cell(Ball raw) noexcept nogil:
    return cell_ball(raw, 1.0)


cdef inline Ball long_cell(Ball raw) noexcept nogil:
    return cell_ball(raw, TWO_M51)


cdef inline Ball load(const double *register, Py_ssize_t stride, Py_ssize_t i) noexcept nogil:
    return Ball(register[i], register[stride + i], register[2 * stride + i])


ctypedef Ball (*Unary)(Ball) noexcept nogil
ctypedef Ball (*Binary)(Ball, Ball) noexcept nogil


cdef struct Operands:
    double *result
    const double *a
    const double *b
    const double *c
    Py_ssize_t stride, lanes


cdef inline void each_lane(
    Unary unary, Binary binary, bint split, Operands x, Unshared high, Unshared low, Unshared radius,
    Unshared power,
) noexcept nogil:
    """The one loop. It is inlined with constant arguments, so only one of its branches remains."""
    cdef Py_ssize_t i
    cdef double exponent
    cdef Ball a, result
    for i in range(x.lanes):
        a = load(x.a, x.stride, i)
        if unary != NULL:
            result = unary(a)
        elif binary != NULL:
            result = binary(a, load(x.b, x.stride, i))
        elif split:
            result = elementary.split_exp(a, &exponent)
            power[i] = exponent
        else:
            result = ball.select(a, load(x.b, x.stride, i), load(x.c, x.stride, i))
        high[i], low[i], radius[i] = result.high, result.low, result.radius


cdef inline void apply(Unary unary, Binary binary, bint split, Operands x) noexcept nogil:
    cdef double *out = x.result
    each_lane(unary, binary, split, x, out, out + x.stride, out + 2 * x.stride, out + 3 * x.stride)


cdef void run_step(int operation, Operands x) noexcept nogil:
    if operation == Operation.ADD:
        apply(NULL, ball.add, False, x)
    elif operation == Operation.SUBTRACT:
        apply(NULL, ball.subtract, False, x)
    elif operation == Operation.MULTIPLY:
        apply(NULL, ball.multiply, False, x)
    elif operation == Operation.DIVIDE:
        apply(NULL, ball.divide, False, x)
    elif operation == Operation.EXCESS:
        apply(NULL, ball.excess, False, x)
    elif operation == Operation.MAXIMUM:
        apply(NULL, ball.maximum, False, x)
    elif operation == Operation.SELECT:
        apply(NULL, NULL, False, x)
    elif operation == Operation.NEGATE:
        apply(ball.negate, NULL, False, x)
    elif operation == Operation.SQUARE:
        apply(ball.square, NULL, False, x)
    elif operation == Operation.SQRT:
        apply(ball.sqrt, NULL, False, x)
    elif operation == Operation.FLOOR:
        apply(ball.floor, NULL, False, x)
    elif operation == Operation.FRACTION:
        apply(ball.fraction, NULL, False, x)
    elif operation == Operation.EXP:
        apply(elementary.exp, NULL, False, x)
    elif operation == Operation.EXPM1:
        apply(elementary.expm1, NULL, False, x)
    elif operation == Operation.LOG:
        apply(elementary.log, NULL, False, x)
    elif operation == Operation.LOG1P:
        apply(elementary.log1p, NULL, False, x)
    elif operation == Operation.SIN:
        apply(elementary.sin, NULL, False, x)
    elif operation == Operation.SPLIT_EXP:
        apply(NULL, NULL, True, x)
    elif operation == Operation.ONE_WORD:
        apply(one_word, NULL, False, x)
    elif operation == Operation.TWO_WORDS:
        apply(two_words, NULL, False, x)
    elif operation == Operation.CELL:
        apply(cell, NULL, False, x)
    elif operation == Operation.LONG_CELL:
        apply(long_cell, NULL, False, x)


cdef void run(
    const Step *steps, Py_ssize_t count, double *registers, Py_ssize_t stride, Py_ssize_t lanes
) noexcept nogil:
    cdef Py_ssize_t i, size = 3 * stride
    cdef Operands x
    x.stride, x.lanes = stride, lanes
    for i in range(count):
        x.result, x.a = registers + size * steps[i].result, registers + size * steps[i].a
        x.b, x.c = registers + size * steps[i].b, registers + size * steps[i].c
        run_step(steps[i].operation, x)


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
            scale = from_bits(<uint64_t>(power + 1023) << 52)
            scale = scale if fabs(powers[i]) < 1000 else NAN
        if format == FLOAT32:
            value = quick_single(load(balls, stride, i), scale)
        elif format == FLOAT64:
            value = quick_down(load(balls, stride, i)) if down else quick_nearest(load(balls, stride, i))
            if scaling:     # exact only between normal numbers
                scale = scale if fabs(value) > DBL_MIN else NAN
                value *= scale
                value = value if (fabs(value) > DBL_MIN) & (fabs(value) < INFINITY) else NAN
        else:
            value = quick_integer(load(balls, stride, i))
        out[i] = value
        any_open |= bits_of(value - value)
    return any_open != 0


cdef bint round_block(
    const double *balls, const double *powers, Py_ssize_t stride, Py_ssize_t lanes, Format format, bint down,
    double *out,
) noexcept nogil:
    """Write each ball times 2**power, rounded, or NaN where that takes more care. False if there is no NaN."""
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


cdef Kernels built
built.run, built.round = run, round_block
capsule = PyCapsule_New(&built, "Kernels", NULL)
