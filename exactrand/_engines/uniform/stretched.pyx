"""The uniform on [low, high), with loops of its own: they need far fewer operations than a formula's."""

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.formats cimport FLOAT64, store
from exactrand._engines.sampler cimport Job, Sampler, expect_to_write
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport copy_out
from exactrand._engines.uniform.blocks cimport STRETCH_WORDS, UniformLoops
from exactrand._source.words cimport Words, prefetch

from exactrand._engines.uniform import definition

cdef const UniformLoops *loops = <UniformLoops *>loops_of("uniform")

cdef enum:
    MOST_LANES = 512


cdef class StretchedUniform(Sampler):
    """For low < high, where the larger in size is from 1e-100 to 1e100."""

    def __init__(self):
        self.batch = 1 << 15
        self.sure_words = STRETCH_WORDS

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef double room[MOST_LANES]
        cdef double *rounded = room
        cdef Py_ssize_t count, closed, wanted
        cdef const uint64_t *in_hand
        cdef double value
        while start < stop:
            wanted = STRETCH_WORDS * (stop - start)
            expect_to_write(job, start, min(stop - start, MOST_LANES))
            count = min(stop - start, prefetch(words, wanted, STRETCH_WORDS) // STRETCH_WORDS, MOST_LANES)
            if count == 0:
                break
            in_hand = words.buffer + words.next
            closed = 0
            if count > 1:
                if job.format == FLOAT64:
                    rounded = <double *>job.out + start
                closed = loops.many(job.columns, start, count, in_hand, job.format, rounded)
                if job.format != FLOAT64:
                    copy_out(room, closed, job.out, job.format, start, 1)
                start += closed
                words.next += STRETCH_WORDS * closed
                if closed == count:
                    continue
            value = loops.one(job.columns, start, in_hand + STRETCH_WORDS * closed, job.format)
            if value != value:
                break
            store(job.out, job.format, start, value)
            start += 1
            words.next += STRETCH_WORDS
        return start

    def exact(self, stream, parameters, to):
        return definition.sample_between(parameters[0], parameters[1], stream, to)
