cimport cython
from libc.stdint cimport int32_t, int64_t


cdef enum:
    STRETCH = 4096      # items that are added at a time


cdef struct Entry:
    double key          # its high part
    int32_t index       # of the item
    int32_t place       # in the order of arrival


@cython.final
cdef class Order:
    cdef bint are_logs
    cdef object exact, memory, entry_rows
    cdef const double *values
    cdef const double *extras
    cdef double slack, error, bound
    cdef Py_ssize_t width, row, wanted, count, next_bounding
    cdef Entry *entries
    cdef double *lows           # of the keys, by place
    cdef double *exponentials   # likewise
    cdef Py_ssize_t possible_in(self, Py_ssize_t row, Py_ssize_t start, Py_ssize_t stop) noexcept
    cdef void begin(self, Py_ssize_t row, Py_ssize_t wanted, bint filtering) noexcept
    cdef int add(self, Py_ssize_t start, Py_ssize_t stop, const double *exponentials) except -1
    cdef int finish(self, int64_t *out, stream) except -1
    cdef int sort(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t wanted, bint by_numpy=*) except -1
    cdef int sort_by_numpy(self, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef bint is_clear(self, Py_ssize_t place) noexcept nogil
    cdef int settle_doubts(self, stream) except -1
