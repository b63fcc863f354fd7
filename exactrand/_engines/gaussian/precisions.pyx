"""The factors of the inverses of a stack of matrices, as `inverse_factor` in definition.py defines them.

Let L be the factor of a reversed matrix, D its diagonal, and S powers of two near the norms of its rows. Then
N = S**-1 L D**-1 S has ones on its diagonal, and is inverted in balls. Each column of L**-1 = D**-1 S N**-1 S**-1 is a
row of the result. With this scaling, all rows of N add alike to the error, which so grows only as the condition of L.

A lone matrix that was factored in pairs has such an inverse already, for the nearby factor K of pairs.pxi.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport sqrt

from exactrand._arithmetic.fast.ball cimport LONG_SLACK, Ball, divide, inflate, load, multiply, point, save
from exactrand._arithmetic.fast.formats cimport BIAS, biased_exponent, power_of_two
from exactrand._engines.gaussian.blocks cimport WIDEST
from exactrand._engines.gaussian.factoring.pairs cimport InPairs, scale_for
from exactrand._engines.gaussian.factors cimport (
    EXACT_BITS, Factor, Factors, RowBounds, entry_of, factor_at, write_row,
)
from exactrand._engines.matrices.blocks cimport Matrix, MatrixLoops, plain_square
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.buffers cimport data_of

from exactrand._engines.gaussian import definition

cdef const MatrixLoops *loops = <MatrixLoops *>loops_of("matrices")


cdef extern from *:
    const double LEAST_SQUARES "0x1p-600"       # covers what underflows in a row as it is squared
    const double LOST_IN_SCALING "0x1p-1060"    # and as it is scaled
    # A row's error over its norm, times the values drawn from the matrix. Past this, one of them is likely to need the
    # definition, so that works out the factor at once.
    const double MOST_DOUBT "0x1p-58"
    # The true factor is K (I + G), where G has a norm of at most e < 1/4. So each column of its inverse is within
    # e / (1 - e) times its norm of that of K**-1. This is over 1 / (1 - e).
    const double MISFIT_GROWTH "1.5"


cdef inline Ball times_power(Ball a, double power) noexcept:
    """An entry of a factor, over a power of two near its row's norm. Its inflated radius covers any underflow."""
    return Ball(a.high * power, a.low * power, inflate(a.radius * power))


cdef class Precisions(Factors):
    """From the factors of the reversed `matrices`, which are definite. Its own take over their memory.

    `values` counts those that are drawn in all.
    """

    cdef Factors of_reversed
    cdef Matrix below, inverse
    cdef double *scales             # S**-1
    cdef Ball *inverse_pivots       # D**-1 S
    cdef Py_ssize_t *firsts
    cdef double *room
    cdef double misfit              # a further error of each row, over its norm

    def __cinit__(self, Factors of_reversed, matrices, double values):
        cdef Py_ssize_t size = of_reversed.dimension
        self.set_shape(of_reversed.count, size, size)
        self.of_reversed = of_reversed
        self.highs, self.lows, self.has_lows = of_reversed.highs, of_reversed.lows, True
        self.inverse_pivots = <Ball *>self.allocate(size * sizeof(Ball))
        self.scales = <double *>self.allocate(size * sizeof(double))
        cdef bint is_inverted = of_reversed.lone_work.room != NULL
        _memory = None if is_inverted else self.make_room()
        cdef const double *entries = <const double *>data_of(matrices)
        cdef Py_ssize_t index
        for index in range(self.count if size else 0):
            if is_inverted:
                self.take_inverse(&of_reversed.lone_work, entries)
            else:
                self.divide_by_pivots(factor_at(of_reversed, index), entries + index * size * size)
                loops.unit_inverse(&self.inverse, &self.below, self.firsts, self.room)
            loops.scale_rows(&self.inverse, self.inverse_pivots)
            if not self.write_factor(factor_at(self, index)) * (values / self.count) <= MOST_DOUBT:
                for i, row in enumerate(self.exact(index).rows(EXACT_BITS)):
                    write_row(factor_at(self, index), i, row)
            PyErr_CheckSignals()

    cdef void take_inverse(self, const InPairs *work, const double *entries) noexcept:
        """The work serves only once, as its inverse is then scaled in place."""
        cdef Py_ssize_t i, place
        self.inverse = work.inverse
        self.misfit = MISFIT_GROWTH * work.errors[0]
        for i in range(self.dimension):
            place = i * self.dimension + i
            self.scales[i] = scale_for(entries[place])
            self.inverse_pivots[i] = divide(point(1.0), load(work.factor.at, work.factor.stride, place))

    cdef object make_room(self):
        """Returns the array that holds `below`, `inverse` and `room`. The caller keeps it while they are used."""
        cdef Py_ssize_t size = self.dimension
        cdef Py_ssize_t stride = size * size + WIDEST
        memory = np.zeros(6 * stride + 2 * size)
        cdef double *at = <double *>data_of(memory)
        self.below = plain_square(at, stride, size, 1)
        self.inverse = plain_square(at + 3 * stride, stride, size, 1)
        self.room = at + 6 * stride
        self.firsts = <Py_ssize_t *>self.allocate(size * sizeof(Py_ssize_t))
        return memory

    cdef void divide_by_pivots(self, Factor factor, const double *entries) noexcept:
        """A row of the factor starts with as many zeros as that of the matrix, so a band is quick to invert."""
        cdef Py_ssize_t size = self.dimension
        cdef Py_ssize_t i, j, first
        cdef Ball entry
        for i in range(size):
            first = 0
            while first < i and entries[i * size + first] == 0 and entries[first * size + i] == 0:
                first += 1
            self.firsts[i] = first
            self.scales[i] = power_of_two(BIAS - biased_exponent(factor.rows[i].norm))
            self.inverse_pivots[i] = divide(point(1.0), times_power(entry_of(&factor, i, i), self.scales[i]))
            for j in range(first, i):
                entry = multiply(times_power(entry_of(&factor, i, j), self.scales[i]), self.inverse_pivots[j])
                save(self.below.at, self.below.stride, i * size + j, entry)

    cdef double write_factor(self, Factor factor) noexcept:
        """Returns the mean of a row's error over its norm. The squares are summed before the row is scaled."""
        cdef Py_ssize_t size = self.dimension
        cdef Py_ssize_t i, j, row, column
        cdef double scale, squares, square_radii, norm, error
        cdef double doubt = 0
        cdef Ball entry
        for i in range(size):
            column = size - 1 - i
            scale = self.scales[column]
            squares = square_radii = LEAST_SQUARES
            for j in range(i + 1):
                row = size - 1 - j
                entry = load(self.inverse.at, self.inverse.stride, row * size + column)
                factor.high[i * size + j] = entry.high * scale
                factor.low[i * size + j] = entry.low * scale
                squares += entry.high * entry.high
                square_radii += entry.radius * entry.radius + 0 * entry.low
            norm = sqrt(squares) * (scale * LONG_SLACK)
            error = sqrt(square_radii) * (scale * LONG_SLACK) + LOST_IN_SCALING
            factor.rows[i] = RowBounds(norm, error + self.misfit * (norm + error), i + 1)
            doubt += factor.rows[i].error / factor.rows[i].norm
        return doubt / size

    def make_exact(self, index):
        return definition.inverse_factor(self.of_reversed.exact(index))
