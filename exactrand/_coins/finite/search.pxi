# Inversion: place a lazy uniform among the partial sums. Scan, bisection and Huffman differ only in the tree.

from fractions import Fraction

import numpy as np

from libc.stdint cimport int32_t

from exactrand._coins.lazy_uniform cimport Lazy, clear, is_below_ratio


cdef class Search(Finite):
    """Node i has the two children `branches[i]`, which come before it. Outcome j is the leaf ~j."""

    cdef object table
    cdef const int32_t *branches
    cdef Ratios marks       # where each node parts its children
    cdef int32_t root
    cdef Py_ssize_t count

    def __init__(self, list weights, list branches):
        mass = []
        for left, right in branches:
            PyErr_CheckSignals()
            mass.append(mass_of(left, mass, weights) + mass_of(right, mass, weights))
        self.root = len(branches) - 1 if branches else ~weights.index(max(weights))
        lower, marks, depth = [0] * len(branches), [0] * len(branches), [1] * len(branches)
        for node in reversed(range(len(branches))):
            PyErr_CheckSignals()
            left, right = branches[node]
            marks[node] = lower[node] + mass_of(left, mass, weights)
            for child, start in (left, lower[node]), (right, marks[node]):
                if child >= 0:
                    lower[child], depth[child] = start, depth[node] + 1
        self.table = np.array(branches, np.int32)
        self.branches = <int32_t *>data_of(self.table)
        self.marks, self.count, self.cost = Ratios(marks, sum(weights)), len(weights), max(depth, default=0)

    cdef int64_t draw(self, Digits *digits) noexcept nogil:
        cdef Lazy uniform
        cdef int32_t node = self.root
        clear(&uniform)
        while node >= 0 and not digits.failed:
            node = self.branches[2 * node + 1 - is_below_ratio(digits, &uniform, &self.marks.items[node])]
        return ~node

    def probabilities(self):
        total = self.marks.denominator
        cdef Py_ssize_t node
        result, pending = [Fraction(0)] * self.count, [(self.root, 0, total)]
        while pending:
            node, low, high = pending.pop()
            if node < 0:
                result[~node] = Fraction(high - low, total)
            else:
                mark = self.marks.numerators[node]
                pending += (self.branches[2 * node], low, mark), (self.branches[2 * node + 1], mark, high)
        return result


cdef object mass_of(Py_ssize_t node, list mass, list weights):
    return weights[~node] if node < 0 else mass[node]
