"""A stack of matrices A, as the filter sees them: in pairs of doubles, with bounds on each row."""

from math import isqrt

import numpy as np

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, fabs

from exactrand._arithmetic.fast.ball cimport LONG_SLACK, PAIR_ERROR
from exactrand._source.buffers cimport data_of

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._engines.gaussian import definition

cdef object zeros = np.zeros
cdef double LEAST_WITH_LOW = 1e-305
cdef double LOST_LOWS = 1e-300              # covers those of a row, which are dropped below that


cdef class Factors:
    cdef void *allocate(self, Py_ssize_t size) except NULL:
        """Zeroed memory that lasts as long as this does."""
        array = zeros(size // 8 + 1)
        self.memory.append(array)
        return data_of(array)

    cdef int set_shape(self, Py_ssize_t count, Py_ssize_t dimension, Py_ssize_t columns) except -1:
        self.count = count
        self.dimension = dimension
        self.columns = columns
        self.exact_index = -1
        self.memory = []
        self.rows = <RowBounds *>self.allocate(count * dimension * sizeof(RowBounds))
        return 0

    def make_exact(self, index):
        raise NotImplementedError

    def exact(self, Py_ssize_t index):
        """The matrix as the definition sees it."""
        if index != self.exact_index:
            self.exact_one = self.make_exact(index)
            self.exact_index = index
        return self.exact_one


cdef int write_row(Factor factor, Py_ssize_t i, row) except -1:
    """From a `Row` of the definition's, to EXACT_BITS."""
    cdef Py_ssize_t j
    cdef double norm = 0
    if row.entries:
        norm = approximate(row.unit * (isqrt(sum([x * x for x in row.entries])) + 1))[0] * LONG_SLACK
    factor.rows[i] = RowBounds(norm, PAIR_ERROR * norm + LOST_LOWS if norm else 0.0, len(row.entries))
    for j, entry in enumerate(row.entries):
        high, low = approximate(entry * row.unit) if entry else (0, 0)
        factor.high[i * factor.high_stride + j] = high
        factor.low[i * factor.low_stride + j] = low if abs(high) > LEAST_WITH_LOW else 0.0
    return 0


cdef double sum_of_sizes(const double *values, Py_ssize_t count) noexcept nogil:
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t i, j
    for i in range(count // 4):
        for j in range(4):
            sums[j] += fabs(values[4 * i + j])
    for i in range(count - count % 4, count):
        sums[0] += fabs(values[i])
    return (sums[0] + sums[1]) + (sums[2] + sums[3])


cdef class GivenFactors(Factors):
    """From a `ParameterArray` of `count` matrices, which is used in place. `is_moderate` says that all is finite,
    and so is the sum of each row.
    """

    cdef object arrays
    cdef readonly bint is_moderate

    def __cinit__(self, arrays, Py_ssize_t count, Py_ssize_t dimension, Py_ssize_t columns):
        self.set_shape(count, dimension, columns)
        self.arrays = arrays
        self.highs = <double *>data_of(arrays.value)
        self.has_lows = arrays.rest is not None
        if self.has_lows:
            self.memory.append(np.where(np.abs(arrays.value) > 1e-290, arrays.rest, 0.0))
            self.lows = <double *>data_of(self.memory[len(self.memory) - 1])
        else:
            self.lows = <double *>self.allocate(columns * sizeof(double))
        cdef Py_ssize_t i
        cdef double norm, error
        self.is_moderate = True
        for i in range(count * dimension):
            norm = sum_of_sizes(self.highs + i * columns, columns) * LONG_SLACK
            error = PAIR_ERROR * norm + 2.0 ** 80 * DBL_MIN if self.has_lows and norm else 0.0
            self.rows[i] = RowBounds(norm, error, columns)
            self.is_moderate &= norm < INFINITY

    def make_exact(self, index):
        matrices = self.arrays.numbers().reshape(self.count, self.dimension, self.columns)
        return definition.given_factor(matrices[index].tolist(), self.columns)
