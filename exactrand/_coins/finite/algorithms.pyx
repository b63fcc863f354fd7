"""Samplers for a finite distribution. Their weights are Python ints with a positive sum."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc

from exactrand._coins.lazy_uniform cimport Ratio, set_ratio
from exactrand._source.buffers cimport data_of
from exactrand._source.digits cimport DigitSource, begin_step


cdef class Finite:
    """`cost` bounds the comparisons that a sample can make without reading a digit."""

    cdef int64_t draw(self, Digits *digits) noexcept nogil:
        return 0

    def sample(self, DigitSource source):
        cdef int64_t outcome
        with source.lock:
            begin_step(&source.digits)
            outcome = self.draw(&source.digits)
            source.check()
        PyErr_CheckSignals()
        return outcome


cdef class Ratios:
    """An array of `Ratio` with one denominator, which keeps their ints alive."""

    cdef Ratio *items
    cdef list numerators
    cdef object denominator

    def __cinit__(self, list numerators, denominator):
        self.numerators, self.denominator = numerators, denominator
        self.items = <Ratio *>PyMem_Malloc(len(numerators) * sizeof(Ratio))
        if self.items == NULL:
            raise MemoryError
        for i, numerator in enumerate(numerators):
            PyErr_CheckSignals()
            set_ratio(&self.items[i], numerator, denominator)

    def __dealloc__(self):
        PyMem_Free(self.items)


include "lookup.pxi"
include "search.pxi"
include "rejection.pxi"
include "knuth_yao.pxi"
