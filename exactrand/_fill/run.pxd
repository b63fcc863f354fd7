cimport cython
from libc.stdint cimport int64_t

from exactrand._engines.sampler cimport MOST_PARAMETERS, Column, Job, Sampler
from exactrand._engines.single.entry cimport Single
from exactrand._fill.broadcast cimport Broadcast
from exactrand._fill.locking cimport LockedStream


cdef struct Scalar:
    double value, rest      # an integer parameter keeps its int64 in the bytes of `value`


@cython.final
cdef class Run:
    cdef Sampler sampler
    cdef LockedStream stream
    cdef Job job
    cdef Column columns[MOST_PARAMETERS]
    cdef Scalar scalars[MOST_PARAMETERS]
    cdef Single single      # of the law, or NULL
    cdef bint goes_singly
    cdef void *memory       # borrowed from the sampler, once it is needed
    cdef void *work
    cdef tuple shape
    cdef Py_ssize_t offset      # of the samples that the job covers, for whoever asks for their parameters
    # The exact parameters are in `broadcast`, or else in `values`, or else in the columns themselves.
    cdef Broadcast broadcast
    cdef object values
    cdef int column_count, integer_columns  # the second has a bit for each
    cdef dict large                         # the results beyond int64, by their place
    cdef object digits                      # a format of which every result is kept there
    cdef int fill(self, bit_generator, Py_ssize_t count, bint calls_back) except -1
    cdef bint suits_singles(self, Py_ssize_t count) noexcept
    cdef bint find_workspace(self, Py_ssize_t count) noexcept nogil
    cdef Py_ssize_t settle(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cdef object foresee(self, Py_ssize_t count)
    cdef object fill_one(self, bit_generator, bint calls_back)
    cdef object fill_array(self, bit_generator, width, out, bint calls_back)
    cdef int fill_all(self, Py_ssize_t count, bint filtering) except -1
    cdef int fill_chunk(self, Py_ssize_t offset, Py_ssize_t count, bint filtering) except -1
    cdef Py_ssize_t settle_awhile(self, Py_ssize_t start, Py_ssize_t count, bint *stuck) noexcept nogil
    cdef int fill_exactly(self, Py_ssize_t offset, Py_ssize_t i, bint filtering) except -1
    cdef int64_t fit_integer(self, value, Py_ssize_t place) except? -1
    cdef list column_values(self, Py_ssize_t i)


cdef bint filters_are_on() noexcept
cdef int check_interrupts() except -1
cdef Run new_run()
cdef void retire(Run run) noexcept
