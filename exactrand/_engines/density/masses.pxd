"""The grid. Its points are the floats, numbered in order: index 0 is zero, and that of infinity stands for 2**1024.

For a mass function they are 2**1074 times as large, so that each index under 2**53 is that whole number.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from exactrand._arithmetic.exact.arb cimport INSIDE
from exactrand._arithmetic.fast.far cimport STEP, UP, Far, far_of, far_sum, negated
from exactrand._arithmetic.fast.far_ranges cimport Range, between
from exactrand._arithmetic.fast.formats cimport LEAST_PLACE
from exactrand._source.platform cimport from_bits


cdef inline Far far_at(int64_t index, bint is_whole) noexcept nogil:
    cdef double size = from_bits(index if index >= 0 else -index)
    cdef Far value = far_of(size) if size < INFINITY else Far(1, 1024 * STEP)
    if is_whole and index:
        value.scale -= LEAST_PLACE * STEP
    return value if index >= 0 else negated(value)


cdef inline Range points_between(int64_t first, int64_t last, bint is_whole) noexcept nogil:
    """Those at which the function counts. The whole number at the upper end belongs to the next interval."""
    cdef Far high = far_at(last, is_whole)
    return between(far_at(first, is_whole), far_sum(high, Far(-1, 0), UP) if is_whole else high, INSIDE)
