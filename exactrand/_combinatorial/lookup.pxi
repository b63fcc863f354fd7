# The look-up table: one cell for each unit of weight.

from fractions import Fraction

import numpy as np

from libc.stdint cimport int32_t

from exactrand._combinatorial.die cimport roll


cdef class Lookup(Finite):
    cdef const int32_t[::1] cells
    cdef Py_ssize_t count

    def __init__(self, weights):
        self.cells, self.count = np.repeat(np.arange(len(weights), dtype=np.int32), weights), len(weights)

    cdef int64_t draw(self, Digits *digits) noexcept nogil:
        return self.cells[roll(digits, self.cells.shape[0])]

    def probabilities(self):
        counts = np.bincount(self.cells, minlength=self.count).tolist()
        return [Fraction(count, self.cells.shape[0]) for count in counts]
