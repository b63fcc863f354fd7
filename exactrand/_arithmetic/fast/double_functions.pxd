"""exp and log in plain doubles, with proved error bounds. u is 2**-53.

They use only + - * /, so they return the same bits on every machine and may define tables.
"""

from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, two_sum
from exactrand._arithmetic.fast.constants cimport (
    EXP_BITS, EXP_ENTRIES, INVERSE_LN2, LN2, LOG_FIRST, LOG_STEPS, constants,
)
from exactrand._arithmetic.fast.formats cimport BIAS, FRACTION_BITS, nearest_whole, power_of_two, small_integer
from exactrand._source.platform cimport bits_of, from_bits


cdef extern from *:
    const double MOST_EXPONENT "700.0"      # exp of it, and of its negative, is a normal double


cdef inline double nearest_exp_node(double x, int64_t *steps) noexcept nogil:
    """The k for which k log 2 is nearest to x, among the multiples `steps` of 1 / EXP_ENTRIES."""
    return nearest_whole(x * (INVERSE_LN2 * EXP_ENTRIES), steps) * (1.0 / EXP_ENTRIES)


cdef inline double double_exp(double x) noexcept nogil:
    """exp(x) to a relative 2**-51, for |x| <= MOST_EXPONENT.

    x = k log 2 + r, with |r| < 2**-9.5. The error, in u:

        r is rounded                    1/8
        the series is cut               1/2
        the series is rounded           1/64
        the table's entry               1
        the last sum                    1
                                        under 4
    """
    cdef int64_t steps
    cdef double k = nearest_exp_node(x, &steps)
    cdef double r = (x - k * constants.ln2[0]) - k * (constants.ln2[1] + constants.ln2[2])
    cdef double square = r * r
    cdef double series = r + square * ((0.5 + r * (1.0 / 6)) + square * (1.0 / 24))
    cdef double entry = constants.exps[steps & (EXP_ENTRIES - 1)][0]
    return (entry + entry * series) * power_of_two(steps >> EXP_BITS)


cdef inline double exp_without_table(double x) noexcept nogil:
    """exp(x) to a relative 2**-41, for |x| <= 200, in a form that vectorises with no gather.

    x = k log 2 + r, with |r| < 0.347. The error, in units of 1e-13:

        r is rounded, by under 2**-44   0.6
        the series is cut               3.2
        the series is rounded           0.1
                                        3.9, and 2**-41 is 4.5
    """
    cdef int64_t k
    cdef double r = x - nearest_whole(x * INVERSE_LN2, &k) * LN2
    cdef double s = r * r
    cdef double low = (1 + r) + s * ((0.5 + r * (1.0 / 6)) + s * (1.0 / 24 + r * (1.0 / 120)))
    cdef double high = (1.0 / 720 + r * (1.0 / 5040)) + s * ((1.0 / 40320 + r * (1.0 / 362880)) + s * (1.0 / 3628800))
    return (low + s * s * s * high) * power_of_two(k)


cdef inline double split_for_log(double x, double *scale, double *node, int64_t *index) noexcept nogil:
    """Return the e with x * 2**-e in [3/4, 3/2). Give 2**-e, the nearest node of the table, and its index."""
    cdef uint64_t half_binade = <uint64_t>1 << (FRACTION_BITS - 1)
    cdef uint64_t biased = (bits_of(x) + half_binade) >> FRACTION_BITS
    scale[0] = from_bits((2 * BIAS - biased) << FRACTION_BITS)
    node[0] = nearest_whole(x * scale[0] * LOG_STEPS, index) * (1.0 / LOG_STEPS)
    index[0] = (index[0] - LOG_FIRST) & (LOG_STEPS - 1)     # inside the table, whatever x is
    return small_integer(biased) - BIAS


cdef inline double log_of_sum(double x, double rest) noexcept nogil:
    """log(x + rest) to a relative 2**-49, for 2**-1000 < x < 2**1000 and |rest| at most half an ulp of x.

    It is e log 2 + log(node) + log(1 + r), with |r| < 2**-9.5. The error, in u of the result:

        the series, cut and rounded: 4 u of a term at most 1.01 times the result    4.1
        the table's entry: u of a term under 2.5 times the result                   2.5
        their sum, likewise                                                         2.5
        e log 2: 2 u of a term under 2.5 times the result                           5
        the last sum                                                                1
                                                                                    under 16
    """
    cdef double scale, node
    cdef int64_t index
    cdef double e = split_for_log(x, &scale, &node, &index)
    cdef double r = ((x * scale - node) + rest * scale) / node
    cdef double square = r * r
    cdef double series = r + square * ((r * (1.0 / 3) - 0.5) + square * (r * 0.2 - 0.25 - square * (1.0 / 6)))
    return e * (constants.ln2[0] + constants.ln2[1]) + (constants.logs[index][0] + series)


cdef inline double double_log(double x) noexcept nogil:
    """log(x) to a relative 2**-49, for 2**-1000 < x < 2**1000."""
    return log_of_sum(x, 0.0)


cdef inline double double_log1p(double x) noexcept nogil:
    """log(1 + x) to a relative 2**-49, for -1 < x < 2**1000."""
    cdef Ball total = two_sum(1.0, x)
    return log_of_sum(total.high, total.low)
