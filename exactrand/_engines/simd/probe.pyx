"""The inline arithmetic, callable from Python, so that tests can hold it to its error bounds.

A ball is a tuple (high, low, radius). `build` is one of the modules portable, avx2 and avx512.
Whole vectors of equal lanes are run, so that it is the vector code that answers.
"""

import numpy as np

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast cimport ball_rounding
from exactrand._arithmetic.fast cimport double_functions
from exactrand._arithmetic.fast.ball cimport Ball, save
from exactrand._arithmetic.fast.constants cimport constants
from exactrand._arithmetic.fast.formats cimport Format
from exactrand._coins.lazy_uniform cimport Ratio
from exactrand._engines.counts cimport draw as counts
from exactrand._engines.digits.ratio cimport read_ratio
from exactrand._engines.dirichlet.blocks cimport STRIDE, Chunk, DirichletLoops
from exactrand._engines.formula.balls.steps cimport BallLoops, Step
from exactrand._engines.formula.fused.instructions cimport FusedLoops, Linked, RowPair
from exactrand._engines.guards.blocks cimport GuardLoops, RoughRoom, RoughStep, RoughTest
from exactrand._engines.matrices.blocks cimport Matrix, MatrixLoops, plain_square
from exactrand._engines.simd.rounding cimport RoundingLoops
from exactrand._source.buffers cimport data_of

cdef enum:
    LANES = 16


cdef int spread(values, double *rows) except -1:
    cdef Py_ssize_t i
    for i in range(LANES * len(values)):
        rows[i] = values[i // LANES]
    return 0


def run(build, int kernel, a, b, c):
    """One step of the tier of balls. The operands and the result are balls with a power of two after them."""
    cdef double rows[16][LANES]
    cdef Step step = Step(kernel, 3, 0, 1, 2)
    spread((*a, *b, *c), &rows[0][0])
    (<BallLoops *>PyCapsule_GetPointer(build.capsules["balls"], NULL)).run(&step, 1, &rows[0][0], LANES, LANES)
    return rows[12][0], rows[13][0], rows[14][0], rows[15][0]


def run_matrices(build, left, right):
    """The product of two square matrices; or with no `right`, the inverse of I + left.

    Each is an array of highs, lows and radii, by row, column and lane.
    """
    _, size, _, lanes = left.shape
    cdef Py_ssize_t entries = size * size * lanes
    cdef Py_ssize_t stride = entries + LANES
    memory = np.zeros((4, 3, stride))
    for place, given in enumerate([left] if right is None else [left, right]):
        memory[place, :, :entries] = given.reshape(3, entries)
    cdef double *at = <double *>data_of(memory)
    cdef Matrix a = plain_square(at, stride, size, lanes)
    cdef Matrix b = plain_square(at + 3 * stride, stride, size, lanes)
    cdef Matrix result = plain_square(at + 6 * stride, stride, size, lanes)
    cdef MatrixLoops *loops = <MatrixLoops *>PyCapsule_GetPointer(build.capsules["matrices"], NULL)
    if right is None:
        loops.unit_inverse(&result, &a, NULL, at + 9 * stride)
    else:
        loops.product(&result, &a, &b, False)
    return memory[2, :, :entries].reshape(left.shape)


def run_rough(build, int kernel, a, b, c):
    """One step of a guard. The operands and the result are each a value and its error."""
    cdef double rows[8][LANES]
    cdef RoughStep step = RoughStep(kernel, 3, 0, 1, 2, 0, 0)
    cdef RoughTest test = RoughTest(&step, 1, 3)
    cdef RoughRoom room = RoughRoom(NULL, 0, LANES, &rows[0][0], LANES)
    spread((*a, *b, *c), &rows[0][0])
    (<GuardLoops *>PyCapsule_GetPointer(build.capsules["guards"], NULL)).test(&test, &room)
    return rows[6][0], rows[7][0]


def run_fused(build, int code, a, b=(0, 0), c=(0, 0), d=(0, 0), double k=0, bint half=False):
    """One instruction of the fused tier. The operands and the result are pairs."""
    cdef double rows[10][LANES]
    cdef Linked linked
    cdef int i
    spread((*a, *b, *c, *d, 0, 0), &rows[0][0])
    linked.code = code
    linked.k = k
    linked.result = RowPair(&rows[8][0], &rows[9][0], -1)
    for i in range(4):
        linked.operands[i] = RowPair(&rows[2 * i][0], &rows[2 * i + 1][0], -1)
    (<FusedLoops *>PyCapsule_GetPointer(build.capsules["fused"], NULL)).run(&linked, 1, 0, LANES, half)
    return rows[8][0], rows[9][0]


def round_block(build, ball, power, Format format, bint down):
    cdef double rows[5][LANES]
    spread((*ball, power or 0), &rows[0][0])
    cdef RoundingLoops *loops = <RoundingLoops *>PyCapsule_GetPointer(build.capsules["rounding"], NULL)
    loops.round(&rows[0][0], NULL if power is None else rows[3], LANES, LANES, format, down, rows[4])
    return rows[4][0]


def round_share(build, term, inverse):
    """The double that the Dirichlet loop gives for a product of two balls, or None if it is open."""
    memory = np.zeros(sizeof(Chunk), np.uint8)
    cdef Chunk *chunk = <Chunk *>data_of(memory)
    cdef double out[LANES]
    chunk.terms = chunk.first
    for i in range(LANES):
        save(chunk.terms, STRIDE, i, Ball(term[0], term[1], term[2]))
        save(chunk.inverses, STRIDE, i, Ball(inverse[0], inverse[1], inverse[2]))
    cdef DirichletLoops *loops = <DirichletLoops *>PyCapsule_GetPointer(build.capsules["dirichlet"], NULL)
    return out[0] if loops.round(chunk, False, LANES, out) else None


def chance_from(double drop, double value, double error):
    """The bounds that a count's uniform is compared with."""
    cdef counts.Range chance = counts.chance_from(drop, counts.Estimate(value, error))
    return chance.least, chance.most


def first_bits(double value, double rest):
    """The first 63 bits of a ratio, or None if they are not sure."""
    cdef Ratio ratio
    return ratio.head if read_ratio(&ratio, value, rest, 1) else None


def round_ball(ball, double power, Format format, bint down):
    return ball_rounding.round_ball(Ball(ball[0], ball[1], ball[2]), power, format, down)


def ball_to_integer(ball):
    """(value, whether it was clamped), or None."""
    cdef int64_t value = 0
    fit = ball_rounding.ball_to_integer(Ball(ball[0], ball[1], ball[2]), &value)
    return None if fit == ball_rounding.OPEN else (value, fit == ball_rounding.CLAMPED)


def double_exp(double x):
    return double_functions.double_exp(x)


def exp_without_table(double x):
    return double_functions.exp_without_table(x)


def double_log(double x):
    return double_functions.double_log(x)


def double_log1p(double x):
    return double_functions.double_log1p(x)


def tables():
    return constants
