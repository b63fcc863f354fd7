"""Cholesky's method in pairs of doubles, for one small matrix or for STACK_LANES of them side by side."""

from exactrand._engines.matrices.blocks cimport Matrix

cdef enum:
    MOST_IN_PAIRS = 64      # rows
    MOST_STACKED = 16
    STACK_LANES = 16


cdef struct InPairs:
    Matrix given        # its upper triangle, with no radii, and with a diagonal in [1, 4)
    Matrix factor       # its lower triangle, with no radii
    Matrix upper, inverse       # room
    double *room        # two doubles for each row in each lane
    double most_error   # that is of use
    double errors[STACK_LANES]  # of each row of the factor, over its norm; NaN unless the matrix is proved definite


cdef struct PairLoops:
    void (*factor)(InPairs *work) noexcept nogil
