"""Arithmetic on pairs with no radius, and their rounding. u is 2**-53.

Each operand has a *size* that is at least its magnitude, and a low part of at most 16 u times that. Each budget is in
u**2 of the result's size, counts a fused multiply-add as two roundings, and is within estimates.py's PAIR_ROUNDING
of 2048.
"""

from libc.stdint cimport uint64_t

from exactrand._engines.simd.vector cimport (
    ADDS_DOWNWARD, Bits, Pair, Vector, as_bits, as_vector, blend, exact_product, exact_sum, flags_less,
    flags_word_equal, lanes_of, nan_unless, nan_unless_equal, nearest_wholes, ordered_sum, product_less, sum_downward,
    times_sign_of, vector_abs, vector_fma, vector_of, vector_sqrt, where_at_most, where_equal, where_less,
)


cdef extern from *:
    const double TINY_ROOT "0x1p-700"       # changes no root but that of 0, which it lets be divided by
    const double MOST_WHOLE "0x1p48"        # well inside the range of `nearest_wholes`
    const double QUARTER "0.25"
    const double LEAST_SINGLE "0x1p-126"
    const double MOST_SINGLE "0x1.fffffep127"
    const double LEAST_HALF "0x1p-14"
    const double MOST_HALF "65504.0"


cdef struct NarrowFormat:
    uint64_t dropped    # the bits of a double that it lacks
    double least, most  # of its normal numbers


cdef inline NarrowFormat narrow_format(bint half) noexcept nogil:
    """float16, or else float32."""
    if half:
        return NarrowFormat((<uint64_t>1 << (52 - 10)) - 1, LEAST_HALF, MOST_HALF)
    return NarrowFormat((<uint64_t>1 << (52 - 23)) - 1, LEAST_SINGLE, MOST_SINGLE)


cdef inline Pair add_pairs(Pair a, Pair b) noexcept nogil:
    """Two roundings of at most 17: 34."""
    cdef Pair total = exact_sum(a.high, b.high)
    return Pair(total.high, total.low + (a.low + b.low))


cdef inline Pair multiply_pairs(Pair a, Pair b) noexcept nogil:
    """Low times low is dropped, 256, and there are four roundings of at most 33: 388."""
    cdef Pair product = exact_product(a.high, b.high)
    return Pair(product.high, vector_fma(a.high, b.low, vector_fma(a.low, b.high, product.low)))


cdef inline Pair divide_pairs(Pair a, Pair b) noexcept nogil:
    """For a b that is its own size. The second quotient is under 35 u.

        the remainder's five roundings of at most 35            175
        `inverse` is within 17 u of 1 / b, and a rounding       630
                                                                805
    """
    cdef Vector inverse = vector_of(1) / b.high
    cdef Vector first = a.high * inverse
    cdef Vector excess = vector_fma(first, b.low, product_less(first, b.high, a.high) - a.low)
    return Pair(first, excess * -inverse)


cdef inline Pair sqrt_pair(Pair a) noexcept nogil:
    """For an a that is its own size. Newton's step is under 9 u, and leaves 41; four roundings of it add 36."""
    cdef Vector first = vector_sqrt(a.high)
    cdef Vector remainder = a.low - product_less(first, first, a.high)
    return Pair(first, remainder / vector_fma(vector_of(2), first, vector_of(TINY_ROOT)))


cdef inline Pair absolute_pair(Pair a) noexcept nogil:
    """For a normalised a."""
    return Pair(vector_abs(a.high), times_sign_of(a.low, a.high))


cdef inline Pair cube_pair(Pair a) noexcept nogil:
    """For a normalised a. It is two products, and its low part is under 6 u."""
    return multiply_pairs(a, multiply_pairs(a, a))


cdef inline Vector floor_within(Vector a, Vector size, Vector error) noexcept nogil:
    cdef Vector whole = nearest_wholes(a)
    cdef Vector beyond = a - whole
    cdef Bits clear = where_at_most(error, vector_abs(beyond)) & where_less(error, vector_of(QUARTER))
    clear = clear & where_less(size, vector_of(MOST_WHOLE))
    return nan_unless(clear, whole - blend(where_less(beyond, vector_of(0)), vector_of(1), vector_of(0)))


cdef inline Vector nearest_within(Pair a, Vector error) noexcept nogil:
    """Rounding is monotone, so the two ends decide. The error has no sign, and so the upper is never -0."""
    cdef Vector lower = a.high + (a.low - error)
    cdef Vector upper = a.high + (a.low + error)
    return nan_unless_equal(lower, upper, upper)


cdef inline Vector rounded_down(Pair nearest) noexcept nogil:
    """For a double that is not 0, and what it leaves. One step down is -1 in the bits of a positive, and else 1."""
    cdef Bits step = where_less(vector_of(0), nearest.high) | lanes_of(1)
    return as_vector(as_bits(nearest.high) + (step & where_less(nearest.low, vector_of(0))))


cdef inline Vector down_within(Pair a, Vector error) noexcept nogil:
    """The nearest double or the one below it, by the side that all of the range is on.

    If the low part is the larger, so much has cancelled that the error exceeds an ulp, and the lane is open.
    """
    cdef Pair nearest = ordered_sum(a.high, a.low)
    return nan_unless(where_less(error, vector_abs(nearest.low)), rounded_down(nearest))


cdef inline Vector down_where_closed(Pair a, Vector error, unsigned int *closed) noexcept nogil:
    """`down_within`, with a flag for each lane in place of a NaN."""
    cdef Vector lower
    if ADDS_DOWNWARD:
        lower = sum_downward(a.high, a.low - error)
        closed[0] = flags_word_equal(as_bits(lower), as_bits(sum_downward(a.high, a.low + error)))
        return lower
    cdef Pair nearest = ordered_sum(a.high, a.low)
    closed[0] = flags_less(error, vector_abs(nearest.low))
    return rounded_down(nearest)


cdef inline Vector narrow_within(Vector a, Vector error, NarrowFormat to, bint down) noexcept nogil:
    """Add to the bits of both ends what carries them past a boundary, and cut. Down is away from 0 for a negative."""
    cdef Bits carry = lanes_of(to.dropped // 2 + 1)
    if down:
        carry = where_less(a, vector_of(0)) & lanes_of(to.dropped)
    cdef Vector lower = as_vector((as_bits(a - error) + carry) & lanes_of(~to.dropped))
    cdef Vector upper = as_vector((as_bits(a + error) + carry) & lanes_of(~to.dropped))
    cdef Vector size = vector_abs(a)
    cdef Bits is_clear = where_equal(lower, upper) & where_at_most(error, size) & where_less(size, vector_of(to.most))
    return nan_unless(is_clear & (where_less(vector_of(to.least), size) | where_equal(size, vector_of(0))), upper)


cdef inline Vector whole_within(Vector a, Vector size, Vector error) noexcept nogil:
    """For a real that is known to be whole."""
    cdef Bits clear = where_less(error, vector_of(QUARTER)) & where_less(size, vector_of(MOST_WHOLE))
    return nan_unless(clear, nearest_wholes(a))
