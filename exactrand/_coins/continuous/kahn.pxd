"""Kahn's normal (1954): rejection from an exponential, with a second exponential as the judge."""

from exactrand._coins.continuous.karney cimport draw_is_negative
from exactrand._coins.continuous.von_neumann cimport von_neumann
from exactrand._coins.lazy_uniform cimport Curve, Sample, Terms, filter_polynomial, is_under
from exactrand._source.digits cimport Digits


cdef inline void kahn(Digits *digits, Sample *out) noexcept nogil:
    """X is kept if E > (X - 1)**2 / 2, so its density is proportional to exp(-X - (X - 1)**2 / 2)."""
    cdef Sample judge
    cdef double[3] coefficients
    cdef double shift
    # The terms are exact: the step's cut-off keeps both whole parts under 2**21. The filter's two constants
    # are those of Polynomial.in_doubles; for whole parts under 32 the terms take 11 bits, and x may add 42.
    cdef Terms terms = Terms(coefficients=&coefficients[0], degree=2, exact_places=0, margin=0)
    cdef Curve parabola = Curve(exact=NULL, filter=filter_polynomial, data=&terms)
    while not digits.failed:
        von_neumann(digits, out)
        von_neumann(digits, &judge)
        shift = <double>out.whole - 1
        coefficients[:] = [shift * shift / 2 - <double>judge.whole, shift, 0.5]
        terms.exact_places = 21 if out.whole + judge.whole < 32 else -1
        terms.margin = (abs(coefficients[0]) + abs(shift) + 0.5) * 2e-15
        if not is_under(digits, &judge.fraction, &parabola, &out.fraction):
            break
    out.negative = draw_is_negative(digits)
