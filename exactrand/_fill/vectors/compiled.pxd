from libc.stdint cimport int64_t

from exactrand._source.bulk cimport bitgen_t


cdef int choose(
    bitgen_t *bitgen, int64_t population, bint replace, bint shuffle, int name, const char *weights, int letter,
    int item_size, Py_ssize_t width, int64_t *out, Py_ssize_t count, bint has_size,
) noexcept nogil
