from libc.stdint cimport int64_t, uint64_t

from exactrand._source.bulk cimport bitgen_t


cdef int integers(
    bitgen_t *bitgen, bint low_is_negative, uint64_t low_bits, bint high_is_negative, uint64_t high_bits,
    bint endpoint, int letter, int item_size, void *out, Py_ssize_t count,
) noexcept nogil
cdef int one_integer(bitgen_t *bitgen, int64_t low, int64_t high, int64_t *out) noexcept nogil
cdef int shuffle(
    bitgen_t *bitgen, char *data, Py_ssize_t item_size, int axes, const Py_ssize_t *shape, const Py_ssize_t *strides,
    int axis,
) noexcept nogil
