from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.formats cimport Format
from exactrand._engines.sampler cimport Column

cdef enum:
    STRETCH_WORDS = 2   # of a sample


cdef struct UniformLoops:
    # Whole vectors of samples from `start` on, side by side. Returns how many came before one that is open.
    Py_ssize_t (*many)(const Column *bounds, Py_ssize_t start, Py_ssize_t count, const uint64_t *words,
                       Format format, double *rounded) noexcept nogil
    # One sample, or NaN on giving up.
    double (*one)(const Column *bounds, Py_ssize_t sample, const uint64_t *words, Format format) noexcept nogil
