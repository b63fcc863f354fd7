"""Rounding a ball, if all its points round alike."""

from libc.math cimport INFINITY, NAN, copysign, fabs
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport SLACK, SUM_ERROR, Ball, inflate, is_finite, two_sum
from exactrand._arithmetic.fast.formats cimport (
    AWAY, NEAREST, TOWARD_ZERO, Format, nearest_whole, round_binary, significand_of,
)
from exactrand._source.platform cimport bits_of, from_bits

cdef enum Fit:
    OPEN
    FITS
    CLAMPED

cdef enum:
    GUARD_BITS = 10     # below a double's last digit, where a sticky unit stands for the low part
    MOST_POWER = 8192   # far past the range of doubles, and far inside that of an int


cdef extern from *:
    const double INT64_LIMIT "0x1p63"
    const double MOST_LOW "2048.0"          # of a ball under 2**63
    const double ONE_INTEGER "0.25"         # a ball this narrow holds only one, and it is the nearest
    const double MOST_FACTOR "0x1p100"
    const double FAR_POWER "1180.0"         # with twice that factor, it leaves the range of doubles
    const double FARTHEST_POWER "2110.0"    # and this does with any double
    const double SMALL_INTEGER "0x1p46"     # under this, `nearest_whole` works and the low part is under 2**-6


cdef inline double margin(Ball a) noexcept nogil:
    """So large that low - margin and low + margin, once rounded, still lie outside the ball."""
    return inflate(a.radius) + SUM_ERROR * fabs(a.low)


cdef inline double round_sum(double high, double low, int power, Format format, bint down) noexcept nogil:
    """(high + low) * 2**power, rounded.

    The sum lies between its nearest double and the next midpoint of doubles, and no format has a rounding
    boundary strictly inside that span. So one sticky unit on the right side stands for the rest.
    """
    cdef Ball total = two_sum(high, low)
    if not fabs(total.high) + fabs(total.low) < INFINITY:
        return NAN
    if total.high == 0:
        return 0.0
    cdef int place
    cdef uint64_t digits = significand_of(total.high, &place) << GUARD_BITS
    if total.low != 0:
        digits = digits + 1 if (total.low > 0) == (total.high > 0) else digits - 1
    cdef int mode = NEAREST
    if down:
        mode = TOWARD_ZERO if total.high > 0 else AWAY
    return copysign(round_binary(digits, place - GUARD_BITS + power, format, mode), total.high)


cdef inline double round_ball(Ball a, double power, Format format, bint down) noexcept nogil:
    """a * 2**power in any float format, or NaN. Rounding is monotone, so the two ends decide."""
    if not fabs(power) < MOST_POWER:
        return NAN
    cdef double error = margin(a) if a.radius != 0 else 0.0
    cdef double lower = round_sum(a.high, a.low - error, <int>power, format, down)
    cdef double upper = round_sum(a.high, a.low + error, <int>power, format, down)
    return lower if bits_of(lower) == bits_of(upper) else NAN


cdef inline Fit ball_to_integer(Ball a, int64_t *value) noexcept nogil:
    """The int64 in a ball that is known to hold an integer, clamped if it is sure to be too large."""
    if fabs(a.high) * (1 - SLACK) - a.radius > INT64_LIMIT and is_finite(a.low):
        value[0] = INT64_MAX if a.high > 0 else INT64_MIN
        return CLAMPED
    if not (fabs(a.high) < INT64_LIMIT - 2 * MOST_LOW and fabs(a.low) <= MOST_LOW and a.radius < ONE_INTEGER):
        return OPEN
    cdef int64_t whole = <int64_t>a.high
    nearest_whole((a.high - <double>whole) + a.low, value)
    value[0] += whole
    return FITS


# The common cases without branches, for blocks. Each gives NaN where one of the above must look.

cdef inline double nearest_or_nan(Ball a) noexcept nogil:
    cdef double lower = a.high + (a.low - margin(a))
    cdef double upper = a.high + (a.low + margin(a))
    return lower + 0.0 if (lower == upper) & (fabs(lower) < INFINITY) else NAN


cdef inline double down_or_nan(Ball a) noexcept nogil:
    """If all of the ball is nearest to `high` and on one side of it, the result is `high` or the one below."""
    cdef double error = inflate(a.radius)
    cdef uint64_t negative = bits_of(a.high) >> 63
    cdef double below = from_bits(bits_of(a.high) - 1 + 2 * negative)
    cdef double result = a.high + 0.0 if a.low >= error else below if a.low < -error else NAN
    return result if nearest_or_nan(a) == a.high else NAN


cdef inline double single_or_nan(Ball a, double scale) noexcept nogil:
    """a times a power of two, to the nearest float32. SLACK keeps both ends outside the ball once rounded."""
    cdef double error = inflate(a.radius + fabs(a.low)) + SLACK * fabs(a.high)
    cdef double lower = <float>((a.high - error) * scale)
    cdef double upper = <float>((a.high + error) * scale)
    return lower if (lower == upper) & (fabs(a.high) > error) else NAN


cdef inline double far_or(Ball a, double power, double otherwise) noexcept nogil:
    """a * 2**power, where that plainly rounds to 0 or to inf in every format."""
    cdef double size = fabs(a.high)
    cdef bint signed = (size > 2 * a.radius) & is_finite(a.low)
    cdef bint vanishes = (power < -FAR_POWER) & (size < MOST_FACTOR) | (power < -FARTHEST_POWER)
    cdef bint overflows = (power > FAR_POWER) & (size > 1 / MOST_FACTOR) | (power > FARTHEST_POWER)
    return copysign(0.0 if vanishes else INFINITY, a.high) if signed & (vanishes | overflows) else otherwise


cdef inline double integer_or_nan(Ball a) noexcept nogil:
    cdef int64_t unused
    cdef double whole = nearest_whole(a.high, &unused)
    return whole if (fabs(a.high) < SMALL_INTEGER) & (a.radius + fabs(a.low) < ONE_INTEGER) else NAN
