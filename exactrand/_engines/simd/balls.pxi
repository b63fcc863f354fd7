# Ball arithmetic on blocks. Radii may differ between builds; results cannot.

from libc.math cimport NAN
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast cimport ball_functions
from exactrand._arithmetic.fast.ball cimport Ball, load
from exactrand._arithmetic.fast.constants cimport constants
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._engines.cells.draw cimport long_cell_ball, short_cell_ball
from exactrand._engines.simd.balls cimport BallLoops, Step
from exactrand._engines.simd.operations cimport Operation
from exactrand._source.platform cimport bits_of, from_bits


cdef inline Ball one_word(Ball raw) noexcept nogil:
    return Ball(raw.high, raw.low, power_of_two(-63))


cdef inline Ball two_words(Ball raw) noexcept nogil:
    return Ball(raw.high, raw.low, power_of_two(-103))


cdef inline Ball cell(Ball raw) noexcept nogil:
    return short_cell_ball(raw.high)


cdef inline Ball long_cell(Ball raw) noexcept nogil:
    return long_cell_ball(raw.high, raw.low)


ctypedef Ball (*Unary)(Ball) noexcept nogil
ctypedef Ball (*Binary)(Ball, Ball) noexcept nogil


cdef struct Operands:
    double *result
    const double *a
    const double *b
    const double *c
    Py_ssize_t stride, lanes


cdef inline void set_lane(double *high, double *low, double *radius, Py_ssize_t i, Ball a) noexcept nogil:
    high[i] = a.high
    low[i] = a.low
    radius[i] = a.radius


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
        set_lane(high, low, radius, i, result)


cdef inline void apply(Unary unary, Binary binary, Operands x) noexcept nogil:
    each_lane(unary, binary, x, x.result, x.result + x.stride, x.result + 2 * x.stride)


cdef inline void fetch_entries(const double *pairs, Py_ssize_t lanes, double *high, double *low) noexcept nogil:
    """`high` has the indices. `volatile` keeps the loads scalar, as gathers can be slow."""
    cdef Py_ssize_t i
    cdef uint64_t index
    for i in range(lanes):
        index = bits_of(high[i])
        (<volatile double *>high)[i] = pairs[2 * index]
        (<volatile double *>low)[i] = pairs[2 * index + 1]


cdef enum:
    MOST_EXPS = 256     # at a time, so that their scratch fits the stack of a small thread


cdef inline void some_exps(
    bint split, double offset, Operands x, Unshared high, Unshared low, Unshared radius
) noexcept nogil:
    cdef double[MOST_EXPS] nodes, tails, entry_high, entry_low
    cdef double[3] ln2 = constants.ln2
    cdef Py_ssize_t i
    cdef int64_t unused
    cdef Ball a
    for i in range(x.lanes):
        a = load(x.a, x.stride, i)
        a = ball_functions.near_exponent(a) if split else ball_functions.moderate_exponent(a)
        set_lane(high, low, radius, i, ball_functions.reduce_exp(a, ln2, nodes + i))
    for i in range(x.lanes):
        tails[i] = ball_functions.exp_tail(high[i])
        entry_high[i] = from_bits(ball_functions.exp_index(nodes[i]))
    fetch_entries(constants.exps[0], x.lanes, entry_high, entry_low)
    for i in range(x.lanes):
        set_lane(high, low, radius, i, ball_functions.small_expm1(Ball(high[i], low[i], radius[i]), tails[i]))
    for i in range(x.lanes):
        a = ball_functions.exp_entry(entry_high[i], entry_low[i])
        set_lane(high, low, radius, i, ball.multiply(a, Ball(high[i], low[i], radius[i])))
    for i in range(x.lanes if split else 0):
        a = ball_functions.exp_entry(entry_high[i], entry_low[i])
        set_lane(high, low, radius, i, ball.add(a, Ball(high[i], low[i], radius[i])))
    for i in range(x.lanes if split else 0):
        x.result[3 * x.stride + i] = ball_functions.exp_power(nodes[i], &unused)
    for i in range(0 if split else x.lanes):
        a = ball_functions.exp_entry(entry_high[i], entry_low[i])
        a = ball_functions.exp_plus(load(x.a, x.stride, i), a, Ball(high[i], low[i], radius[i]), nodes[i], offset)
        set_lane(high, low, radius, i, a)


cdef inline void each_exp(bint split, double offset, Operands x) noexcept nogil:
    cdef Py_ssize_t left = x.lanes
    while left > 0:
        x.lanes = min(left, <Py_ssize_t>MOST_EXPS)
        some_exps(split, offset, x, x.result, x.result + x.stride, x.result + 2 * x.stride)
        x.a += x.lanes
        x.result += x.lanes
        left -= x.lanes


cdef inline void each_log(bint plus_one, Operands x, Unshared high, Unshared low, Unshared radius) noexcept nogil:
    cdef double[3] ln2 = constants.ln2
    cdef Py_ssize_t i
    cdef Ball a, entry
    for i in range(x.lanes):
        a = load(x.a, x.stride, i)
        high[i] = from_bits(ball_functions.log_index(ball.add(ball.point(1.0), a) if plus_one else a))
    fetch_entries(constants.logs[0], x.lanes, high, low)
    for i in range(x.lanes):
        a = load(x.a, x.stride, i)
        entry = Ball(high[i], low[i], 0.0)
        a = ball_functions.log1p(a, entry, ln2) if plus_one else ball_functions.log(a, entry, ln2)
        set_lane(high, low, radius, i, a)


cdef void run_step(int operation, Operands x) noexcept nogil:
    cdef double *high = x.result
    cdef double *low = high + x.stride
    cdef double *radius = low + x.stride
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
    elif operation == Operation.CUBE:
        apply(ball.cube, NULL, x)
    elif operation == Operation.SQRT:
        apply(ball.sqrt, NULL, x)
    elif operation == Operation.FLOOR:
        apply(ball.floor, NULL, x)
    elif operation == Operation.FRACTION:
        apply(ball.fraction, NULL, x)
    elif operation == Operation.EXP or operation == Operation.EXPM1:
        each_exp(False, -1.0 if operation == Operation.EXPM1 else 0.0, x)
    elif operation == Operation.LOG:
        each_log(False, x, high, low, radius)
    elif operation == Operation.LOG1P:
        each_log(True, x, high, low, radius)
    elif operation == Operation.SIN:
        apply(ball_functions.sin, NULL, x)
    elif operation == Operation.SPLIT_EXP:
        each_exp(True, 0.0, x)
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


cdef void judge_block(const double *balls, Py_ssize_t stride, Py_ssize_t lanes, double *kept) noexcept nogil:
    """Put a condition before those that `kept` stands for: 1 if all hold, 0 if one fails, NaN if that is open."""
    cdef Py_ssize_t i
    cdef Ball a
    cdef double later
    for i in range(lanes):
        a, later = load(balls, stride, i), kept[i]
        kept[i] = later if ball.is_positive(a) else 0.0 if ball.is_not_positive(a) else NAN


cdef BallLoops ball_loops = BallLoops(run, judge_block)
offer("balls", &ball_loops)
