"""Sampling from a weighted alias table. A word that lands on a column's last unit is left to the definition."""

from libc.stdint cimport UINT32_MAX, int64_t, uint32_t, uint64_t

from exactrand._engines.alias cimport look_up
from exactrand._engines.sampler cimport PATIENCE, Job, Sampler
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.weights.blocks cimport ALIAS_LANES, WeightLoops
from exactrand._engines.weights.table cimport WeightedTable
from exactrand._source.words cimport Words, prefetch

from exactrand._engines.weights import definition

cdef const WeightLoops *loops = <WeightLoops *>loops_of("weights")


cdef class WeightedSampler(Sampler):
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
            first = words.buffer + words.next
            before = start
            if size == ALIAS_LANES and loops.look_up(columns, count, uneven, first, out + start):
                words.next += size
                start += size
                rejections = 0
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
        return definition.draw(self.table, stream)

    def sample(self, source):
        return definition.draw_from_digits(self.table, source)

    def probabilities(self):
        return self.table.probabilities()
