"""exp and log in plain doubles, with proved error bounds. u is 2**-53.

They use only + - * /, so they return the same bits on every machine and may define tables.
"""

from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.constants cimport constants
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._source.platform cimport bits_of, from_bits


cdef inline double nearest_whole(double x, int64_t *whole) noexcept nogil:
    """For |x| < 2**51: adding 1.5 * 2**52 rounds x to an integer, which the low bits then hold."""
    cdef double shifted = x + 6755399441055744.0
    whole[0] = <int64_t>(bits_of(shifted) - bits_of(6755399441055744.0))
    return shifted - 6755399441055744.0


cdef inline double exp_near(double x) noexcept nogil:
    """exp(x) to a relative 2**-51, for |x| <= 700.

    x = k log(2) / 256 + r, with |r| < 2**-9.5 and r off by under u / 8. The series drops under u / 2 and is
    rounded by under u / 64. The table entry and the last sum add u each.
    """
    cdef int64_t whole
    cdef double k = nearest_whole(x * 369.3299304675746, &whole) * (1.0 / 256)
    cdef double r = (x - k * constants.ln2[0]) - k * (constants.ln2[1] + constants.ln2[2]), square = r * r
    cdef double entry = constants.exp_high[whole & 255]
    cdef double series = r + square * ((0.5 + r * (1.0 / 6)) + square * (1.0 / 24))
    return (entry + entry * series) * power_of_two(whole >> 8)


cdef inline double exp_without_table(double x) noexcept nogil:
    """exp(x) to a relative 2**-41, for |x| <= 200, in a form that vectorises with no gather.

    x = k log 2 + r, with |r| < 0.347 and r off by under 2**-44. The series drops under 3.2e-13 of the result.
    """
    cdef int64_t whole
    cdef double r = x - nearest_whole(x * 1.4426950408889634, &whole) * 0.6931471805599453, s = r * r
    cdef double low = (1 + r) + s * ((0.5 + r * (1.0 / 6)) + s * (1.0 / 24 + r * (1.0 / 120)))
    cdef double high = (1.0 / 720 + r * (1.0 / 5040)) + s * ((1.0 / 40320 + r * (1.0 / 362880)) + s * (1.0 / 3628800))
    return (low + s * s * s * high) * power_of_two(whole)


cdef inline double split_for_log(double x, double *scale, double *node, int64_t *index) noexcept nogil:
    """Return the e with x * 2**-e in [3/4, 3/2); give 2**-e, the nearest table node and its index."""
    cdef uint64_t biased = (bits_of(x) + (<uint64_t>1 << 51)) >> 52
    scale[0] = from_bits((2046 - biased) << 52)
    node[0] = nearest_whole(x * scale[0] * 512, index) * (1.0 / 512)
    index[0] = (index[0] - 384) & 511
    return from_bits(bits_of(4503599627370496.0) | biased) - (4503599627370496.0 + 1023)


cdef inline double log_of_sum(double x, double rest) noexcept nogil:
    """log(x + rest) to a relative 2**-49, for 2**-1000 < x < 2**1000 and |rest| at most half an ulp of x.

    With |r| < 2**-9.5 the series for log(1 + r) is off by under 4 u, truncation included. It, the table
    entry and e log 2 are each under 2.5 times the result, so the errors add up to less than 16 u.
    """
    cdef double scale, node
    cdef int64_t index
    cdef double e = split_for_log(x, &scale, &node, &index)
    cdef double r = ((x * scale - node) + rest * scale) / node, square = r * r
    cdef double series = r + square * ((r * (1.0 / 3) - 0.5) + square * (r * 0.2 - 0.25 - square * (1.0 / 6)))
    return e * (constants.ln2[0] + constants.ln2[1]) + (constants.log_high[index] + series)


cdef inline double log_near(double x) noexcept nogil:
    """log(x) to a relative 2**-49, for 2**-1000 < x < 2**1000."""
    return log_of_sum(x, 0.0)


cdef inline double log1p_near(double x) noexcept nogil:
    """log(1 + x) to a relative 2**-49, for -1 < x < 2**1000."""
    cdef double total = 1 + x, part = total - 1
    return log_of_sum(total, (1 - (total - part)) + (x - part))
