from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.formats cimport Format
from exactrand._engines.sampler cimport Column
from exactrand._source.words cimport Words


cdef struct UniformLoops:
    # Whole vectors of samples from `start` on, with a word each. Returns how many came before one that is open.
    Py_ssize_t (*many)(const Column *bounds, Py_ssize_t start, Py_ssize_t count, const uint64_t *words,
                       Format format, double *rounded) noexcept nogil
    # The double that one word settles, or NaN.
    double (*of_word)(double low, double high, uint64_t word) noexcept nogil
    # One sample, or NaN on giving up.
    double (*one)(const Column *bounds, Py_ssize_t sample, Words *words, Format format) noexcept nogil
