"""The uniform on [low, high). One word settles about 99 samples in 100, and this filter reads on for the others."""

from exactrand._arithmetic.fast.formats cimport FLOAT64, store
from exactrand._engines.sampler cimport Job, Sampler
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport copy_out
from exactrand._engines.uniform.blocks cimport UniformLoops
from exactrand._source.words cimport Words, prefetch, rewind

from exactrand._engines.uniform import definition

cdef const UniformLoops *loops = <UniformLoops *>loops_of("uniform")

cdef enum:
    MOST_LANES = 1024


cdef class StretchedUniform(Sampler):
    """For low < high, where the larger in size is from 1e-100 to 1e100."""

    def __init__(self):
        self.batch = 1 << 15

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef double room[MOST_LANES]
        cdef double *rounded = room
        cdef Py_ssize_t count, closed, mark
        cdef double value
        while start < stop:
            count = min(stop - start, prefetch(words, stop - start, 1), MOST_LANES)
            if count > 1:
                if job.format == FLOAT64:
                    rounded = <double *>job.out + start
                closed = loops.many(job.columns, start, count, words.buffer + words.next, job.format, rounded)
                if job.format != FLOAT64:
                    copy_out(room, closed, job.out, job.format, start, 1)
                start += closed
                words.next += closed
                if closed == count:
                    continue
            mark = words.next
            value = loops.one(job.columns, start, words, job.format)
            if value != value or words.starved:
                rewind(words, mark)
                break
            store(job.out, job.format, start, value)
            start += 1
        return start

    def exact(self, stream, parameters, to):
        return definition.sample_between(parameters[0], parameters[1], stream, to)
