"""What each instruction does to one vector. Those that look into a table come in two stages."""

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.constants cimport ANGLES, EXP_ENTRIES, QUARTER_TURN, constants
from exactrand._engines.formula.fused cimport angles
from exactrand._engines.formula.fused cimport functions
from exactrand._engines.formula.fused cimport pairs
from exactrand._engines.formula.fused.instructions cimport Code
from exactrand._engines.formula.fused.pairs cimport NarrowFormat
from exactrand._engines.simd.vector cimport (
    ALL_FLAGS, Bits, Pair, Vector, as_bits, as_vector, blend, exact_sum, flags_less, lanes_of, look_up_pairs,
    nan_unless, vector_abs, vector_of, vector_sqrt, where_at_most, where_equal, where_less,
)


cdef extern from *:
    # A factor of exp is 0 or within 2**±920, in a lane that can be rounded.
    const double NEAR_EXP "64.0"                # their product is then a normal double
    const double FARTHEST_EXP "1400.0"          # and here it is beyond 2**±1090
    const double MOST_NEAR_SIZE "600.0"         # of an exponent whose low part is under 2**-39 as it comes
    const double MOST_EXPONENT_SIZE "0x1p20"    # as in estimates.py


cdef struct Begun:
    # What the first stage leaves for the second, beside the index of each lane's entry.
    Pair series
    Vector binade       # of a logarithm; for exp, the bits of its steps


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
    if code == Code.PRODUCT_NEAREST:    # a product is its own size
        return pairs.nearest_within(a, k * vector_abs(a.high))
    if code == Code.NEAREST or code == Code.AFFINE_NEAREST:
        return pairs.nearest_within(a, k * size)
    if code == Code.DOWN or code == Code.AFFINE_DOWN:
        return pairs.down_within(a, k * size)
    if code == Code.WHOLE:
        return pairs.whole_within(a.high, size, k * size)
    return pairs.narrow_within(a.high, k * size, to, code == Code.NARROW_DOWN)


cdef inline Pair within_reach(Pair x, Vector size) noexcept nogil:
    """An exponent past FARTHEST_EXP is taken as that. With any factor, both give the same 0 or inf."""
    x = exact_sum(x.high, x.low)
    cdef Bits is_near = where_at_most(vector_abs(x.high), vector_of(FARTHEST_EXP))
    cdef Vector far = blend(where_less(x.high, vector_of(0)), vector_of(-FARTHEST_EXP), vector_of(FARTHEST_EXP))
    cdef Bits is_known = where_at_most(size, vector_of(MOST_EXPONENT_SIZE)) & where_equal(x.high, x.high)
    return Pair(nan_unless(is_known, blend(is_near, x.high, far)), blend(is_near, x.low, vector_of(0)))


cdef inline Begun begun_exp(Pair series, Bits steps, Bits *index) noexcept nogil:
    cdef Begun begun
    begun.series = series
    begun.binade = as_vector(steps)
    index[0] = steps & lanes_of(EXP_ENTRIES - 1)
    return begun


cdef inline Begun begin_exp(Pair x, Vector size, Vector k, Bits *index) noexcept nogil:
    cdef Bits steps
    cdef Pair series = functions.exp_pair_series(x, &steps)
    series.high = nan_unless(where_at_most(vector_abs(size), k), series.high)
    return begun_exp(series, steps, index)


cdef inline Pair exp_mantissa(Begun begun, const uint64_t *indices) noexcept nogil:
    cdef Pair entry
    look_up_pairs(constants.exps[0], indices, &entry.high, &entry.low)
    return functions.exp_pair_mantissa(begun.series, entry)


cdef inline Pair end_exp(Begun begun, const uint64_t *indices) noexcept nogil:
    cdef Pair mantissa = exp_mantissa(begun, indices)
    cdef Vector scale = functions.exp_scale(as_bits(begun.binade))
    return Pair(mantissa.high * scale, mantissa.low * scale)


cdef inline Begun begin_log(Pair x, Bits *index) noexcept nogil:
    cdef Begun begun
    begun.series = functions.log_pair_series(x, &begun.binade, index)
    return begun


cdef inline Pair end_log(Begun begun, const uint64_t *indices) noexcept nogil:
    cdef Pair entry
    look_up_pairs(constants.logs[0], indices, &entry.high, &entry.low)
    return functions.log_pair_result(begun.series, entry, begun.binade)


cdef inline Begun begin_exp_nearest(Pair x, Vector size, Bits *index, bint *any_far) noexcept nogil:
    """A vector whose exponents are all small skips the care for far ones."""
    cdef Bits steps
    cdef unsigned int is_near = flags_less(vector_abs(x.high), vector_of(NEAR_EXP))
    if is_near & flags_less(vector_abs(size), vector_of(MOST_NEAR_SIZE)) != ALL_FLAGS:
        x = within_reach(x, vector_abs(size))
        any_far[0] = True
    x = functions.exp_pair_series(x, &steps)
    return begun_exp(x, steps, index)


cdef inline Vector end_exp_nearest(
    Begun begun, const uint64_t *indices, Pair factor, Vector size, Vector k, bint any_far
) noexcept nogil:
    """The power of two is put in after the rounding."""
    cdef Pair x = exp_mantissa(begun, indices)
    cdef Vector rounded = pairs.nearest_within(pairs.multiply_pairs(factor, x), k * (vector_abs(size) * x.high))
    cdef Bits steps = as_bits(begun.binade)
    return functions.scaled_far(rounded, steps) if any_far else rounded * functions.exp_scale(steps)


cdef inline Vector begin_angle(int code, Pair x, Bits *index) noexcept nogil:
    """Returns the node."""
    cdef Vector whole = x.high + x.low
    cdef Vector node = angles.arctan_node(whole) if code == Code.ARCTAN_PAIR else angles.sine_node(whole)
    cdef uint64_t later = QUARTER_TURN if code == Code.COS_PAIR else 0
    index[0] = (as_bits(node) + lanes_of(later)) & lanes_of(ANGLES - 1)
    return node


cdef inline Pair end_angle(
    bint is_arctan, Pair x, Vector size, Vector k, Vector node, const uint64_t *indices
) noexcept nogil:
    cdef Pair sine, cosine
    look_up_pairs(constants.sines[0], indices, &sine.high, &sine.low)
    look_up_pairs(constants.sines[<int>QUARTER_TURN], indices, &cosine.high, &cosine.low)
    if is_arctan:
        return angles.arctan_pair(exact_sum(x.high, x.low), node, sine, cosine)
    x = angles.sine_pair(x, node, sine, cosine)
    return Pair(nan_unless(where_at_most(vector_abs(size), k), x.high), x.low)
