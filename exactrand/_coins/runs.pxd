"""Descending runs of uniforms: exp(-x) without arithmetic (von Neumann, 1951)."""

from exactrand._coins.lazy_uniform cimport Lazy, clear, draw_is_below, draw_is_below_half
from exactrand._source.digits cimport Digits


cdef inline bint run_is_even(Digits *digits, Lazy *x) noexcept nogil:
    """True with probability exp(-x): a descending run from x reaches length n with chance x**n / n!."""
    cdef Lazy[2] uniforms
    cdef int odd = 0
    while draw_is_below(digits, &uniforms[odd], x) and not digits.failed:
        x = &uniforms[odd]
        odd ^= 1
    return not odd


cdef inline bint run_from_half_is_even(Digits *digits) noexcept nogil:
    """True with probability exp(-1/2)."""
    cdef Lazy first
    return not (draw_is_below_half(digits, &first) and run_is_even(digits, &first))


cdef inline bint run_from_one_is_even(Digits *digits) noexcept nogil:
    """True with probability exp(-1)."""
    cdef Lazy first
    clear(&first)
    return not run_is_even(digits, &first)
