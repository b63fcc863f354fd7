cimport numpy as cnp
from libc.stdint cimport int64_t

cdef enum:
    MOST_AXES = 64      # numpy's limit

cdef extern from *:
    const int64_t EXACT_INTEGERS "(1ll << 53)"      # up to this size, every integer is a double


cdef cnp.ndarray list_as_doubles(values)
cdef cnp.ndarray plain_doubles(array)
cdef bint is_plain(array, int type_number) noexcept
cdef tuple broadcast_pair(tuple first, tuple second)
cdef void spread(
    const char *source, size_t item_size, tuple own, tuple shape, Py_ssize_t start, Py_ssize_t count, char *out
) noexcept
