"""A parameter, which comes as a pair of doubles, as the `Ratio` that the algorithms on digits compare with."""

from libc.math cimport floor
from libc.stdint cimport int64_t, uint64_t

from exactrand._coins.lazy_uniform cimport Ratio


cdef extern from *:
    const double RATIO_UNITS "0x1p63"       # of a `Ratio`'s head, to 1
    const double TAIL_ERROR "0x1p-10"       # in those units


cdef inline bint read_ratio(Ratio *ratio, double value, double rest, double below) noexcept nogil:
    """Set the ratio to value + rest, if that is sure to lie in [0, below) and its first 63 bits are sure.

    `value` is exact, in [0, 1]. `rest` is under 2**-28, so `tail` is under 2**36. The error of `rest` and the
    rounding of the sum are under 2**-17 each, far within TAIL_ERROR.
    """
    cdef double scaled = value * RATIO_UNITS
    cdef double tail = (scaled - floor(scaled)) + rest * RATIO_UNITS
    cdef double carry = floor(tail)
    cdef bint carry_is_sure = rest == 0 or TAIL_ERROR < tail - carry < 1 - TAIL_ERROR
    ratio.head = <uint64_t>scaled + <uint64_t><int64_t>carry
    ratio.ends = tail == 0 and rest == 0
    ratio.numerator = ratio.denominator = NULL
    return carry_is_sure and ratio.head < <uint64_t>(below * RATIO_UNITS)
