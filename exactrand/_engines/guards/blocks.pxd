"""A register holds `stride` rough numbers as two arrays in a row: their values, and bounds on their errors."""

from libc.stdint cimport uint64_t

from exactrand._engines.sampler cimport Column


cdef enum RoughKernel:
    # Each has the name of its operation.
    CONSTANT, PARAMETER, ADD, SUBTRACT, EXCESS, MULTIPLY, DIVIDE, MAXIMUM, BRANCH, NEGATIVE, ABSOLUTE, SQRT, FLOOR
    INTEGER         # a parameter that is an int64

cdef enum:
    MOST_GUARDED = 64       # lanes at a time, each of which has a bit of a word


cdef struct RoughStep:
    int kernel, result, a, b, c     # a parameter's place is `a`
    double value, error             # of a constant


cdef struct RoughTest:
    # Its steps go on from those of the tests before it.
    const RoughStep *steps
    int count, root


cdef struct RoughRoom:
    const Column *columns
    Py_ssize_t first, lanes     # the samples
    double *registers
    Py_ssize_t stride


cdef struct Signs:
    uint64_t positive, not_positive     # the lanes where each is sure; those past the last are any


cdef struct GuardLoops:
    Signs (*test)(const RoughTest *test, const RoughRoom *room) noexcept nogil
    # Where the left is over the right, for two columns of doubles.
    Signs (*compare)(const Column *left, const Column *right, const RoughRoom *room) noexcept nogil
