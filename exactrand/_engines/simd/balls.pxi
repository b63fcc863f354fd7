# Ball arithmetic on blocks. Radii may differ between builds; results cannot.

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast cimport ball_functions as elementary
from exactrand._arithmetic.fast.ball cimport TWO_M51, TWO_M99, TWO_M104, Ball, normalised, two_product, two_sum
from exactrand._arithmetic.fast.ball_rounding cimport quick_down, quick_integer, quick_nearest, quick_single
from exactrand._arithmetic.fast.constants cimport constants
from exactrand._arithmetic.fast.formats cimport FLOAT16, FLOAT32, FLOAT64, Format
from exactrand._arithmetic.fast.double_functions cimport nearest_whole
from exactrand._source.platform cimport bits_of, from_bits
from exactrand._engines.simd.operations cimport Operation, Step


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
    return cell_ball(Ball(raw.high, 0.0, 0.0), 1.0)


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
    Unary unary, Binary binary, Operands x, Unshared high, Unshared low, Unshared radius
) noexcept nogil:
    """It is inlined with constant arguments, so only one of its branches remains."""
    cdef Py_ssize_t i
    cdef Ball a, result
    for i in range(x.lanes):
        a = load(x.a, x.stride, i)
        if unary != NULL:
            result = unary(a)
        elif binary != NULL:
            result = binary(a, load(x.b, x.stride, i))
        else:
            result = ball.select(a, load(x.b, x.stride, i), load(x.c, x.stride, i))
        high[i], low[i], radius[i] = result.high, result.low, result.radius


cdef inline void apply(Unary unary, Binary binary, Operands x) noexcept nogil:
    each_lane(unary, binary, x, x.result, x.result + x.stride, x.result + 2 * x.stride)


cdef inline void each_lane_with_entry(
    int operation, Operands x, Unshared high, Unshared low, Unshared radius, Unshared power
) noexcept nogil:
    """exp and log. Their table entries are loaded one by one in a pass between."""
    cdef bint is_log = operation == Operation.LOG or operation == Operation.LOG1P
    cdef const double *highs = &constants.log_high[0] if is_log else &constants.exp_high[0]
    cdef const double *lows = &constants.log_low[0] if is_log else &constants.exp_low[0]
    cdef double[3] ln2 = constants.ln2
    cdef Py_ssize_t i
    cdef uint64_t index
    cdef double exponent
    cdef Ball a, entry
    for i in range(x.lanes):
        a = load(x.a, x.stride, i)
        a = ball.add(ball.point(1.0), a) if operation == Operation.LOG1P else a
        radius[i] = from_bits(elementary.log_index(a) if is_log else elementary.exp_index(a))
    for i in range(x.lanes):
        index = bits_of(radius[i])
        (<volatile double *>high)[i], (<volatile double *>low)[i] = highs[index], lows[index]
    for i in range(x.lanes):
        a, entry = load(x.a, x.stride, i), Ball(high[i], low[i], 0.0)
        if operation == Operation.SPLIT_EXP:
            a = elementary.split_exp(a, entry, ln2, &exponent)
            power[i] = exponent
        elif operation == Operation.LOG1P:
            a = elementary.log1p(a, entry, ln2)
        elif operation == Operation.LOG:
            a = elementary.log(a, entry, ln2)
        else:
            a = elementary.exp_plus(a, entry, ln2, -1.0 if operation == Operation.EXPM1 else 0.0)
        high[i], low[i], radius[i] = a.high, a.low, a.radius


cdef inline void apply_with_entry(int operation, Operands x) noexcept nogil:
    cdef double *out = x.result
    each_lane_with_entry(operation, x, out, out + x.stride, out + 2 * x.stride, out + 3 * x.stride)


cdef void run_step(int operation, Operands x) noexcept nogil:
    if operation == Operation.ADD:
        apply(NULL, ball.add, x)
    elif operation == Operation.SUBTRACT:
        apply(NULL, ball.subtract, x)
    elif operation == Operation.MULTIPLY:
        apply(NULL, ball.multiply, x)
    elif operation == Operation.DIVIDE:
        apply(NULL, ball.divide, x)
    elif operation == Operation.EXCESS:
        apply(NULL, ball.excess, x)
    elif operation == Operation.MAXIMUM:
        apply(NULL, ball.maximum, x)
    elif operation == Operation.SELECT:
        apply(NULL, NULL, x)
    elif operation == Operation.NEGATE:
        apply(ball.negate, NULL, x)
    elif operation == Operation.SQUARE:
        apply(ball.square, NULL, x)
    elif operation == Operation.SQRT:
        apply(ball.sqrt, NULL, x)
    elif operation == Operation.FLOOR:
        apply(ball.floor, NULL, x)
    elif operation == Operation.FRACTION:
        apply(ball.fraction, NULL, x)
    elif operation == Operation.EXP:
        apply_with_entry(Operation.EXP, x)
    elif operation == Operation.EXPM1:
        apply_with_entry(Operation.EXPM1, x)
    elif operation == Operation.LOG:
        apply_with_entry(Operation.LOG, x)
    elif operation == Operation.LOG1P:
        apply_with_entry(Operation.LOG1P, x)
    elif operation == Operation.SIN:
        apply(elementary.sin, NULL, x)
    elif operation == Operation.SPLIT_EXP:
        apply_with_entry(Operation.SPLIT_EXP, x)
    elif operation == Operation.ONE_WORD:
        apply(one_word, NULL, x)
    elif operation == Operation.TWO_WORDS:
        apply(two_words, NULL, x)
    elif operation == Operation.CELL:
        apply(cell, NULL, x)
    elif operation == Operation.LONG_CELL:
        apply(long_cell, NULL, x)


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


cdef void judge_block(const double *balls, Py_ssize_t stride, Py_ssize_t lanes, double *kept) noexcept nogil:
    """Put a condition before those that `kept` stands for: 1 if all hold, 0 if one fails, NaN if that is open."""
    cdef Py_ssize_t i
    cdef Ball a
    cdef double later
    for i in range(lanes):
        a, later = load(balls, stride, i), kept[i]
        kept[i] = later if ball.is_positive(a) else 0.0 if ball.is_not_positive(a) else NAN


cdef bint shift_and_scale(
    double *heads, const double *tails, Py_ssize_t count, double loc, double scale
) noexcept nogil:
    """loc + scale * (a long cell variate) to the nearest double, in place. False if no lane is left open.

    For a scale of 1e-100 to 1e100 and |loc| < 1e100. The variate is known to 2**-103 of itself, and the
    terms of `low` and their sums are rounded by under 2**-101 (|loc| + |product|) in all.
    """
    cdef Py_ssize_t i
    cdef uint64_t any_open = 0
    cdef Ball x, product, total
    cdef double low, error, lower
    for i in range(count):
        x = long_cell(Ball(heads[i], tails[i], 0.0))
        product = two_product(scale, x.high)
        total = two_sum(loc, product.high)
        low, error = total.low + (product.low + scale * x.low), TWO_M99 * (fabs(loc) + fabs(product.high))
        lower = total.high + (low - error)
        any_open |= bits_of(lower) ^ bits_of(total.high + (low + error))
        heads[i] = lower
    return any_open != 0
