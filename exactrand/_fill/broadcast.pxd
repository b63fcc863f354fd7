cimport cython
from libc.stdint cimport uint8_t

from exactrand._distributions.spec cimport Distribution, Parameter
from exactrand._engines.sampler cimport MOST_PARAMETERS, MOST_REGIMES, Job, Sampler


cdef struct Whole:
    # All of one parameter, flat.
    const char *value
    const char *rest
    Py_ssize_t size


@cython.final
cdef class Broadcast:
    cdef Distribution distribution
    cdef tuple shape, given_shape
    cdef list given, shapes, memory
    cdef Whole wholes[MOST_PARAMETERS]
    cdef double scalars[MOST_PARAMETERS]
    cdef Py_ssize_t count, start
    cdef bint has_nan
    cdef object codes, buffers
    cdef uint8_t occurring[MOST_REGIMES]
    cdef int regime_count

    cdef int look_at(self, Distribution distribution, tuple values) except -1
    cdef int read(self, Py_ssize_t i, Parameter parameter, out) except -1
    cdef int read_all(self, out) except -1
    cdef Sampler sampler(self)
    cdef bint often_rejects(self) noexcept
    cdef int find_regimes(self) except -1
    cdef int refuse_first(self) except -1
    cdef Py_ssize_t point(self, Job *job, tuple shape, Py_ssize_t start, Py_ssize_t count) except -1
    cdef const char *column_of(
        self, const char *whole, size_t item_size, tuple own, tuple shape, Py_ssize_t start, Py_ssize_t length, int slot
    ) except NULL
    cdef list at(self, tuple shape, Py_ssize_t index)
    cdef Sampler sampler_at(self, const Job *job, Py_ssize_t i)
