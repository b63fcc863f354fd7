"""Sums of doubles with no rounding, as integers in units of the least subnormal."""

from libc.stdint cimport UINT32_MAX, int64_t, uint64_t
from libc.string cimport memset

from exactrand._arithmetic.fast.formats cimport LEAST_PLACE, power_of_two, significand_of

cdef enum:
    LIMB_BITS = 32
    ALL_LIMBS = 68      # for any doubles
    UNIT_LIMBS = 35     # for doubles up to 1


cdef struct ExactSum:
    # Each limb has room for the carries of 2**30 terms. After `carry`, only the last in use may be negative.
    int64_t limbs[ALL_LIMBS]
    int used


cdef inline void clear_sum(ExactSum *total, int used) noexcept nogil:
    memset(total.limbs, 0, sizeof(total.limbs))
    total.used = used


cdef inline void add_size(ExactSum *total, double x, int64_t sign) noexcept nogil:
    """Add |x| times a sign of 1 or -1."""
    cdef int place
    cdef uint64_t digits = significand_of(x, &place)
    cdef unsigned int offset = place - LEAST_PLACE
    cdef int64_t *limbs = total.limbs + offset // LIMB_BITS
    cdef int shift = offset % LIMB_BITS
    cdef uint64_t upper = digits >> (LIMB_BITS - shift)
    limbs[0] += sign * <int64_t>((digits << shift) & UINT32_MAX)
    limbs[1] += sign * <int64_t>(upper & UINT32_MAX)
    limbs[2] += sign * <int64_t>(upper >> LIMB_BITS)


cdef inline bint carry(ExactSum *total) noexcept nogil:
    """Pass the carries up, and say if the sum is positive."""
    cdef int i
    cdef int64_t limb
    cdef int64_t carried = 0
    cdef int64_t any_digits = 0
    for i in range(total.used - 1):
        limb = total.limbs[i] + carried
        total.limbs[i] = limb & <int64_t>UINT32_MAX
        any_digits |= total.limbs[i]
        carried = limb >> LIMB_BITS
    total.limbs[total.used - 1] += carried
    return total.limbs[total.used - 1] > (-1 if any_digits else 0)


cdef inline double as_double(const ExactSum *total) noexcept nogil:
    """A positive sum up to 1, after `carry`, from its first three limbs: to a relative 3 * 2**-53."""
    cdef int top = total.used - 1
    while top > 2 and total.limbs[top] == 0:
        top -= 1
    cdef double base = power_of_two(LIMB_BITS)
    cdef double digits = (total.limbs[top] * base + total.limbs[top - 1]) * base + total.limbs[top - 2]
    cdef int half_place = LEAST_PLACE // 2
    return digits * power_of_two(LIMB_BITS * (top - 2) + half_place) * power_of_two(half_place)
