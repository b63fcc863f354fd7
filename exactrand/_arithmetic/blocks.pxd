"""Ball arithmetic on blocks of samples.

A register holds `stride` balls as three arrays in a row: highs, lows, radii.
"""

from exactrand._arithmetic.formats cimport Format

cpdef enum Operation:
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    EXCESS
    MAXIMUM
    SELECT
    NEGATE
    SQUARE
    SQRT
    FLOOR
    FRACTION
    EXP
    EXPM1
    LOG
    LOG1P
    SIN
    SPLIT_EXP       # also writes the power of two, to the highs of the register after its result
    ONE_WORD        # these four decode the raw bits that a variate wrote
    TWO_WORDS
    CELL
    LONG_CELL


cdef struct Step:
    int operation, result, a, b, c


cdef struct Kernels:
    void (*run)(const Step *steps, Py_ssize_t count, double *registers, Py_ssize_t stride,
                Py_ssize_t lanes) noexcept nogil
    bint (*round)(const double *balls, const double *powers, Py_ssize_t stride, Py_ssize_t lanes,
                  Format format, bint down, double *out) noexcept nogil


cdef Kernels kernels
