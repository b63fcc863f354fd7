from cpython.ref cimport PyObject
from libc.stdint cimport uint8_t

from exactrand._engines.sampler cimport MOST_REGIMES, Sampler


cdef class Mixture(Sampler):
    cdef list samplers
    cdef PyObject *cases[MOST_REGIMES]
    cdef uint8_t is_formula[MOST_REGIMES]   # of one stage
    cdef Sampler case(self, int regime)
    cdef Sampler add_case(self, int regime, Sampler sampler)
    cdef Sampler sampler_for(self, const uint8_t *regimes, int count)
