from libc.stdint cimport uint64_t


cdef extern from "numpy/random/bitgen.h" nogil:
    ctypedef struct bitgen_t:
        void *state
        uint64_t (*next_uint64)(void *state) noexcept nogil

ctypedef void (*WordReader)(void *state, uint64_t *out, Py_ssize_t count) noexcept nogil

cdef int vector_path
cdef int add_reader(void *next_uint64, WordReader reader) except -1
cdef void read_words(const bitgen_t *bitgen, uint64_t *out, Py_ssize_t count) noexcept nogil
