# The tree of Knuth and Yao (1976): at each depth, an outcome has as many leaves as its probability's digit.

from fractions import Fraction

import numpy as np

from cpython.object cimport PyObject
from libc.stdint cimport int32_t

from exactrand._source.digits cimport fail, next_digit

cdef enum:
    MOST_READY = 48


cdef class Level:
    """The leaves at one depth. Those from `ends[i]` up to `ends[i + 1]` belong to `outcomes[i]`."""

    cdef tuple arrays
    cdef const int64_t *ends
    cdef const int32_t *outcomes
    cdef int64_t count, leaves

    def __init__(self, list weights, total, base, depth):
        shift = pow(base, depth, total * base)
        counts = np.empty(len(weights), np.int64)
        cdef int64_t *digits = <int64_t *>data_of(counts)
        for i, weight in enumerate(weights):
            PyErr_CheckSignals()
            digits[i] = weight * shift // total % base
        outcomes = np.flatnonzero(counts)
        self.arrays = outcomes.astype(np.int32), np.append(0, np.cumsum(counts[outcomes]))
        self.outcomes, self.ends = <int32_t *>data_of(self.arrays[0]), <int64_t *>data_of(self.arrays[1])
        self.count, self.leaves = len(outcomes), self.ends[len(outcomes)]

    cdef int64_t owner(self, int64_t leaf) noexcept nogil:
        cdef int64_t low = 0, high = self.count, middle
        if self.leaves == high:
            return self.outcomes[leaf]
        while high - low > 1:
            middle = (low + high) // 2
            if self.ends[middle] <= leaf:
                low = middle
            else:
                high = middle
        return self.outcomes[low]


cdef class KnuthYao(Finite):
    """The first binary levels are `ready`, and need no GIL. Others are worked out when a sample gets there."""

    cdef list weights
    cdef object total
    cdef dict levels
    cdef PyObject *ready[MOST_READY]
    cdef int ready_count

    def __init__(self, list weights):
        self.weights, self.total, self.levels = weights, sum(weights), {}
        self.ready_count = min(len(weights).bit_length() + 12, MOST_READY)
        for depth in range(self.ready_count):
            self.ready[depth] = self.cached_level(2, depth)

    cdef PyObject *cached_level(self, base, depth) except NULL:
        """It stays alive in `levels`."""
        if (base, depth) not in self.levels:
            self.levels.setdefault((base, depth), Level(self.weights, self.total, base, depth))
        level = self.levels[base, depth]
        return <PyObject *>level

    cdef PyObject *level(self, Digits *digits, int depth) noexcept nogil:
        """NULL on failure. Fewer than 2**31 nodes at a depth are not leaves, so `tie` digits are a cut-off."""
        if digits.base == 2 and depth < self.ready_count and not digits.failed:
            return self.ready[depth]
        digits.failed |= digits.source == NULL or depth > digits.tie
        if not digits.failed:
            with gil:
                try:
                    return self.cached_level(digits.base, depth)
                except BaseException as error:
                    fail(digits, error)
        return NULL

    cdef int64_t draw(self, Digits *digits) noexcept nogil:
        """`node` counts along a depth, leaves first."""
        cdef int64_t node = 0
        cdef int depth = 0
        cdef PyObject *level = self.level(digits, 0)
        while level != NULL:
            if node < (<Level>level).leaves:
                return (<Level>level).owner(node)
            node = (node - (<Level>level).leaves) * digits.base + next_digit(digits)
            depth += 1
            level = self.level(digits, depth)
        return 0

    def probabilities(self):
        """The leaves of the ready levels, plus what each weight has left for the deeper ones."""
        cdef int last = self.ready_count - 1, depth
        leaves = np.zeros(len(self.weights), np.int64)
        for depth in range(self.ready_count):
            leaves[(<Level>self.ready[depth]).arrays[0]] += <int64_t>1 << (last - depth)
        return [
            Fraction(own * self.total + (weight << last) % self.total, self.total << last)
            for own, weight in zip(leaves.tolist(), self.weights)
        ]
