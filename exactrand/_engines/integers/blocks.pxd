from libc.stdint cimport uint32_t, uint64_t


cdef struct IntegerLoops:
    # Cut each half into pieces of 1, 8 or 16 bits, the lowest first.
    void (*cut)(const uint32_t *halves, Py_ssize_t count, int bits, uint32_t *pieces) noexcept nogil
    # The values from 0 to `span` that some pieces give. Each returns how many pieces were kept.
    Py_ssize_t (*by_product)(const uint32_t *pieces, Py_ssize_t count, int bits, uint32_t span, uint32_t uneven,
                             uint32_t *values) noexcept nogil
    Py_ssize_t (*by_mask)(const uint32_t *pieces, Py_ssize_t count, uint32_t span, uint32_t mask,
                          uint32_t *values) noexcept nogil
    # low + the value of each word by the product, on the guess that none is rejected. False if one may be.
    bint (*all_by_product)(const uint64_t *words, Py_ssize_t count, uint64_t low, uint64_t outcomes, uint64_t uneven,
                           uint64_t *out) noexcept nogil
    # low + value, in items of 1, 2, 4 or 8 bytes.
    void (*write)(const uint32_t *values, Py_ssize_t count, uint64_t low, int item_size, void *out) noexcept nogil
