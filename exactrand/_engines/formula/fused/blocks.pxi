# The instructions of the fused tier. Each is a short loop, whose turns the processor can overlap.

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.constants cimport ANGLES, EXP_ENTRIES, QUARTER_TURN, constants
from exactrand._engines.formula.fused cimport angles
from exactrand._engines.formula.fused cimport functions
from exactrand._engines.formula.fused cimport pairs
from exactrand._engines.formula.fused.instructions cimport WIDEST_VECTOR, Code, FusedLoops, Linked, RowPair
from exactrand._engines.formula.fused.pairs cimport NarrowFormat
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Pair, Vector, all_lanes, as_bits, as_vector, blend, exact_sum, lanes_of, look_up_pairs, nan_unless,
    vector_abs, vector_at, vector_of, vector_sqrt, vector_to, where_at_most, where_equal, where_less,
)

cdef enum:
    MOST_FUSED_LANES = 256


cdef extern from *:
    # A factor of exp is 0 or within 2**±920, in a lane that can be rounded.
    const double NEAR_EXP "64.0"                # their product is then a normal double
    const double FARTHEST_EXP "1400.0"          # and here it is beyond 2**±1090
    const double MOST_NEAR_SIZE "600.0"         # of an exponent whose low part is under 2**-39 as it comes
    const double MOST_EXPONENT_SIZE "0x1p20"    # as in estimates.py


cdef inline Pair pair_at(RowPair rows, Py_ssize_t offset, Py_ssize_t later) noexcept nogil:
    """At an offset in bytes, and so many lanes later."""
    return Pair(
        vector_at(<double *>(<char *>rows.high + (offset & rows.mask)) + later),
        vector_at(<double *>(<char *>rows.low + (offset & rows.mask)) + later),
    )


cdef inline void put_at(double *row, Py_ssize_t offset, Py_ssize_t later, Vector values) noexcept nogil:
    vector_to(<double *>(<char *>row + offset) + later, values)


cdef inline Vector plain_result(int code, Vector a, Vector b, Vector c, Vector k) noexcept nogil:
    cdef Vector quotient
    if code == Code.ADD:
        return a + b
    if code == Code.SUBTRACT:
        return a - b
    if code == Code.MULTIPLY:
        return a * b
    if code == Code.DIVIDE:
        quotient = a / b
        return quotient + (quotient - quotient)     # NaN in place of inf
    if code == Code.SQRT:
        return vector_sqrt(a)
    if code == Code.EXP or code == Code.EXPM1:
        return nan_unless(where_at_most(vector_abs(b), k), functions.plain_exp(a, -1.0 if code == Code.EXPM1 else 0.0))
    if code == Code.LOG:
        return functions.plain_log(Pair(a, vector_of(0)))
    if code == Code.LOG1P:
        return functions.plain_log(exact_sum(vector_of(1), a))
    if code == Code.SIN:
        return angles.plain_sin(a)
    if code == Code.SIZES:
        return vector_abs(a) + vector_abs(b)
    if code == Code.GUARD:
        return nan_unless(where_at_most(vector_abs(b), k * vector_abs(c)), a)
    if code == Code.AFFINE_SIZE:
        return vector_abs(a) + vector_abs(b * c)
    if code == Code.ABSOLUTE:
        return nan_unless(where_at_most(vector_abs(b), k * vector_abs(a)), vector_abs(a))
    if code == Code.MARGIN:
        return blend(where_at_most(vector_abs(b), k * vector_abs(a)), vector_of(0), vector_abs(b))
    return nan_unless(where_equal(a, a), blend(where_less(vector_of(0), a), b, c))


cdef inline Pair near_zero(int code, Pair x, Vector size, Pair elsewhere, Vector k) noexcept nogil:
    cdef Bits is_near = functions.is_near_zero(x.high, size)
    cdef Pair near
    if code == Code.SIZE_NEAR:
        size = blend(is_near, functions.size_near_zero(x.high, size), vector_abs(elsewhere.high) + k)
        return Pair(size, vector_of(0))
    if code == Code.EXPM1_NEAR:
        near = functions.series_near_zero(x, 0.5, functions.expm1_tail(x.high))
        elsewhere = pairs.add_pairs(elsewhere, Pair(vector_of(-1), vector_of(0)))
    else:
        near = functions.series_near_zero(x, -0.5, functions.log1p_tail(x.high))
    return Pair(blend(is_near, near.high, elsewhere.high), blend(is_near, near.low, elsewhere.low))


cdef inline Pair pair_result(int code, Pair a, Pair b, Pair c, Vector k) noexcept nogil:
    cdef Vector size = vector_abs(a.high)
    cdef Bits in_range
    if code == Code.PARAMETER:
        in_range = where_at_most(size, k) & where_at_most(vector_of(1), k * size)
        return Pair(nan_unless(in_range | where_equal(size, vector_of(0)), a.high), vector_of(0))
    if code == Code.FLOOR:
        return Pair(pairs.floor_within(a.high, vector_abs(b.high), k * vector_abs(b.high)), vector_of(0))
    if code == Code.ADD_PAIRS:
        return pairs.add_pairs(a, b)
    if code == Code.SUBTRACT_PAIRS:
        return pairs.add_pairs(a, Pair(-b.high, -b.low))
    if code == Code.MULTIPLY_PAIRS:
        return pairs.multiply_pairs(a, b)
    if code == Code.DIVIDE_PAIRS:
        a = pairs.divide_pairs(a, b)
        return Pair(a.high + (a.high - a.high), a.low)
    if code == Code.SQRT_PAIR:
        return pairs.sqrt_pair(a)
    if code == Code.AFFINE:
        return pairs.add_pairs(a, pairs.multiply_pairs(b, c))
    if code == Code.LESS_TURNS:
        return angles.less_turns(a.high, b.high)
    a = exact_sum(a.high, a.low)
    if code == Code.NORMALISE:
        return a
    if Code.EXPM1_NEAR <= code <= Code.SIZE_NEAR:
        return near_zero(code, a, b.high, c, k)
    a = pairs.absolute_pair(a)
    a.high = nan_unless(where_at_most(vector_abs(b.high), k * a.high), a.high)
    return pairs.cube_pair(a) if code == Code.CUBE else a


cdef inline Vector rounded_result(
    int code, Pair a, Pair b, Pair c, Vector size, Vector k, NarrowFormat to
) noexcept nogil:
    if code >= Code.PRODUCT_NEAREST:
        a = pair_result(Code.MULTIPLY_PAIRS if code == Code.PRODUCT_NEAREST else Code.AFFINE, a, b, c, k)
    if code == Code.PRODUCT_NEAREST:    # a product is its own size, whose sign does not matter to a pair of ends
        return pairs.nearest_within(a, k * a.high)
    if code == Code.NEAREST or code == Code.AFFINE_NEAREST:
        return pairs.nearest_within(a, k * size)
    if code == Code.DOWN or code == Code.AFFINE_DOWN:
        return pairs.down_within(a, k * size)
    if code == Code.WHOLE:
        return pairs.whole_within(a.high, size, k * size)
    return pairs.narrow_within(a.high, k * size, to, code == Code.NARROW_DOWN)


cdef inline Bits one_vector(
    int code, const Linked *at, NarrowFormat to, Py_ssize_t offset, Py_ssize_t later
) noexcept nogil:
    """Returns the lanes that are not open."""
    cdef Pair a = pair_at(at.operands[0], offset, later)
    cdef Pair b = pair_at(at.operands[1], offset, later)
    cdef Pair c = pair_at(at.operands[2], offset, later)
    cdef Vector k = vector_of(at.k)
    cdef Pair result
    if code >= Code.NEAREST:
        result.high = rounded_result(code, a, b, c, vector_abs(pair_at(at.operands[3], offset, later).high), k, to)
    elif code >= Code.PARAMETER:
        result = pair_result(code, a, b, c, k)
        put_at(at.result.low, offset, later, result.low)
    else:
        result.high = plain_result(code, a.high, b.high, c.high, k)
    put_at(at.result.high, offset, later, result.high)
    return where_equal(result.high, result.high) if code >= Code.NEAREST else ~lanes_of(0)


cdef inline bint each_vector(
    int code, const Linked *given, Py_ssize_t first, Py_ssize_t lanes, bint half
) noexcept nogil:
    """It is inlined for a constant code, so only one branch remains, and only the loads that it needs."""
    cdef Linked at = given[0]       # a copy, which the compiler can keep in registers
    cdef NarrowFormat to = pairs.narrow_format(half)
    cdef Py_ssize_t together = 2 if 2 * WIDTH <= WIDEST_VECTOR and not Code.EXP <= code <= Code.SIN else 1
    cdef Py_ssize_t offset = first * sizeof(double)
    cdef Py_ssize_t stop = offset + lanes * sizeof(double)
    cdef Bits closed = ~lanes_of(0)
    while True:
        closed = closed & one_vector(code, &at, to, offset, 0)
        if together == 2:
            if offset + WIDTH * <Py_ssize_t>sizeof(double) >= stop:
                break
            closed = closed & one_vector(code, &at, to, offset, WIDTH)
        offset += together * WIDTH * sizeof(double)
        if offset >= stop:
            break
    return not all_lanes(closed)


cdef inline void each_with_table(bint is_exp, const Linked *given, Py_ssize_t first, Py_ssize_t lanes) noexcept nogil:
    """The first stage leaves its series in the result's rows."""
    cdef Linked at = given[0]
    cdef const double *table = &constants.exps[0][0] if is_exp else &constants.logs[0][0]
    cdef double *highs = at.result.high + first
    cdef double *lows = at.result.low + first
    cdef uint64_t indices[MOST_FUSED_LANES]
    cdef double binades[MOST_FUSED_LANES]
    cdef Pair result, entry
    cdef Vector binade, size, scale
    cdef Bits index
    cdef Py_ssize_t offset
    cdef Py_ssize_t i = 0
    while i < lanes:
        offset = (first + i) * sizeof(double)
        if is_exp:
            result = functions.exp_pair_series(pair_at(at.operands[0], offset, 0), &index)
            size = vector_abs(pair_at(at.operands[1], offset, 0).high)
            result.high = nan_unless(where_at_most(size, vector_of(at.k)), result.high)
            binade = as_vector(index)
            index = index & lanes_of(EXP_ENTRIES - 1)
        else:
            result = functions.log_pair_series(pair_at(at.operands[0], offset, 0), &binade, &index)
        vector_to(highs + i, result.high)
        vector_to(lows + i, result.low)
        vector_to(binades + i, binade)
        vector_to(<double *>indices + i, as_vector(index))
        i += WIDTH
    i = 0
    while i < lanes:
        look_up_pairs(table, indices + i, &entry.high, &entry.low)
        result = Pair(vector_at(highs + i), vector_at(lows + i))
        if is_exp:
            result = functions.exp_pair_mantissa(result, entry)
            scale = functions.exp_scale(as_bits(vector_at(binades + i)))
            result = Pair(result.high * scale, result.low * scale)
        else:
            result = functions.log_pair_result(result, entry, vector_at(binades + i))
        vector_to(highs + i, result.high)
        vector_to(lows + i, result.low)
        i += WIDTH


cdef inline Pair within_reach(Pair x, Vector size) noexcept nogil:
    """An exponent past FARTHEST_EXP is taken as that. With any factor, both give the same 0 or inf."""
    x = exact_sum(x.high, x.low)
    cdef Bits is_near = where_at_most(vector_abs(x.high), vector_of(FARTHEST_EXP))
    cdef Vector far = blend(where_less(x.high, vector_of(0)), vector_of(-FARTHEST_EXP), vector_of(FARTHEST_EXP))
    cdef Bits is_known = where_at_most(size, vector_of(MOST_EXPONENT_SIZE)) & where_equal(x.high, x.high)
    return Pair(nan_unless(is_known, blend(is_near, x.high, far)), blend(is_near, x.low, vector_of(0)))


cdef inline bint each_exp_nearest(const Linked *given, Py_ssize_t first, Py_ssize_t lanes) noexcept nogil:
    """The power of two is put in after the rounding. A vector whose exponents are all small skips the care for that."""
    cdef Linked at = given[0]
    cdef uint64_t indices[MOST_FUSED_LANES]
    cdef double[MOST_FUSED_LANES] highs, lows, steps
    cdef Pair x, entry
    cdef Vector size, rounded
    cdef Bits index, is_near
    cdef Bits closed = ~lanes_of(0)
    cdef bint any_far = False
    cdef Py_ssize_t offset
    cdef Py_ssize_t i = 0
    while i < lanes:
        offset = (first + i) * sizeof(double)
        x = pair_at(at.operands[0], offset, 0)
        size = vector_abs(pair_at(at.operands[1], offset, 0).high)
        is_near = where_at_most(vector_abs(x.high), vector_of(NEAR_EXP))
        if not all_lanes(is_near & where_at_most(size, vector_of(MOST_NEAR_SIZE))):
            x = within_reach(x, size)
            any_far = True
        x = functions.exp_pair_series(x, &index)
        vector_to(highs + i, x.high)
        vector_to(lows + i, x.low)
        vector_to(steps + i, as_vector(index))
        vector_to(<double *>indices + i, as_vector(index & lanes_of(EXP_ENTRIES - 1)))
        i += WIDTH
    i = 0
    while i < lanes:
        offset = (first + i) * sizeof(double)
        look_up_pairs(constants.exps[0], indices + i, &entry.high, &entry.low)
        x = functions.exp_pair_mantissa(Pair(vector_at(highs + i), vector_at(lows + i)), entry)
        size = vector_abs(pair_at(at.operands[3], offset, 0).high) * x.high
        x = pairs.multiply_pairs(pair_at(at.operands[2], offset, 0), x)
        rounded = pairs.nearest_within(x, vector_of(at.k) * size)
        index = as_bits(vector_at(steps + i))
        rounded = functions.scaled_far(rounded, index) if any_far else rounded * functions.exp_scale(index)
        put_at(at.result.high, offset, 0, rounded)
        closed = closed & where_equal(rounded, rounded)
        i += WIDTH
    return not all_lanes(closed)


cdef inline void each_with_sines(
    bint is_arctan, const Linked *given, Py_ssize_t first, Py_ssize_t lanes
) noexcept nogil:
    cdef Linked at = given[0]
    cdef uint64_t indices[MOST_FUSED_LANES]
    cdef double nodes[MOST_FUSED_LANES]
    cdef uint64_t later = QUARTER_TURN if at.code == Code.COS_PAIR else 0
    cdef Pair x, sine, cosine, result
    cdef Vector node, size
    cdef Py_ssize_t offset
    cdef Py_ssize_t i = 0
    while i < lanes:
        x = pair_at(at.operands[0], (first + i) * sizeof(double), 0)
        node = angles.arctan_node(x.high + x.low) if is_arctan else angles.sine_node(x.high + x.low)
        vector_to(nodes + i, node)
        vector_to(<double *>indices + i, as_vector((as_bits(node) + lanes_of(later)) & lanes_of(ANGLES - 1)))
        i += WIDTH
    i = 0
    while i < lanes:
        offset = (first + i) * sizeof(double)
        look_up_pairs(constants.sines[0], indices + i, &sine.high, &sine.low)
        look_up_pairs(constants.sines[<int>QUARTER_TURN], indices + i, &cosine.high, &cosine.low)
        x = pair_at(at.operands[0], offset, 0)
        if is_arctan:
            result = angles.arctan_pair(exact_sum(x.high, x.low), vector_at(nodes + i), sine, cosine)
        else:
            result = angles.sine_pair(x, vector_at(nodes + i), sine, cosine)
            size = vector_abs(pair_at(at.operands[1], offset, 0).high)
            result.high = nan_unless(where_at_most(size, vector_of(at.k)), result.high)
        put_at(at.result.high, offset, 0, result.high)
        put_at(at.result.low, offset, 0, result.low)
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
            each_with_table(True, at, first, lanes)
        elif at.code == Code.LOG_PAIR:
            each_with_table(False, at, first, lanes)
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
            any_open |= each_exp_nearest(at, first, lanes)
    return any_open


cdef FusedLoops fused_loops = FusedLoops(run_fused)
offer("fused", &fused_loops)
