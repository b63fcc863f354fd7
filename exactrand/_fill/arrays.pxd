cimport numpy as cnp


cdef cnp.ndarray list_as_doubles(values)
cdef cnp.ndarray plain_doubles(array)
cdef bint is_plain(array, int type_number) noexcept
cdef tuple broadcast_pair(tuple first, tuple second)
cdef void spread(
    const char *source, size_t item_size, tuple own, tuple shape, Py_ssize_t start, Py_ssize_t count, char *out
) noexcept
