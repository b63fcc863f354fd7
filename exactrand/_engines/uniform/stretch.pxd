"""low + (high - low) U rounded down, as `sample_between` in definition.py has it. u is 2**-53."""

from exactrand._engines.formula.fused cimport pairs
from exactrand._engines.simd.vector cimport (
    Bits, Pair, Vector, exact_sum, ordered_sum, product_less, top_digits, vector_abs, vector_fma, vector_of,
)
from exactrand._engines.uniform.vectors cimport later_digits_of


cdef extern from *:
    # In u**2 of the size, |low| + |high|. No small term, and no sum of them, is over 18 u of it.
    #     the bounds as pairs                             4
    #     their difference                               34
    #     the uniform is cut after 104 digits             4
    #     width.low times `later` is dropped              6
    #     eight roundings of small terms                144
    #     the two ends, where they are added downward    18
    #                                                   210, within 1024
    const double STRETCH_ERROR "0x1p-96"
    const double NARROW_STRETCH_ERROR "0x1p-51"     # the pair's sum and the ends are each within u


cdef struct Stretch:
    # The work is done at a `lift` of four sizes. There any two doubles are within a factor of 2, and subtract exactly.
    Vector size, lift
    Pair lifted_low, width


cdef inline Stretch stretch_of(Pair low, Pair high) noexcept nogil:
    cdef Stretch by
    by.size = vector_abs(low.high) + vector_abs(high.high)
    by.lift = vector_of(4) * by.size
    by.lifted_low = ordered_sum(by.lift, low.high)
    by.lifted_low.low = by.lifted_low.low + low.low
    by.width = exact_sum(high.high, -low.high)
    by.width.low = by.width.low + (high.low - low.low)
    return by


cdef inline Pair stretched(Stretch by, Bits first, Bits second) noexcept nogil:
    cdef Vector uniform = top_digits(first)
    cdef Vector later = later_digits_of(first, second)
    cdef Vector lifted = vector_fma(by.width.high, uniform, by.lifted_low.high)
    cdef Vector missed = product_less(by.width.high, uniform, lifted - by.lifted_low.high)
    cdef Vector small = vector_fma(by.width.high, later, vector_fma(by.width.low, uniform, by.lifted_low.low))
    return Pair(lifted - by.lift, small + missed)


cdef inline Vector double_below(Stretch by, Pair x) noexcept nogil:
    return pairs.down_within(x, by.size * vector_of(STRETCH_ERROR))
