# The steps of the tier of balls, on blocks. They build on simd/balls.pxi.

from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast cimport scaled
from exactrand._arithmetic.fast cimport scaled_functions
from exactrand._arithmetic.fast.constants cimport ANGLES, QUARTER_TURN
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._arithmetic.fast.scaled cimport Scaled
from exactrand._engines.cells.draw cimport long_cell_ball, short_cell_ball
from exactrand._engines.formula.balls.steps cimport MOST_BALL_STRIDE, BallKernel, BallLoops, Step


cdef extern from *:
    const double MOST_FLAT "400.0"          # a power that leaves each field of a ball a normal double
    const double MOST_LEFT_OVER "4096.0"    # with a power past this, all round alike


ctypedef Scaled (*Unary)(Scaled) noexcept nogil
ctypedef Scaled (*Binary)(Scaled, Scaled) noexcept nogil


cdef struct Operands:
    double *result
    const double *a
    const double *b
    const double *c
    Py_ssize_t stride, lanes


cdef inline void each_lane(
    Unary unary, Binary binary, Operands x, Unshared high, Unshared low, Unshared radius, Unshared power
) noexcept nogil:
    """It is inlined with constant arguments, so only one of its branches remains."""
    cdef Py_ssize_t i
    cdef Scaled a, result
    for i in range(x.lanes):
        a = scaled.load(x.a, x.stride, i)
        if unary != NULL:
            result = unary(a)
        elif binary != NULL:
            result = binary(a, scaled.load(x.b, x.stride, i))
        else:
            result = scaled.branch(a, scaled.load(x.b, x.stride, i), scaled.load(x.c, x.stride, i))
        set_lane(high, low, radius, i, result.ball)
        power[i] = result.power


cdef inline void apply(Unary unary, Binary binary, Operands x) noexcept nogil:
    each_lane(unary, binary, x, x.result, x.result + x.stride, x.result + 2 * x.stride, x.result + 3 * x.stride)


cdef inline bint are_plain(Operands x) noexcept nogil:
    cdef Py_ssize_t i
    cdef int64_t all_plain = 1
    for i in range(x.lanes):
        all_plain &= scaled.is_plain(scaled.load(x.a, x.stride, i)) & scaled.is_plain(scaled.load(x.b, x.stride, i))
    return all_plain


cdef inline void each_exp(Operands x, Unshared high, Unshared low, Unshared radius, Unshared power) noexcept nogil:
    cdef double[4][MOST_BALL_STRIDE] rests, exps
    cdef double binades[MOST_BALL_STRIDE]
    cdef Py_ssize_t i
    cdef Ball rest
    cdef Scaled result
    for i in range(x.lanes):
        rest = scaled_functions.exp_remainder(scaled.load(x.a, x.stride, i), binades + i)
        set_lane(rests[0], rests[1], rests[2], i, rest)
    split_exps(exps[0], rests[0], MOST_BALL_STRIDE, x.lanes)
    for i in range(x.lanes):
        result = Scaled(Ball(exps[0][i], exps[1][i], exps[2][i]), exps[3][i])
        result = scaled_functions.exp(scaled.load(x.a, x.stride, i), result, binades[i])
        set_lane(high, low, radius, i, result.ball)
        power[i] = result.power


cdef inline void each_log(
    bint plus_one, Operands x, Unshared high, Unshared low, Unshared radius, Unshared power
) noexcept nogil:
    """With `plus_one`, b is 1 + a. Else it is a."""
    cdef double[3] ln2 = constants.ln2
    cdef Py_ssize_t i
    cdef Scaled b, result
    for i in range(x.lanes):
        high[i] = from_bits(ball_functions.log_index(scaled_functions.log_mantissa(scaled.load(x.b, x.stride, i))))
    fetch_entries(constants.logs[0], x.lanes, high, low)
    for i in range(x.lanes):
        b = scaled.load(x.b, x.stride, i)
        if plus_one:
            result = scaled_functions.log1p(scaled.load(x.a, x.stride, i), b, Ball(high[i], low[i], 0.0), ln2)
        else:
            result = scaled_functions.log(b, Ball(high[i], low[i], 0.0), ln2)
        set_lane(high, low, radius, i, result.ball)
        power[i] = result.power


cdef inline void each_angle(
    bint is_arctan, bint is_cosine, Operands x, Unshared high, Unshared low, Unshared radius, Unshared power
) noexcept nogil:
    """The result's rows first hold the entries: the sine and the cosine of the node."""
    cdef Py_ssize_t i
    cdef int64_t steps
    cdef Scaled a, result
    cdef Ball sine, cosine
    for i in range(x.lanes):
        a = scaled.load(x.a, x.stride, i)
        if is_arctan:
            scaled_functions.arctan_node(a, &steps)
        else:
            scaled_functions.sine_node(a, &steps)
        high[i] = radius[i] = from_bits((steps + is_cosine * QUARTER_TURN) & (ANGLES - 1))
    fetch_entries(constants.sines[0], x.lanes, high, low)
    fetch_entries(constants.sines[<int>QUARTER_TURN], x.lanes, radius, power)
    for i in range(x.lanes):
        a = scaled.load(x.a, x.stride, i)
        sine = ball_functions.sine_entry(high[i], low[i])
        cosine = ball_functions.sine_entry(radius[i], power[i])
        if is_arctan:
            result = scaled_functions.arctan(a, sine, cosine)
        else:
            result = scaled_functions.turned_sine(a, sine, cosine)
        set_lane(high, low, radius, i, result.ball)
        power[i] = result.power


cdef inline Scaled plus_one(Scaled a) noexcept nogil:
    return scaled.add(scaled.one(), a)


cdef inline Scaled from_parameter(Scaled raw) noexcept nogil:
    return scaled.parameter(raw.ball.high, raw.ball.low)


cdef inline Scaled from_ball(Scaled raw) noexcept nogil:
    return scaled.tidy(raw.ball, 0.0)


cdef inline void each_decoded(
    int kernel, Operands x, Unshared high, Unshared low, Unshared radius, Unshared power
) noexcept nogil:
    """A uniform or a cell is ordinary, and each of its fields is 0 or over 2**-110 of its size."""
    cdef bint is_uniform = kernel == BallKernel.ONE_WORD or kernel == BallKernel.TWO_WORDS
    cdef double of_a_uniform = power_of_two(-63 if kernel == BallKernel.ONE_WORD else -103)
    cdef bint is_short = kernel == BallKernel.CELL
    cdef Py_ssize_t i
    cdef Ball raw
    cdef Scaled result
    for i in range(x.lanes):
        raw = load(x.a, x.stride, i)
        result.ball = ball.either(is_short, short_cell_ball(raw.high), long_cell_ball(raw.high, raw.low))
        raw.radius = of_a_uniform
        result = scaled.in_first_binade(ball.either(is_uniform, raw, result.ball), 0.0)
        set_lane(high, low, radius, i, result.ball)
        power[i] = result.power


cdef void run_function(int kernel, Operands x) noexcept nogil:
    """Three of them come in two parts, with a register of their own between."""
    cdef double room[4 * MOST_BALL_STRIDE]
    cdef double *between = room
    cdef Operands first = Operands(between, x.a, NULL, NULL, x.stride, x.lanes)
    cdef Operands second = Operands(x.result, x.a, between, NULL, x.stride, x.lanes)
    cdef double *high = between if kernel == BallKernel.EXPM1 or kernel == BallKernel.SIN else x.result
    cdef double *low = high + x.stride
    cdef double *radius = low + x.stride
    cdef double *power = radius + x.stride
    if kernel == BallKernel.EXP or kernel == BallKernel.EXPM1:
        each_exp(x, high, low, radius, power)
        if kernel == BallKernel.EXPM1:
            apply(NULL, scaled_functions.expm1, second)
    elif kernel == BallKernel.LOG:
        x.b = x.a
        each_log(False, x, high, low, radius, power)
    elif kernel == BallKernel.LOG1P:
        apply(plus_one, NULL, first)
        each_log(True, second, high, low, radius, power)
    elif kernel == BallKernel.ARCTAN:
        each_angle(True, False, x, high, low, radius, power)
    else:
        each_angle(False, kernel == BallKernel.COS, x, high, low, radius, power)
        if kernel == BallKernel.SIN:
            apply(NULL, scaled_functions.like_x_near_zero, second)


cdef void run_step(int kernel, Operands x) noexcept nogil:
    if kernel == BallKernel.ADD:
        apply(NULL, scaled.add, x)
    elif kernel == BallKernel.SUBTRACT:
        apply(NULL, scaled.subtract, x)
    elif kernel == BallKernel.EXCESS:
        apply(NULL, scaled.excess, x)
    elif kernel == BallKernel.MULTIPLY and are_plain(x):
        apply(NULL, scaled.multiply_plain, x)
    elif kernel == BallKernel.MULTIPLY:
        apply(NULL, scaled.multiply, x)
    elif kernel == BallKernel.MULTIPLY_FREELY:
        apply(NULL, scaled.multiply_freely, x)
    elif kernel == BallKernel.DIVIDE:
        apply(NULL, scaled.divide, x)
    elif kernel == BallKernel.MAXIMUM:
        apply(NULL, scaled.maximum, x)
    elif kernel == BallKernel.LESS_TURNS:
        apply(NULL, scaled_functions.less_turns, x)
    elif kernel == BallKernel.BRANCH:
        apply(NULL, NULL, x)
    elif kernel == BallKernel.NEGATIVE:
        apply(scaled.negative, NULL, x)
    elif kernel == BallKernel.ABSOLUTE:
        apply(scaled.absolute, NULL, x)
    elif kernel == BallKernel.INVERSE_SIZE:
        apply(scaled.inverse_size, NULL, x)
    elif kernel == BallKernel.SQRT:
        apply(scaled.sqrt, NULL, x)
    elif kernel == BallKernel.FLOOR:
        apply(scaled.floor, NULL, x)
    elif kernel == BallKernel.FRACTION:
        apply(scaled.fraction, NULL, x)
    elif kernel == BallKernel.PARAMETER:
        apply(from_parameter, NULL, x)
    elif kernel == BallKernel.BALL:
        apply(from_ball, NULL, x)
    elif kernel >= BallKernel.ONE_WORD:
        each_decoded(kernel, x, x.result, x.result + x.stride, x.result + 2 * x.stride, x.result + 3 * x.stride)
    else:
        run_function(kernel, x)


cdef void run_steps(
    const Step *steps, Py_ssize_t count, double *registers, Py_ssize_t stride, Py_ssize_t lanes
) noexcept nogil:
    cdef Py_ssize_t i, size = 4 * stride
    cdef Operands x
    x.stride, x.lanes = stride, lanes
    for i in range(count):
        x.result, x.a = registers + size * steps[i].result, registers + size * steps[i].a
        x.b, x.c = registers + size * steps[i].b, registers + size * steps[i].c
        run_step(steps[i].kernel, x)


cdef void judge_block(const double *reals, Py_ssize_t stride, Py_ssize_t lanes, double *kept) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball a
    cdef double later
    for i in range(lanes):
        a, later = load(reals, stride, i), kept[i]
        kept[i] = later if ball.is_positive(a) else 0.0 if ball.is_not_positive(a) else NAN


cdef inline bint flatten_each(
    const double *reals, Py_ssize_t stride, Py_ssize_t lanes, bint is_whole,
    Unshared high, Unshared low, Unshared radius, Unshared power,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Scaled a
    cdef double taken
    cdef int64_t any_left = 0
    for i in range(lanes):
        a = scaled.load(reals, stride, i)
        taken = scaled.within(a.power, MOST_FLAT) if is_whole | (fabs(a.power) <= MOST_FLAT) else 0.0
        set_lane(high, low, radius, i, scaled.times_two_to(a.ball, taken))
        power[i] = scaled.within(a.power - taken, MOST_LEFT_OVER) if a.power > -INFINITY else 0.0
        any_left |= power[i] != 0
    return any_left != 0


cdef bint flatten(const double *reals, Py_ssize_t stride, Py_ssize_t lanes, bint is_whole, double *flat) noexcept nogil:
    return flatten_each(reals, stride, lanes, is_whole, flat, flat + stride, flat + 2 * stride, flat + 3 * stride)


cdef BallLoops ball_loops = BallLoops(run_steps, judge_block, flatten)
offer("balls", &ball_loops)
