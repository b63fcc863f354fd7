cimport numpy as cnp
from libc.stdint cimport int64_t

from exactrand._source.buffers cimport MOST_AXES


cdef extern from *:
    const int64_t EXACT_INTEGERS "(1ll << 53)"      # up to this size, every integer is a double


cdef struct Spread:
    # How a C-contiguous array is broadcast to a shape: the axes longer than 1, from the last back.
    Py_ssize_t axes
    Py_ssize_t lengths[MOST_AXES]
    Py_ssize_t steps[MOST_AXES]     # in items


cdef object python_number(value, bint integer)
cpdef object without_repeats(array, int axes)
cpdef cnp.ndarray list_as_doubles(values)
cdef cnp.ndarray plain_doubles(array)
cdef bint is_plain(array, int type_number) noexcept
cdef tuple broadcast_pair(tuple first, tuple second)
cdef Py_ssize_t count_of(tuple shape) except -1
cdef void plan_spread(Spread *plan, tuple own, tuple shape) noexcept
cdef void spread(
    const Spread *plan, const char *source, size_t item_size, Py_ssize_t start, Py_ssize_t count, char *out
) noexcept nogil
