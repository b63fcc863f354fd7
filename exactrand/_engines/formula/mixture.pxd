from cpython.ref cimport PyObject
from libc.stdint cimport uint64_t

from exactrand._engines.sampler cimport MOST_REGIMES, Sampler


cdef class Mixture(Sampler):
    cdef list samplers
    cdef PyObject *cases[MOST_REGIMES]
    cdef uint64_t present, formulas     # a bit for each regime
    cdef Sampler case(self, int regime)
    cdef Sampler add_case(self, int regime, Sampler sampler)
    cdef Sampler sampler_for(self, uint64_t regimes)
