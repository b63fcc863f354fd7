from libc.stdint cimport int64_t

from exactrand._engines.sampler cimport Column, Job, Sampler
from exactrand._source.words cimport Stream

cdef enum:
    FEW = 5


cdef struct Scalar:
    double value, rest      # an integer parameter keeps its int64 in the bytes of `value`


cdef class Run:
    cdef Sampler sampler
    cdef Stream stream
    cdef Job job
    cdef Scalar *scalars
    cdef Column few_columns[FEW]
    cdef Scalar few_scalars[FEW]
    cdef void *memory
    cdef void *work
    cdef object values, broadcast, shape    # the exact parameters: scalars, or arrays over a shape
    cdef dict large                         # the results beyond int64, by their place
    cdef int reserve(self, Py_ssize_t columns) except -1
    cdef int fill(self, bit_generator, Py_ssize_t count, bint calls_back) except -1
    cdef int fill_all(self, Py_ssize_t count, bint filtering) except -1
    cdef int fill_chunk(self, Py_ssize_t offset, Py_ssize_t count, bint filtering) except -1
    cdef Py_ssize_t settle_awhile(self, Py_ssize_t start, Py_ssize_t count, bint *stuck) noexcept nogil
    cdef int fill_exactly(self, Py_ssize_t offset, Py_ssize_t i) except -1
    cdef int64_t fit_integer(self, value, Py_ssize_t place) except? -1
