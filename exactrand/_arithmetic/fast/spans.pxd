"""Interval arithmetic in plain doubles: the quick way to a range, where nothing unusual happens. u is 2**-53.

Each end of a span is 0, or has a size within 2**±500, so that no step overflows or underflows. Where that would fail,
or a step may be undefined, both ends are NaN, and far numbers must serve.
"""

from libc.math cimport NAN, fabs, sqrt

from exactrand._arithmetic.exact.arb cimport INSIDE
from exactrand._arithmetic.fast.double_functions cimport double_exp, double_log, double_log1p
from exactrand._arithmetic.fast.far cimport DOWN, ROUNDING, UP, double_beyond, far_of
from exactrand._arithmetic.fast.far_functions cimport FUNCTION_ERROR
from exactrand._arithmetic.fast.far_ranges cimport Range, between


cdef extern from *:
    const double MOST_END "0x1p500"
    const double LEAST_END "0x1p-500"
    const double MOST_SPAN_EXPONENT "340.0"


cdef struct Span:
    double low, high


cdef inline bint is_known(Span a) noexcept nogil:
    return a.low == a.low


cdef inline bint is_end(double x) noexcept nogil:
    return (fabs(x) <= MOST_END) & ((fabs(x) >= LEAST_END) | (x == 0))


cdef inline Span checked(double low, double high) noexcept nogil:
    return Span(low, high) if is_end(low) & is_end(high) else Span(NAN, NAN)


cdef inline Span widened(double low, double high, double error) noexcept nogil:
    """For ends that are good to a relative error, which also covers the rounding here."""
    return checked(low - error * fabs(low), high + error * fabs(high))


cdef inline Span ends_of(Range a) noexcept nogil:
    """Doubles outside it, of any size."""
    return Span(double_beyond(a.low, DOWN), double_beyond(a.high, UP))


cdef inline Span span_of(Range a) noexcept nogil:
    cdef Span ends = ends_of(a)
    cdef bint has_lost_an_end = (ends.low == 0) != (a.low.factor == 0) or (ends.high == 0) != (a.high.factor == 0)
    return checked(ends.low, ends.high) if a.domain == INSIDE and not has_lost_an_end else Span(NAN, NAN)


cdef inline Range range_of(Span a) noexcept nogil:
    return between(far_of(a.low), far_of(a.high), INSIDE)


cdef inline Span negative(Span a) noexcept nogil:
    return Span(-a.high, -a.low)


cdef inline Span absolute(Span a) noexcept nogil:
    return negative(a) if a.high <= 0 else Span(0, max(-a.low, a.high)) if a.low < 0 else a


cdef inline Span add(Span a, Span b) noexcept nogil:
    return widened(a.low + b.low, a.high + b.high, ROUNDING)


cdef inline Span multiply(Span a, Span b) noexcept nogil:
    cdef double first = a.low * b.low
    cdef double second = a.low * b.high
    cdef double third = a.high * b.low
    cdef double fourth = a.high * b.high
    return widened(min(min(first, second), min(third, fourth)), max(max(first, second), max(third, fourth)), ROUNDING)


cdef inline Span inverse(Span a) noexcept nogil:
    return widened(1 / a.high, 1 / a.low, ROUNDING) if a.low > 0 or a.high < 0 else Span(NAN, NAN)


cdef inline Span maximum(Span a, Span b) noexcept nogil:
    return Span(max(a.low, b.low), max(a.high, b.high)) if is_known(a) and is_known(b) else Span(NAN, NAN)


cdef inline Span branch(Span condition, Span a, Span b) noexcept nogil:
    """Far numbers may decide a condition that is open here."""
    return a if condition.low > 0 else b if condition.high <= 0 else Span(NAN, NAN)


cdef inline Span root(Span a) noexcept nogil:
    return widened(sqrt(a.low), sqrt(a.high), ROUNDING) if a.low >= 0 else Span(NAN, NAN)


cdef inline Span exp(Span a) noexcept nogil:
    if not (a.low > -MOST_SPAN_EXPONENT and a.high < MOST_SPAN_EXPONENT):
        return Span(NAN, NAN)
    return widened(double_exp(a.low), double_exp(a.high), FUNCTION_ERROR)


cdef inline Span log(Span a) noexcept nogil:
    return widened(double_log(a.low), double_log(a.high), FUNCTION_ERROR) if a.low > 0 else Span(NAN, NAN)


cdef inline Span log1p(Span a) noexcept nogil:
    return widened(double_log1p(a.low), double_log1p(a.high), FUNCTION_ERROR) if a.low > -1 else Span(NAN, NAN)
