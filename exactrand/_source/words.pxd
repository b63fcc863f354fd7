from libc.stdint cimport uint64_t


cdef extern from "numpy/random/bitgen.h" nogil:
    ctypedef struct bitgen_t:
        void *state
        uint64_t (*next_uint64)(void *state) noexcept nogil


cdef extern from "_source/pcg.h" nogil:
    ctypedef struct Wide:
        uint64_t high, low
    ctypedef struct Lanes:
        uint64_t high[32]
        uint64_t low[32]
        int next
        bint dxsm
    const Wide PCG_MULTIPLIER
    void start_lanes(Lanes *lanes, Wide state, Wide increment, bint dxsm)
    void read_lanes(Lanes *lanes, uint64_t *out, Py_ssize_t count, int path)


cdef struct Words:
    # buffer[next:end] is drawn but unread. Words that were read stay in place until the next `prefetch`,
    # so a kernel that gives up on a sample rewinds by setting `next` back.
    uint64_t *buffer
    Py_ssize_t next, end, capacity
    bint speculating    # while set, `take` draws nothing, and starves at the end of the buffer
    bint starved        # `take` returned 0 for want of a word or of memory; the caller rewinds and clears it
    bitgen_t *bitgen
    Lanes *lanes        # stands in for `bitgen` when not NULL
    void *memory        # behind a buffer that outgrew the first
    uint64_t first_buffer[16]


cdef int vector_path
cdef void refill(Words *words, Py_ssize_t certain, Py_ssize_t wanted) noexcept nogil
cdef uint64_t take_fresh(Words *words) noexcept nogil


cdef inline Py_ssize_t prefetch(Words *words, Py_ssize_t certain, Py_ssize_t wanted) noexcept nogil:
    """Try to have `wanted` words unread, given that at least `certain` more will be read. Ends rewinding.

    Returns the number unread. Only words certain to be used are drawn, so the bit generator ends where
    word-by-word reading would leave it.
    """
    if words.end - words.next < wanted:
        refill(words, certain, wanted)
    return words.end - words.next


cdef inline uint64_t take(Words *words) noexcept nogil:
    """The next word."""
    if words.next == words.end:
        return take_fresh(words)
    words.next += 1
    return words.buffer[words.next - 1]


cdef inline void rewind(Words *words, Py_ssize_t position) noexcept nogil:
    words.next = position
    words.starved = False


cdef class Stream:
    cdef Words words
    cdef readonly object bit_generator
    cdef int attach(self, bit_generator) except -1
    cdef int open_lanes(self) except -1
    cdef int close_lanes(self) except -1
    cpdef uint64_t word(self) except? 0
