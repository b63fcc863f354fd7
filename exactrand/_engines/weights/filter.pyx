"""Sampling from a weighted alias table: one word is a column and a unit, of 32 bits each."""

from fractions import Fraction

from libc.stdint cimport UINT32_MAX, int64_t, uint32_t, uint64_t

from exactrand._engines.sampler cimport PATIENCE, Job, Sampler
from exactrand._source.words cimport Words, prefetch
from exactrand._engines.alias cimport alias_of, look_up, threshold_of
from exactrand._engines.weights.table cimport WeightedTable
from exactrand._engines.simd.operations cimport ALIAS_LANES, kernels

from exactrand._arithmetic.exact.prefix import Prefix, until_accepted
from exactrand._coins.counts import algorithms as discrete

UNITS = 2 ** <object>32


cdef class WeightedSampler(Sampler):
    """The column is the upper half of count * (32 bits). Products whose lower half is under `uneven` are
    rejected, which leaves each column the same number of ways (Lemire)."""

    cdef readonly WeightedTable table
    cdef uint32_t uneven

    def __init__(self, WeightedTable table):
        self.table = table
        self.uneven = (<uint64_t>1 << 32) % <uint64_t>table.count

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef const uint64_t *columns = self.table.columns
        cdef const uint64_t *first
        cdef int64_t *out = <int64_t *>job.out
        cdef uint64_t word, product, outcome, count = self.table.count
        cdef uint32_t uneven = self.uneven
        cdef Py_ssize_t i, size, before, rejections = 0
        while start < stop and rejections < PATIENCE:
            size = min(stop - start, prefetch(words, stop - start, ALIAS_LANES), <Py_ssize_t>ALIAS_LANES)
            first, before = words.buffer + words.next, start
            if size == ALIAS_LANES and kernels.look_up(columns, count, uneven, first, out + start):
                words.next, start, rejections = words.next + size, start + size, 0
                continue
            for i in range(size):
                word = first[i]
                product = (word >> 32) * count
                if <uint32_t>word == UINT32_MAX:
                    words.next += i
                    return start
                outcome = look_up(columns, product >> 32, <uint32_t>word)
                if <uint32_t>product < uneven or outcome == count:
                    continue
                out[start] = outcome
                start += 1
            words.next += size
            rejections = rejections + size if start == before else 0
        return start

    def exact(self, stream, parameters, to):
        def attempt():
            cdef uint64_t word = stream.word(), product = (word >> 32) * <uint64_t>self.table.count
            cdef uint32_t outcome = product >> 32
            if <uint32_t>product < self.uneven:
                return None
            if <uint32_t>word == UINT32_MAX:
                return outcome if Prefix().is_below(self.table.fraction(outcome), stream) else None
            outcome = look_up(self.table.columns, outcome, <uint32_t>word)
            return None if outcome == self.table.count else outcome

        return until_accepted(attempt)

    def sample(self, source):
        """From digits: a fair column, and then coins for its own part, its alias's, and its last unit."""
        def attempt():
            index = discrete.integer(source, self.table.count)
            own, alias = threshold_of(self.table.columns[index]), alias_of(self.table.columns[index])
            if discrete.bernoulli(source, Fraction(own, UNITS)):
                return index
            if discrete.bernoulli(source, Fraction(UNITS - 1 - own, UNITS - own)):
                return None if alias == self.table.count else alias
            return index if discrete.bernoulli(source, self.table.fraction(index)) else None

        with source.lock:
            return until_accepted(attempt)

    def probabilities(self):
        return self.table.probabilities()
