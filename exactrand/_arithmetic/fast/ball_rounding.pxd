"""Rounding a ball, if all its points round alike."""

from libc.math cimport INFINITY, NAN, copysign, fabs
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport TWO_M48, TWO_M51, Ball, inflate, two_sum
from exactrand._arithmetic.fast.formats cimport AWAY, NEAREST, TOWARD_ZERO, Format, round_binary
from exactrand._arithmetic.fast.double_functions cimport nearest_whole
from exactrand._source.platform cimport bits_of, from_bits

cdef enum Fit:
    OPEN
    FITS
    CLAMPED


cdef inline double margin(Ball a) noexcept nogil:
    """So large that low - margin and low + margin, once rounded, still lie outside the ball."""
    return inflate(a.radius) + TWO_M51 * fabs(a.low) if a.radius != 0 else 0.0


cdef inline double round_sum(double high, double low, int power, Format format, bint down) noexcept nogil:
    """(high + low) * 2**power, rounded.

    The sum lies between its nearest double and the next midpoint of doubles, and no format has a rounding
    boundary strictly inside that span. So one sticky unit on the right side stands for the rest.
    """
    cdef Ball total = two_sum(high, low)
    cdef uint64_t bits = bits_of(fabs(total.high))
    cdef int biased = max(<int>(bits >> 52), 1), mode = NEAREST
    cdef uint64_t digits = (bits - (<uint64_t>(biased - 1) << 52)) << 10
    if not fabs(total.high) + fabs(total.low) < INFINITY:
        return NAN
    if total.high == 0:
        return 0.0
    if total.low != 0:
        digits = digits + 1 if (total.low > 0) == (total.high > 0) else digits - 1
    if down:
        mode = TOWARD_ZERO if total.high > 0 else AWAY
    return copysign(round_binary(digits, biased - 1085 + power, format, mode), total.high)


cdef inline double round_ball(Ball a, double power, Format format, bint down) noexcept nogil:
    """a * 2**power in any float format, or NaN. Rounding is monotone, so the two ends decide."""
    if not fabs(power) < 8192:
        return NAN
    cdef double lower = round_sum(a.high, a.low - margin(a), <int>power, format, down)
    cdef double upper = round_sum(a.high, a.low + margin(a), <int>power, format, down)
    return lower if bits_of(lower) == bits_of(upper) else NAN


cdef inline Fit ball_to_integer(Ball a, int64_t *value) noexcept nogil:
    """The int64 in a ball that is known to hold an integer, clamped if it is sure to be too large."""
    cdef double limit = 9223372036854775808.0
    if fabs(a.high) * (1 - TWO_M48) - a.radius > limit and a.low - a.low == 0:
        value[0] = INT64_MAX if a.high > 0 else INT64_MIN
        return CLAMPED
    if not (fabs(a.high) < limit - 4096 and fabs(a.low) <= 2048 and a.radius < 0.25):
        return OPEN
    nearest_whole((a.high - <double><int64_t>a.high) + a.low, value)
    value[0] += <int64_t>a.high
    return FITS


# The common cases without branches, for blocks. Each gives NaN where one of the above must look.

cdef inline double quick_nearest(Ball a) noexcept nogil:
    cdef double error = inflate(a.radius) + TWO_M51 * fabs(a.low), lower = a.high + (a.low - error)
    return lower + 0.0 if (lower == a.high + (a.low + error)) & (fabs(lower) < INFINITY) else NAN


cdef inline double quick_down(Ball a) noexcept nogil:
    """If all of the ball is nearest to `high` and on one side of it, the result is `high` or the one below."""
    cdef double error = inflate(a.radius)
    cdef double below = from_bits(bits_of(a.high) - 1 + 2 * (bits_of(a.high) >> 63))
    cdef double result = a.high + 0.0 if a.low >= error else below if a.low < -error else NAN
    return result if quick_nearest(a) == a.high else NAN


cdef inline double quick_single(Ball a, double scale) noexcept nogil:
    """a times a power of two, to the nearest float32."""
    cdef double error = inflate(a.radius + fabs(a.low)) + TWO_M48 * fabs(a.high)
    cdef double lower = <float>((a.high - error) * scale), upper = <float>((a.high + error) * scale)
    return lower if (lower == upper) & (fabs(a.high) > error) else NAN


cdef inline double quick_integer(Ball a) noexcept nogil:
    cdef int64_t unused
    cdef double whole = nearest_whole(a.high, &unused)
    return whole if (fabs(a.high) < 1e14) & (a.radius + fabs(a.low) < 0.25) else NAN
