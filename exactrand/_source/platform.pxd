from libc.stdint cimport uint64_t


cdef extern from "_source/platform.h" nogil:
    enum:
        PORTABLE
        AVX2
        AVX512
        HAS_X86_PATHS
    bint IS_USUAL(bint condition)
    int best_path()
    uint64_t product_high(uint64_t a, uint64_t b)
    uint64_t wide_product(uint64_t a, uint64_t b, uint64_t *low)
    int leading_zeros(uint64_t x)
    int trailing_zeros(uint64_t x)
    int count_ones(uint64_t x)
    uint64_t bits_of(double x)
    double from_bits(uint64_t bits)
    void prefetch_memory(const void *address)
    void prefetch_output(void *start, Py_ssize_t bytes)
    void *exchange_pointer(void **place, void *value)
    double clock_seconds()


cdef extern from "Python.h":
    const bint IS_LITTLE_ENDIAN "PY_LITTLE_ENDIAN"
