"""The inline arithmetic, callable from Python, so that tests can hold it to its error bounds.

A ball is a tuple (high, low, radius). `build` is one of the modules portable, avx2 and avx512.
Whole vectors of equal lanes are run, so that it is the vector code that answers.
"""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast cimport ball_rounding
from exactrand._arithmetic.fast cimport double_functions as near
from exactrand._arithmetic.fast.ball cimport Ball
from exactrand._engines.simd.operations cimport Kernels, Step
from exactrand._arithmetic.fast.constants cimport constants
from exactrand._arithmetic.fast.formats cimport Format

cdef enum:
    LANES = 16


cdef Kernels *kernels_of(build) except NULL:
    return <Kernels *>PyCapsule_GetPointer(build.capsule, "Kernels")


cdef int spread(values, double *rows) except -1:
    cdef Py_ssize_t i
    for i in range(LANES * len(values)):
        rows[i] = values[i // LANES]
    return 0


def run(build, int operation, a, b=(0, 0, 0), c=(0, 0, 0)):
    """The result of a block operation, and the power of two that SPLIT_EXP gives beside it."""
    cdef double rows[13][LANES]
    cdef Step step = Step(operation, 3, 0, 1, 2)
    spread((*a, *b, *c, 0, 0, 0, 0), &rows[0][0])
    kernels_of(build).run(&step, 1, &rows[0][0], LANES, LANES)
    return (rows[9][0], rows[10][0], rows[11][0]), rows[12][0]


def round_block(build, ball, power, Format format, bint down):
    cdef double rows[5][LANES]
    spread((*ball, power or 0), &rows[0][0])
    kernels_of(build).round(&rows[0][0], NULL if power is None else rows[3], LANES, LANES, format, down, rows[4])
    return rows[4][0]


def round_ball(ball, double power, Format format, bint down):
    return ball_rounding.round_ball(Ball(ball[0], ball[1], ball[2]), power, format, down)


def ball_to_integer(ball):
    """(value, whether it was clamped), or None."""
    cdef int64_t value = 0
    fit = ball_rounding.ball_to_integer(Ball(ball[0], ball[1], ball[2]), &value)
    return None if fit == ball_rounding.OPEN else (value, fit == ball_rounding.CLAMPED)


def exp_near(double x):
    return near.exp_near(x)


def exp_without_table(double x):
    return near.exp_without_table(x)


def log_near(double x):
    return near.log_near(x)


def log1p_near(double x):
    return near.log1p_near(x)


def tables():
    return constants
