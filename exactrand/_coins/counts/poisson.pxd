"""Poisson counts as sums of independent pieces, each with a rate up to 1/2."""

from libc.stdint cimport int64_t

from exactrand._coins.buffon cimport draw_is_below_rate
from exactrand._coins.lazy_uniform cimport Lazy, Ratio, is_below
from exactrand._coins.permutations cimport sorted_count
from exactrand._source.digits cimport Digits, begin_step


cdef inline int64_t bounded_run(Digits *digits, const Ratio *rate) noexcept nogil:
    """Poisson(rate), after Pelletier and Soria: n uniforms ascend below the rate with chance rate**n / n!.

    The next one reaches the rate with chance 1 - rate, whatever n is. A descent starts the count again.
    """
    cdef Lazy[2] uniforms
    cdef int64_t n = 0
    while draw_is_below_rate(digits, &uniforms[n & 1], rate) and not digits.failed:
        n = 0 if n > 0 and is_below(digits, &uniforms[n & 1], &uniforms[~n & 1]) else n + 1
    return n


cdef inline int64_t poisson(Digits *digits, int64_t halves, const Ratio *rest, bint by_runs) noexcept nogil:
    """Poisson(halves / 2 + rest), by bounded runs or by sorted permutations."""
    cdef int64_t total = 0, piece
    cdef const Ratio *rate = NULL
    for piece in range(halves + 1):
        if digits.failed:
            break
        begin_step(digits)
        if piece == halves:
            rate = rest
        total += bounded_run(digits, rate) if by_runs else sorted_count(digits, rate)
    return total
