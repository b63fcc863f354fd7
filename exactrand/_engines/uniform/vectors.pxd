"""`uniform_pair` of draw.pxd, for a vector of uniforms."""

from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, power_of_two
from exactrand._engines.simd.vector cimport Bits, Pair, Vector, as_bits, as_vector, ordered_sum, top_digits, vector_of


cdef inline Vector later_digits_of(Bits first, Bits second) noexcept nogil:
    """Digits 53 to 104. They become the fraction of a double, whose leading one is then taken off."""
    cdef Bits later = (first << <int>FRACTION_BITS) | (second >> <int>(64 - FRACTION_BITS))
    cdef Vector carrier = vector_of(power_of_two(-FRACTION_BITS))
    return as_vector(as_bits(carrier) | (later >> <int>(64 - FRACTION_BITS))) - carrier


cdef inline Pair uniform_lanes(Bits first, Bits second) noexcept nogil:
    return ordered_sum(top_digits(first), later_digits_of(first, second))
