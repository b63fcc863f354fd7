# The look-up table: one cell for each unit of weight.

from fractions import Fraction

import numpy as np

from libc.stdint cimport int32_t

from exactrand._coins.die cimport roll


cdef class Lookup(Finite):
    cdef object table
    cdef const int32_t *cells
    cdef Py_ssize_t count, total

    def __init__(self, weights):
        self.table = np.repeat(np.arange(len(weights), dtype=np.int32), weights)
        self.cells, self.count, self.total = <int32_t *>data_of(self.table), len(weights), len(self.table)

    cdef int64_t draw(self, Digits *digits) noexcept nogil:
        return self.cells[roll(digits, self.total)]

    def probabilities(self):
        return [Fraction(count, self.total) for count in np.bincount(self.table, minlength=self.count).tolist()]
