"""The formats of results, and rounding to them in machine arithmetic.

A double's bits:  | sign 1 | exponent + BIAS 11 | fraction 52 |
"""

from libc.math cimport INFINITY, copysign, fabs
from libc.stdint cimport int64_t, uint16_t, uint64_t

from exactrand._source.platform cimport bits_of, from_bits, leading_zeros

cdef enum Format:
    FLOAT64
    FLOAT32
    FLOAT16
    INT64       # saturating
    BIG_INT     # stored as INT64; a value that does not fit is left to the definition

cdef enum:
    TOWARD_ZERO
    NEAREST
    AWAY

cdef enum:
    FRACTION_BITS = 52
    BIAS = 1023
    LEAST_NORMAL_PLACE = -1022
    LEAST_PLACE = -1074         # of the least subnormal

    HALF_FRACTION_BITS = 10     # the same for float16
    HALF_BIAS = 15
    HALF_SIGN = 0x8000
    HALF_INFINITY = 0x7C00
    HALF_NAN = 0x7E00


cdef extern from *:
    const uint64_t TOP_BIT "0x8000000000000000ull"
    const double TWO_52 "0x1p52"                # from here up, all doubles are whole numbers
    const double WHOLE_SHIFTER "0x1.8p52"       # adding it rounds a number under 2**51 to a whole one


cdef inline bint is_integer(Format format) noexcept nogil:
    return format >= INT64


cdef inline double power_of_two(int64_t exponent) noexcept nogil:
    """For -1022 <= exponent <= 1023."""
    return from_bits(<uint64_t>(exponent + BIAS) << FRACTION_BITS)


cdef inline int biased_exponent(double x) noexcept nogil:
    return bits_of(fabs(x)) >> FRACTION_BITS


cdef inline uint64_t significand_of(double x, int *place) noexcept nogil:
    """|x| is the result times 2**place."""
    cdef int binades = max(biased_exponent(x) - 1, 0)   # above the subnormals
    place[0] = LEAST_PLACE + binades
    return bits_of(fabs(x)) - (<uint64_t>binades << FRACTION_BITS)


cdef inline double small_integer(uint64_t n) noexcept nogil:
    """For n < 2**52, in a way that every vector path can follow."""
    return from_bits(n | bits_of(TWO_52)) - TWO_52


cdef inline double fraction_of(uint64_t word) noexcept nogil:
    """The first 52 bits of a word, as a fraction."""
    return from_bits(bits_of(1.0) | word >> (64 - FRACTION_BITS)) - 1


cdef inline double signed_ulp(double x) noexcept nogil:
    """For a normal x over 2**-970."""
    return from_bits(bits_of(x) >> FRACTION_BITS << FRACTION_BITS) * power_of_two(-FRACTION_BITS)


cdef inline double nearest_whole(double x, int64_t *whole) noexcept nogil:
    """The nearest whole number, as a double and as an integer, for |x| < 2**51."""
    cdef double shifted = x + WHOLE_SHIFTER
    whole[0] = <int64_t>(bits_of(shifted) - bits_of(WHOLE_SHIFTER))
    return shifted - WHOLE_SHIFTER


cdef inline double round_binary(uint64_t digits, int exponent, Format format, int mode) noexcept nogil:
    """digits * 2**exponent, rounded TOWARD_ZERO, to NEAREST (ties to even) or AWAY from zero, as a double.

    For a longer number, pass at least 55 significant bits and set the last one: rounding to odd first
    does not change the result.
    """
    cdef int precision = 53 if format == FLOAT64 else 24 if format == FLOAT32 else 11
    cdef int highest = 1023 if format == FLOAT64 else 127 if format == FLOAT32 else 15
    if digits == 0:
        return 0.0

    # Bring the first digit to the top of the word, and find the place of the last one that is kept.
    cdef int zeros = leading_zeros(digits)
    digits <<= zeros
    exponent -= zeros
    cdef int place = max(exponent + 63, 1 - highest) - precision + 1

    # `dropped` is the rest, as a fraction of that place. Far below it, any tiny fraction will do.
    cdef int shift = place - exponent
    cdef uint64_t kept = 0
    cdef uint64_t dropped = 1
    if shift <= 64:
        kept = digits >> 1 >> (shift - 1)
        dropped = digits << (64 - shift)
    if mode == NEAREST:
        kept += dropped > TOP_BIT - (kept & 1)
    elif mode == AWAY:
        kept += dropped > 0

    cdef int carry = kept >> precision
    if place + precision + carry > highest + 1:
        if mode != TOWARD_ZERO:
            return INFINITY
        kept = (<uint64_t>1 << precision) - 1
        place = highest + 1 - precision
    if place == LEAST_PLACE:
        return from_bits(kept)
    if place < LEAST_NORMAL_PLACE:
        return <int64_t>kept * power_of_two(place + FRACTION_BITS) * power_of_two(-FRACTION_BITS)
    return <int64_t>kept * power_of_two(place)


cdef inline double nearest_in(Format format, double x) noexcept nogil:
    """A finite double, rounded to nearest in a float format."""
    cdef int place
    cdef uint64_t digits = significand_of(x, &place)
    return copysign(round_binary(digits, place, format, NEAREST), x)


cdef inline uint16_t half_bits(double value) noexcept nogil:
    """The encoding of a value that float16 holds exactly."""
    cdef uint16_t sign = HALF_SIGN if bits_of(value) & TOP_BIT else 0
    cdef double size = fabs(value)
    if not size < INFINITY:
        return sign | (HALF_INFINITY if size == INFINITY else HALF_NAN)
    if size < power_of_two(1 - HALF_BIAS):
        return sign | <uint16_t>(size * power_of_two(HALF_BIAS - 1 + HALF_FRACTION_BITS))
    cdef uint64_t shortened = bits_of(size) >> (FRACTION_BITS - HALF_FRACTION_BITS)
    return sign | <uint16_t>(shortened - ((BIAS - HALF_BIAS) << HALF_FRACTION_BITS))


cdef inline Py_ssize_t item_size(Format format) noexcept nogil:
    """In bytes."""
    return 2 if format == FLOAT16 else 4 if format == FLOAT32 else 8


cdef inline void store(void *out, Format format, Py_ssize_t index, double value) noexcept nogil:
    """Write a value that the format holds exactly."""
    if format == FLOAT64:
        (<double *>out)[index] = value
    elif format == FLOAT32:
        (<float *>out)[index] = <float>value
    elif format == FLOAT16:
        (<uint16_t *>out)[index] = half_bits(value)
    else:
        (<int64_t *>out)[index] = <int64_t>value
