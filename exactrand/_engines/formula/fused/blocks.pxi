# The instructions of the fused tier. Each is a short loop, whose turns the processor can overlap.

from libc.stdint cimport uint64_t

from exactrand._engines.formula.fused cimport pairs
from exactrand._engines.formula.fused cimport steps
from exactrand._engines.formula.fused.instructions cimport WIDEST_VECTOR, Code, FusedLoops, Linked, RowPair
from exactrand._engines.formula.fused.pairs cimport NarrowFormat
from exactrand._engines.formula.fused.steps cimport Begun, pair_result, plain_result, rounded_result
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Pair, Vector, all_lanes, as_vector, vector_abs, vector_at, vector_of, vector_to, where_equal,
)

cdef enum:
    MOST_FUSED_LANES = 512


cdef inline Pair pair_at(RowPair rows, Py_ssize_t offset, Py_ssize_t later) noexcept nogil:
    """At an offset in bytes, and so many lanes later."""
    return Pair(
        vector_at(<double *>(<char *>rows.high + (offset & rows.mask)) + later),
        vector_at(<double *>(<char *>rows.low + (offset & rows.mask)) + later),
    )


cdef inline void put_at(double *row, Py_ssize_t offset, Py_ssize_t later, Vector values) noexcept nogil:
    vector_to(<double *>(<char *>row + offset) + later, values)


cdef inline bint has_nan(Vector total) noexcept nogil:
    """Of a sum of results, which carries any NaN. Where infinities give one too, that only costs a search."""
    return not all_lanes(where_equal(total, total))


cdef inline Pair result_at(
    int code, const Linked *at, NarrowFormat to, Py_ssize_t offset, Py_ssize_t later
) noexcept nogil:
    cdef Pair a = pair_at(at.operands[0], offset, later)
    cdef Pair b = pair_at(at.operands[1], offset, later)
    cdef Pair c = pair_at(at.operands[2], offset, later)
    cdef Vector k = vector_of(at.k)
    if code >= Code.NEAREST:
        a.high = rounded_result(code, a, b, c, vector_abs(pair_at(at.operands[3], offset, later).high), k, to)
    elif code >= Code.PARAMETER:
        a = pair_result(code, a, b, c, k)
    else:
        a.high = plain_result(code, a.high, b.high, c.high, k)
    return a


cdef inline void put_result(
    int code, const Linked *at, Py_ssize_t offset, Py_ssize_t later, Pair result
) noexcept nogil:
    if Code.PARAMETER <= code < Code.NEAREST:
        put_at(at.result.low, offset, later, result.low)
    put_at(at.result.high, offset, later, result.high)


cdef inline bint each_vector(
    int code, const Linked *given, Py_ssize_t first, Py_ssize_t lanes, bint half
) noexcept nogil:
    """It is inlined for a constant code, so only one branch remains, and only the loads that it needs."""
    cdef Linked at = given[0]       # a copy, which the compiler can keep in registers
    cdef NarrowFormat to = pairs.narrow_format(half)
    cdef Py_ssize_t together = 2 if 2 * WIDTH <= WIDEST_VECTOR and not Code.EXP <= code <= Code.SIN else 1
    cdef Py_ssize_t offset = first * sizeof(double)
    cdef Py_ssize_t stop = offset + lanes * sizeof(double)
    cdef Vector total = vector_of(0)
    cdef Pair result
    while True:
        result = result_at(code, &at, to, offset, 0)
        put_result(code, &at, offset, 0, result)
        total = total + result.high
        if together == 2:
            if offset + WIDTH * <Py_ssize_t>sizeof(double) >= stop:
                break
            result = result_at(code, &at, to, offset, WIDTH)
            put_result(code, &at, offset, WIDTH, result)
            total = total + result.high
        offset += together * WIDTH * sizeof(double)
        if offset >= stop:
            break
    return code >= Code.NEAREST and has_nan(total)


cdef inline bint each_with_table(int code, const Linked *given, Py_ssize_t first, Py_ssize_t lanes) noexcept nogil:
    """All lanes take the first stage before any takes the second. It is inlined for a constant code."""
    cdef Linked at = given[0]
    cdef uint64_t indices[MOST_FUSED_LANES]
    cdef double[MOST_FUSED_LANES] highs, lows, binades
    cdef Vector k = vector_of(at.k)
    cdef Begun begun
    cdef Pair x
    cdef Bits index
    cdef Vector total = vector_of(0)
    cdef bint any_far = False
    cdef Py_ssize_t offset
    cdef Py_ssize_t i = 0
    while i < lanes:
        offset = (first + i) * sizeof(double)
        x = pair_at(at.operands[0], offset, 0)
        if code == Code.LOG_PAIR:
            begun = steps.begin_log(x, &index)
        elif code == Code.EXP_PAIR:
            begun = steps.begin_exp(x, pair_at(at.operands[1], offset, 0).high, k, &index)
        else:
            begun = steps.begin_exp_nearest(x, pair_at(at.operands[1], offset, 0).high, &index, &any_far)
        vector_to(highs + i, begun.series.high)
        vector_to(lows + i, begun.series.low)
        vector_to(binades + i, begun.binade)
        vector_to(<double *>indices + i, as_vector(index))
        i += WIDTH
    i = 0
    while i < lanes:
        offset = (first + i) * sizeof(double)
        begun.series = Pair(vector_at(highs + i), vector_at(lows + i))
        begun.binade = vector_at(binades + i)
        if code == Code.EXP_NEAREST:
            x = pair_at(at.operands[2], offset, 0)
            x.high = steps.end_exp_nearest(begun, indices + i, x, pair_at(at.operands[3], offset, 0).high, k, any_far)
            total = total + x.high
        else:
            x = steps.end_log(begun, indices + i) if code == Code.LOG_PAIR else steps.end_exp(begun, indices + i)
            put_at(at.result.low, offset, 0, x.low)
        put_at(at.result.high, offset, 0, x.high)
        i += WIDTH
    return has_nan(total)


cdef inline void each_with_sines(
    bint is_arctan, const Linked *given, Py_ssize_t first, Py_ssize_t lanes
) noexcept nogil:
    cdef Linked at = given[0]
    cdef uint64_t indices[MOST_FUSED_LANES]
    cdef double nodes[MOST_FUSED_LANES]
    cdef Pair x
    cdef Vector size
    cdef Bits index
    cdef Py_ssize_t offset
    cdef Py_ssize_t i = 0
    while i < lanes:
        x = pair_at(at.operands[0], (first + i) * sizeof(double), 0)
        vector_to(nodes + i, steps.begin_angle(<int>Code.ARCTAN_PAIR if is_arctan else at.code, x, &index))
        vector_to(<double *>indices + i, as_vector(index))
        i += WIDTH
    i = 0
    while i < lanes:
        offset = (first + i) * sizeof(double)
        x = pair_at(at.operands[0], offset, 0)
        size = pair_at(at.operands[1], offset, 0).high
        x = steps.end_angle(is_arctan, x, size, vector_of(at.k), vector_at(nodes + i), indices + i)
        put_at(at.result.high, offset, 0, x.high)
        put_at(at.result.low, offset, 0, x.low)
        i += WIDTH


cdef bint run_fused(
    const Linked *instructions, Py_ssize_t count, Py_ssize_t first, Py_ssize_t lanes, bint half
) noexcept nogil:
    cdef const Linked *at
    cdef bint any_open = False
    for at in instructions[:count]:
        if at.code == Code.ADD:
            each_vector(Code.ADD, at, first, lanes, half)
        elif at.code == Code.SUBTRACT:
            each_vector(Code.SUBTRACT, at, first, lanes, half)
        elif at.code == Code.MULTIPLY:
            each_vector(Code.MULTIPLY, at, first, lanes, half)
        elif at.code == Code.DIVIDE:
            each_vector(Code.DIVIDE, at, first, lanes, half)
        elif at.code == Code.SQRT:
            each_vector(Code.SQRT, at, first, lanes, half)
        elif at.code == Code.EXP:
            each_vector(Code.EXP, at, first, lanes, half)
        elif at.code == Code.EXPM1:
            each_vector(Code.EXPM1, at, first, lanes, half)
        elif at.code == Code.LOG:
            each_vector(Code.LOG, at, first, lanes, half)
        elif at.code == Code.LOG1P:
            each_vector(Code.LOG1P, at, first, lanes, half)
        elif at.code == Code.SIN:
            each_vector(Code.SIN, at, first, lanes, half)
        elif at.code == Code.SIZES:
            each_vector(Code.SIZES, at, first, lanes, half)
        elif at.code == Code.GUARD:
            each_vector(Code.GUARD, at, first, lanes, half)
        elif at.code == Code.BLEND:
            each_vector(Code.BLEND, at, first, lanes, half)
        elif at.code == Code.AFFINE_SIZE:
            each_vector(Code.AFFINE_SIZE, at, first, lanes, half)
        elif at.code == Code.ABSOLUTE:
            each_vector(Code.ABSOLUTE, at, first, lanes, half)
        elif at.code == Code.MARGIN:
            each_vector(Code.MARGIN, at, first, lanes, half)
        elif at.code == Code.PARAMETER:
            each_vector(Code.PARAMETER, at, first, lanes, half)
        elif at.code == Code.FLOOR:
            each_vector(Code.FLOOR, at, first, lanes, half)
        elif at.code == Code.ADD_PAIRS:
            each_vector(Code.ADD_PAIRS, at, first, lanes, half)
        elif at.code == Code.SUBTRACT_PAIRS:
            each_vector(Code.SUBTRACT_PAIRS, at, first, lanes, half)
        elif at.code == Code.MULTIPLY_PAIRS:
            each_vector(Code.MULTIPLY_PAIRS, at, first, lanes, half)
        elif at.code == Code.DIVIDE_PAIRS:
            each_vector(Code.DIVIDE_PAIRS, at, first, lanes, half)
        elif at.code == Code.SQRT_PAIR:
            each_vector(Code.SQRT_PAIR, at, first, lanes, half)
        elif at.code == Code.NORMALISE:
            each_vector(Code.NORMALISE, at, first, lanes, half)
        elif at.code == Code.AFFINE:
            each_vector(Code.AFFINE, at, first, lanes, half)
        elif at.code == Code.CUBE:
            each_vector(Code.CUBE, at, first, lanes, half)
        elif at.code == Code.ABSOLUTE_PAIR:
            each_vector(Code.ABSOLUTE_PAIR, at, first, lanes, half)
        elif at.code == Code.LESS_TURNS:
            each_vector(Code.LESS_TURNS, at, first, lanes, half)
        elif at.code == Code.EXPM1_NEAR:
            each_vector(Code.EXPM1_NEAR, at, first, lanes, half)
        elif at.code == Code.LOG1P_NEAR:
            each_vector(Code.LOG1P_NEAR, at, first, lanes, half)
        elif at.code == Code.SIZE_NEAR:
            each_vector(Code.SIZE_NEAR, at, first, lanes, half)
        elif at.code == Code.SIN_PAIR or at.code == Code.COS_PAIR:
            each_with_sines(False, at, first, lanes)
        elif at.code == Code.ARCTAN_PAIR:
            each_with_sines(True, at, first, lanes)
        elif at.code == Code.EXP_PAIR:
            each_with_table(Code.EXP_PAIR, at, first, lanes)
        elif at.code == Code.LOG_PAIR:
            each_with_table(Code.LOG_PAIR, at, first, lanes)
        elif at.code == Code.NEAREST:
            any_open |= each_vector(Code.NEAREST, at, first, lanes, half)
        elif at.code == Code.DOWN:
            any_open |= each_vector(Code.DOWN, at, first, lanes, half)
        elif at.code == Code.NARROW_NEAREST:
            any_open |= each_vector(Code.NARROW_NEAREST, at, first, lanes, half)
        elif at.code == Code.NARROW_DOWN:
            any_open |= each_vector(Code.NARROW_DOWN, at, first, lanes, half)
        elif at.code == Code.WHOLE:
            any_open |= each_vector(Code.WHOLE, at, first, lanes, half)
        elif at.code == Code.PRODUCT_NEAREST:
            any_open |= each_vector(Code.PRODUCT_NEAREST, at, first, lanes, half)
        elif at.code == Code.AFFINE_NEAREST:
            any_open |= each_vector(Code.AFFINE_NEAREST, at, first, lanes, half)
        elif at.code == Code.AFFINE_DOWN:
            any_open |= each_vector(Code.AFFINE_DOWN, at, first, lanes, half)
        elif at.code == Code.EXP_NEAREST:
            any_open |= each_with_table(Code.EXP_NEAREST, at, first, lanes)
    return any_open


cdef FusedLoops fused_loops = FusedLoops(run_fused)
offer("fused", &fused_loops)
