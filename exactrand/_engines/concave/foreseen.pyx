"""The tables of one call, which a filter finds with no GIL."""

import numpy as np

cimport cython

from exactrand._source.buffers cimport data_of


@cython.final
cdef class Foreseen:
    """Each has its variate, the doubles of its operands, and its points. One with no doubles is only kept alive."""

    def __cinit__(self, tables):
        self.tables = tables
        self.memory = np.empty(len(tables) * sizeof(Entry), np.uint8)
        self.entries = <Entry *>data_of(self.memory)
        cdef Entry *entry
        cdef Py_ssize_t i
        for variate, doubles, points in tables:
            if doubles is not None:
                entry = self.entries + self.count
                entry.variate, entry.points = <PyObject *>variate, <PyObject *>points
                for i in range(len(doubles)):
                    entry.operands[i] = doubles[i]
                self.count += 1

    cdef PyObject *find(self, PyObject *variate, const Gate *gate, Py_ssize_t operands) noexcept nogil:
        """NULL if there is none."""
        cdef const Entry *entry
        cdef Py_ssize_t same
        if gate.inexact and gate.job.varying:
            return NULL
        for entry in self.entries[:self.count]:
            same = 0
            while entry.variate == variate and same < operands and entry.operands[same] == gate.operands[same]:
                same += 1
            if entry.variate == variate and same == operands:
                return entry.points
        return NULL
