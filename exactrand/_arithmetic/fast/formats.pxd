"""The formats of results, and rounding to them in machine arithmetic."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t, uint64_t

from exactrand._source.platform cimport bits_of, from_bits, leading_zeros

cdef enum Format:
    FLOAT64
    FLOAT32
    FLOAT16
    INT64       # saturating
    BIG_INT     # stored as INT64; a value that does not fit is left to the exact path

cdef enum:
    TOWARD_ZERO
    NEAREST
    AWAY


cdef inline double power_of_two(int64_t exponent) noexcept nogil:
    """For -1022 <= exponent <= 1023."""
    return from_bits(<uint64_t>(exponent + 1023) << 52)


cdef inline double round_binary(uint64_t digits, int exponent, Format format, int mode) noexcept nogil:
    """digits * 2**exponent, rounded TOWARD_ZERO, to NEAREST (ties to even) or AWAY from zero, as a double.

    For a longer number, pass at least 55 significant bits and set the last one: rounding to odd first
    does not change the result.
    """
    cdef int precision = 53 if format == FLOAT64 else 24 if format == FLOAT32 else 11
    cdef int highest = 1023 if format == FLOAT64 else 127 if format == FLOAT32 else 15
    cdef uint64_t kept = 0, dropped = 1, half = <uint64_t>1 << 63
    cdef int shift, place
    if digits == 0:
        return 0.0
    shift = leading_zeros(digits)
    digits <<= shift
    exponent -= shift
    place = max(exponent + 63, 1 - highest) - precision + 1     # of the last bit kept
    shift = place - exponent
    if shift <= 64:
        kept, dropped = digits >> 1 >> (shift - 1), digits << (64 - shift)
    if mode != TOWARD_ZERO:
        kept += dropped > (half - (kept & 1) if mode == NEAREST else 0)
    if place + precision + <int>(kept >> precision) > highest + 1:
        if mode != TOWARD_ZERO:
            return INFINITY
        kept, place = (<uint64_t>1 << precision) - 1, highest + 1 - precision
    if place < -1022:
        if place == -1074:
            return from_bits(kept)
        return <int64_t>kept * power_of_two(place + 60) * power_of_two(-60)
    return <int64_t>kept * power_of_two(place)


cdef inline uint16_t half_bits(double value) noexcept nogil:
    """The encoding of a value that float16 holds exactly."""
    cdef uint64_t bits = bits_of(value), size = bits << 1 >> 1
    cdef uint16_t sign = <uint16_t>(bits >> 63 << 15)
    if size >= <uint64_t>2047 << 52:
        return sign | (0x7C00 if size == <uint64_t>2047 << 52 else 0x7E00)
    if size < <uint64_t>1009 << 52:
        return sign | <uint16_t>(from_bits(size) * 16777216.0)
    return sign | <uint16_t>((size >> 42) - (1008 << 10))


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
