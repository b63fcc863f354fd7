from exactrand._engines.sampler cimport Job, Sampler
from exactrand._source.words cimport Words

cdef enum:
    CHUNK = 512     # values that are worked on at a time
    LONGEST_GROUP = 1 << 16     # in steps; up to here, a group may have enough samples to fill the vectors


cdef class GroupSampler(Sampler):
    cdef Py_ssize_t most_samples
    cdef Py_ssize_t ends[CHUNK + 1]
    cdef Py_ssize_t words_ahead, sample, step, known_for, rejected
    cdef bint counted
    cdef dict known

    cdef void set_size(self, Py_ssize_t width, Py_ssize_t steps) noexcept
    cdef Py_ssize_t least_words(self, const Job *job, Py_ssize_t sample) noexcept nogil
    cdef void arrange(self, const Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil
    cdef Py_ssize_t draw(self, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
    cdef Py_ssize_t finish(self, Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil
    cdef Py_ssize_t words_of(self, const Job *job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cdef Py_ssize_t settle_group(self, Job *job, Words *words, Py_ssize_t start, Py_ssize_t count) noexcept nogil
    cdef Py_ssize_t settle_alone(self, Job *job, Words *words, Py_ssize_t sample) noexcept nogil


cdef object prefix_of(double head, double tail)
cdef int keep_prefix(prefix, double *head, double *tail) except -1
