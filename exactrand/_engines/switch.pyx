"""Samplers made of other samplers, or of none."""

from cpython.ref cimport PyObject
from libc.math cimport NAN

from exactrand._arithmetic.fast.formats cimport store
from exactrand._engines.sampler cimport Column, Job, Sampler, integer_at
from exactrand._source.words cimport Words

cdef enum:
    MOST_CASES = 16


cdef class NotANumber(Sampler):
    """What a NaN parameter gives. It reads no word."""

    def __init__(self, Py_ssize_t width):
        self.width = width

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(start * self.width, stop * self.width):
            store(job.out, job.format, i, NAN)
        return stop

    def exact(self, stream, parameters, to):
        return NAN if self.width == 1 else [NAN] * self.width


cdef class Switch(Sampler):
    """For each sample, the sampler whose index stands in one more column, after the parameters."""

    cdef list samplers
    cdef PyObject *cases[MOST_CASES]
    cdef Py_ssize_t case_count, column

    def __init__(self, list samplers, Py_ssize_t column):
        cdef Sampler sampler
        if len(samplers) > MOST_CASES:
            raise ValueError(f"a switch has at most {MOST_CASES} cases, got {len(samplers)}")
        self.samplers, self.column = samplers, column
        for sampler in samplers:
            self.cases[self.case_count] = <PyObject *>sampler
            self.case_count += 1
            self.batch = min(self.batch, sampler.batch)

    cdef Py_ssize_t offset(self, const Job *job, Py_ssize_t count, Py_ssize_t case) noexcept nogil:
        """The workspace starts with the offsets of the cases' own, each on a cache line."""
        cdef Py_ssize_t i, total = 8 * MOST_CASES
        for i in range(case):
            total += ((<Sampler>self.cases[i]).workspace(job, count) + 63) & -64
        return total

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return self.offset(job, count, self.case_count)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.case_count):
            (<Py_ssize_t *>work)[i] = self.offset(job, count, i)
            (<Sampler>self.cases[i]).prepare(<char *>work + (<Py_ssize_t *>work)[i], job, count)

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef const Column *indices = &job.columns[self.column]
        cdef Py_ssize_t case, end = start
        while start == end < stop:
            case = integer_at(indices, start)
            while end < stop and integer_at(indices, end) == case:
                end += 1
            start = (<Sampler>self.cases[case]).settle(
                <char *>work + (<Py_ssize_t *>work)[case], job, words, start, end
            )
        return start

    def exact(self, stream, parameters, to):
        return self.samplers[parameters[self.column]].exact(stream, parameters[:self.column], to)
