"""Counts from classes of permutations (Flajolet, Pelletier and Soria, 2011; Lumbroso, 2012)."""

from libc.stdint cimport int64_t, uint64_t

from exactrand._coins.buffon cimport bernoulli, successes
from exactrand._coins.lazy_uniform cimport Lazy, Ratio, clear, draw_is_below
from exactrand._source.digits cimport Digits, begin_step, next_digit

cdef enum PermutationKind:
    ALL
    SORTED
    CYCLIC
    ALTERNATING_EVEN
    ALTERNATING_ODD

cdef enum:
    MAX_GROUPS = 256    # so many groups in order have chance under 1 / 256! < 2**-1600


cdef inline bint is_sorted(Digits *digits, int64_t n) noexcept nogil:
    """True with probability 1 / n!: n uniforms ascend.

    Their first digits must not descend; then each group with the same first digit is tested, leftmost first.
    """
    cdef int64_t[MAX_GROUPS] groups     # sizes still to test, the next one last
    cdef int64_t size, i
    cdef uint64_t digit, last
    cdef int pending = n > 1, first, j
    groups[0] = n
    while pending and not digits.failed:
        pending -= 1
        first, n, size, last = pending, groups[pending], 1, next_digit(digits)
        for i in range(1, n + 1):
            digit = next_digit(digits) if i < n else digits.base
            digits.failed |= pending == MAX_GROUPS
            if digit < last or digits.failed:
                return False
            groups[pending] = size
            pending += digit > last and size > 1
            size, last = 1 if digit > last else size + 1, digit
        for j in range((pending - first) // 2):
            groups[first + j], groups[pending - 1 - j] = groups[pending - 1 - j], groups[first + j]
    return True


cdef inline bint first_is_largest(Digits *digits, int64_t n) noexcept nogil:
    """True with probability 1 / n, the share of permutations that are one cycle."""
    cdef Lazy first, other
    cdef int64_t _i
    clear(&first)
    for _i in range(1, n):
        begin_step(digits)
        if digits.failed or not draw_is_below(digits, &other, &first):
            return False
    return True


cdef inline bint alternates(Digits *digits, int64_t n) noexcept nogil:
    """Whether U1 > U2 < U3 > ... holds for n uniforms."""
    cdef Lazy[2] uniforms
    cdef int64_t i
    clear(&uniforms[0])
    for i in range(1, n):
        if digits.failed or draw_is_below(digits, &uniforms[i & 1], &uniforms[~i & 1]) != i & 1:
            return False
    return True


cdef inline bint has_shape(Digits *digits, PermutationKind shape, int64_t n) noexcept nogil:
    if shape == SORTED:
        return is_sorted(digits, n)
    if shape == CYCLIC:
        return first_is_largest(digits, n)
    return shape == ALL or (n % 2 == (shape == ALTERNATING_ODD) and alternates(digits, n))


cdef inline int64_t sorted_count(Digits *digits, const Ratio *rate) noexcept nogil:
    """`permutation_count` for the sorted class and a rate up to 1/2, which is all one step: Poisson(rate)."""
    cdef int64_t n = successes(digits, rate)
    while not (is_sorted(digits, n) or digits.failed):
        n = successes(digits, rate)
    return n


cdef inline int64_t permutation_count(Digits *digits, const Ratio *rate, PermutationKind shape) noexcept nogil:
    """n with probability proportional to rate**n times the share of permutations of n that have the shape.

    A class with no empty member starts its count at 1, which scales all chances alike. The least size is
    always kept, so both loops go on with chance at most `rate`, and rate**patience < exp(-1024).
    """
    cdef int64_t patience = 1024 * ((<uint64_t>1 << 63) // ((<uint64_t>1 << 63) - 1 - rate.head) + 1), n, _round
    for _round in range(patience):
        n = shape == CYCLIC or shape == ALTERNATING_ODD
        begin_step(digits)
        while bernoulli(digits, rate) and not digits.failed:
            n += 1
            digits.failed = n > patience
            begin_step(digits)
        if digits.failed or has_shape(digits, shape, n):
            return n
    digits.failed = True
    return 0
