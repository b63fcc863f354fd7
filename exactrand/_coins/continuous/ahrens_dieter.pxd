"""The exponential of Ahrens and Dieter (1972), with mu = 1 so that it needs no constant."""

from libc.stdint cimport int64_t

from exactrand._coins.lazy_uniform cimport Lazy, Sample, clear, draw_is_below
from exactrand._coins.permutations cimport sorted_count
from exactrand._coins.runs cimport run_from_one_is_even
from exactrand._source.digits cimport Digits


cdef inline void ahrens_dieter(Digits *digits, Sample *out) noexcept nogil:
    """M + min(U1 .. UZ), where P(M >= m) = exp(-m), and Z is Poisson(1) given that it is positive.

    The least of a Poisson number of uniforms is the first arrival of a Poisson process, here given that it
    comes before time 1. That is the law of an exponential's fraction.
    """
    cdef int64_t arrivals = 0
    cdef Lazy other
    out.negative = out.half = out.whole = 0
    while run_from_one_is_even(digits) and not digits.failed:
        out.whole += 1
    while arrivals == 0 and not digits.failed:
        arrivals = sorted_count(digits, NULL)
        arrivals += sorted_count(digits, NULL)
    clear(&out.fraction)
    for _ in range(arrivals - 1):
        if draw_is_below(digits, &other, &out.fraction):
            out.fraction = other
