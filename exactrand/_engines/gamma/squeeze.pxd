"""Tests that settle most of a gamma's attempts with no logarithm. definition.py has the notation."""

from libc.math cimport NAN, fabs, sqrt
from libc.stdint cimport uint64_t

from exactrand._engines.sampler cimport Verdict
from exactrand._engines.simd.vector cimport Bits, Vector, top_digits, vector_abs, vector_fma, vector_of, flags_less
from exactrand._engines.uniform.draw cimport uniform_of


cdef extern from *:
    const double ROOM_ERROR "0x1p-46"           # 1 + t is off by under 14 * 2**-53, absolutely, where t > -1
    const double UNDER_TWELVE "(12 - 0x1p-20)"  # the products are off by under 40 * 2**-53, relatively
    # c is worked out in doubles, where its term is at most this many times the sum. In u: the parameter and the
    # product 10, the sum 1; so the root 6.5, and c under 8.
    const double MOST_SHAPE_CANCELLING "5.0"
    # Each bound on the exponent errs to the wrong side by under 200 u, relatively. That, the roundings of a series and
    # the unread digits of W come to under 2**-43.
    const double SERIES_SLACK "0x1p-30"


cdef inline double c_of_line(double slope, double parameter, double intercept) noexcept nogil:
    """For 1 / c**2 = slope parameter + intercept. An overflow gives 0, which no test can tell from the true c."""
    cdef double term = slope * parameter
    cdef double c = 1 / sqrt(term + intercept)
    return c if fabs(term) <= MOST_SHAPE_CANCELLING * (term + intercept) else NAN


cdef inline bint surely_kept(double c, double z, uint64_t word) noexcept nogil:
    """As exp(-x) >= 1 - x, the bound on R keeps the uniform W if 12 (1 - W) min(1, 1 + t) > (Z t)**2."""
    cdef double t = c * z
    cdef double room = 0.5 * (t - fabs(t)) + (1 - ROOM_ERROR)
    return uniform_of(~word) * UNDER_TWELVE * room > (z * t) * (z * t)


cdef inline unsigned int surely_kept_lanes(Vector c, Vector z, Bits words) noexcept nogil:
    cdef Vector t = c * z
    cdef Vector room = vector_fma(vector_of(0.5), t - vector_abs(t), vector_of(1 - ROOM_ERROR))
    return flags_less((z * t) * (z * t), top_digits(~words) * vector_of(UNDER_TWELVE) * room)


cdef inline Verdict judge_by_series(double c, double z, uint64_t word) noexcept nogil:
    """For what `surely_kept` leaves. The chance is exp(-x), and x is (Z t)**2 / 12 times a mean of 1 / (1 + s).

    That mean is over the s from 0 to t with weights s**3, so s has the mean 0.8 t. As 1 / (1 + s) is convex, its mean
    is at least its value there, and at most that of its chord. Where t <= -1, any rejection is right.

    For x >= 0, exp(x) is at least its Taylor polynomial of degree 2, and exp(-x) at least its own of degree 3.
    """
    cdef double t = c * z
    cdef double uniform = uniform_of(word)
    cdef double quartic = (z * t) * (z * t) * (1.0 / 12)
    cdef double least = quartic / (1 + 0.8 * max(t, -1.0))
    cdef double least_inverse_chance = 1 + least * (1 + 0.5 * least)
    if uniform * least_inverse_chance > 1 + SERIES_SLACK:
        return Verdict.REJECTED
    cdef double room = t + (1 - ROOM_ERROR)
    cdef double most = quartic * (0.2 + 0.8 / room)
    cdef double least_chance = 1 - most * (1 - most * (0.5 - most * (1.0 / 6)))
    return Verdict.ACCEPTED if (room > 0) & (uniform < least_chance - SERIES_SLACK) else Verdict.UNDECIDED
