from libc.stdint cimport uint32_t, uint64_t


cdef extern from "numpy/random/bitgen.h" nogil:
    ctypedef struct bitgen_t:
        void *state
        uint64_t (*next_uint64)(void *state) noexcept nogil
        uint32_t (*next_uint32)(void *state) noexcept nogil

ctypedef void (*WordReader)(void *state, uint64_t *out, Py_ssize_t count) noexcept nogil


cdef struct SavedHalf:
    # Most bit generators give a word's lower half first, and keep the upper in their state, like this.
    int is_unread
    uint32_t half


# How a bit generator makes 32-bit halves: the offset of the `SavedHalf` in its state, or one of these.
cdef enum:
    UPPER_FIRST = -1    # a word is two of its halves, the first on top
    UNKNOWN_HALVES = -2

cdef int vector_path
cdef int add_reader(void *next_uint64, WordReader reader) except -1
cdef int note_lanes(void *next_uint64) except -1
cdef int lag_of(const bitgen_t *bitgen) noexcept nogil
cdef void read_words(const bitgen_t *bitgen, uint64_t *out, Py_ssize_t count) noexcept nogil
cdef int add_halves(const bitgen_t *bitgen, Py_ssize_t manner) except -1
cdef bint learn_halves(kind) except -1
cdef Py_ssize_t manner_of_halves(const bitgen_t *bitgen) noexcept nogil
