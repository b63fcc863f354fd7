"""A shorter filter for loc + scale * X, with a cell variate X, plain scalar parameters and float64 results."""

from libc.math cimport fabs

from exactrand._arithmetic.fast.formats cimport FLOAT64
from exactrand._engines.cells.filter cimport CellVariate, draw_some
from exactrand._engines.sampler cimport Job, Sampler, real_at, rest_at
from exactrand._source.words cimport Words, prefetch, rewind
from exactrand._engines.simd.operations cimport MOST_SLOTS, kernels


cdef class Affine(Sampler):
    """`general` is the same formula, which does all else. `loc` and `scale` are columns; -1 is a loc of 0."""

    cdef readonly Sampler general
    cdef CellVariate variate
    cdef int loc, scale

    def __init__(self, Sampler general, CellVariate variate, int loc, int scale):
        self.general, self.variate, self.loc, self.scale = general, variate, loc, scale
        self.batch = general.batch

    cdef bint is_plain(self, const Job *job) noexcept nogil:
        if job.varying or job.format != FLOAT64 or rest_at(job.columns + self.scale, 0) != 0:
            return False
        cdef double scale = real_at(job.columns + self.scale, 0)
        return 1e-100 < scale < 1e100 and (self.loc < 0 or (
            fabs(real_at(job.columns + self.loc, 0)) < 1e100 and rest_at(job.columns + self.loc, 0) == 0
        ))

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return 0 if self.is_plain(job) else self.general.workspace(job, count)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        if not self.is_plain(job):
            self.general.prepare(work, job, count)

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """If a block has an open lane, it is drawn again sample by sample."""
        if not self.is_plain(job):
            return self.general.settle(work, job, words, start, stop)
        cdef double *heads
        cdef double tails[MOST_SLOTS]
        cdef double loc = real_at(job.columns + self.loc, 0) if self.loc >= 0 else 0.0
        cdef double scale = real_at(job.columns + self.scale, 0)
        cdef Py_ssize_t mark, most = MOST_SLOTS, count = 1
        while start < stop and count:
            prefetch(words, 2 * (stop - start), 256)
            mark, heads = words.next, <double *>job.out + start
            count = draw_some(
                self.variate.usual.cells, self.variate.usual.paste, words, min(stop - start, most), heads, tails
            )
            if not kernels.shift_and_scale(heads, tails, count, loc, scale):
                start += count
                continue
            rewind(words, mark)
            count, most = most > 1, 1
        return start

    def exact(self, stream, parameters, to):
        return self.general.exact(stream, parameters, to)
