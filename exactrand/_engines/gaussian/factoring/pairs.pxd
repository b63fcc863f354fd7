"""Cholesky's method in pairs of doubles, for one small matrix or for STACK_LANES of them side by side."""

from libc.math cimport NAN
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.formats cimport BIAS, biased_exponent, power_of_two
from exactrand._engines.matrices.blocks cimport Matrix

cdef enum:
    MOST_IN_PAIRS = 64      # rows
    MOST_STACKED = 16
    STACK_LANES = 16


cdef extern from *:
    const double LEAST_VARIANCE "0x1p-800"  # a smaller one, or one over its inverse, sends its matrix to the limbs


cdef struct InPairs:
    Matrix given        # its upper triangle, with no radii, and with a diagonal in [1, 4)
    Matrix factor       # its lower triangle, with radii only on the diagonal
    Matrix upper        # room
    Matrix inverse      # room; a lone matrix leaves N**-1 there, as pairs.pxi defines it
    double *room        # three doubles for each row in each lane, and for WIDEST more
    double most_error   # that is of use
    double errors[STACK_LANES]  # of each row of the factor, over its norm; NaN unless the matrix is proved definite


cdef struct PairLoops:
    void (*factor)(InPairs *work) noexcept nogil


cdef inline double scale_for(double variance) noexcept nogil:
    """The power of two whose square brings it into [1, 4); NaN for one that is not moderate."""
    cdef double scale = power_of_two(-((<int64_t>biased_exponent(variance) - BIAS) >> 1))
    return scale if LEAST_VARIANCE < variance < 1 / LEAST_VARIANCE else NAN
