from libc.math cimport copysign
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.far cimport ROUNDING
from exactrand._arithmetic.fast.spans cimport Span
from exactrand._engines.density.ranges cimport Ranges, Value

cdef enum:
    # The roots of a `Shape`.
    LOG, SLOPE, BEND, DENSITY, LOW, HIGH

cdef enum:
    SHARE_BITS = 16


cdef struct Side:
    double width        # of a block
    bint has_tail       # or else there is one block
    int share           # of the attempts, out of 2**SHARE_BITS


cdef struct Envelope:
    double mode, top, lift
    Side right, left
    Span low, high      # the ends of the support


cdef void set_up(
    Ranges ranges, Value *values, const double *operands, Py_ssize_t count, uint64_t inexact
) noexcept nogil
cdef bint lay_envelope(
    Envelope *envelope, Ranges ranges, Value *values, const double *operands, Py_ssize_t count, uint64_t inexact,
    bint is_whole,
) noexcept nogil


cdef inline Span around(double low, double high) noexcept nogil:
    """For ends that have each been rounded once or twice, and are not subnormal."""
    return Span(low * (1 - copysign(ROUNDING, low)), high * (1 + copysign(ROUNDING, high)))
