from libc.stdint cimport uint32_t, uint64_t

from exactrand._source.bulk cimport bitgen_t


cdef extern from "_source/pcg.h" nogil:
    ctypedef struct Wide:
        uint64_t high, low
    ctypedef struct Lanes:
        int next
    void take_over(Lanes *lanes, const Wide *stored, bint dxsm)
    Wide state_to_store(const Lanes *lanes, Wide increment)
    Wide read_in_turn(const Wide *stored, uint64_t *out, Py_ssize_t count, bint dxsm)
    ctypedef struct HeldPcg:
        pass
    HeldPcg hold_pcg(void *state)
    uint64_t step_pcg(HeldPcg *held)
    void store_pcg(const HeldPcg *held)
    void read_lanes(Lanes *lanes, uint64_t *out, Py_ssize_t count, int path)


cdef enum:
    FIRST_WORDS = 32    # that need no memory of their own
    LANES_PAY = 160     # words from which stepping a PCG ourselves is worth setting up its lanes
    MOST_HALVES = 512   # that `read_halves` reads at a time

cdef enum Family:
    OTHER_SOURCE
    PCG         # numpy's PCG64, in the known layout
    PCG_DXSM


cdef struct Words:
    # buffer[next:end] is drawn but unread. Words that were read stay in place until the next `prefetch`,
    # so a kernel that gives up on a sample rewinds by setting `next` back.
    uint64_t *buffer
    Py_ssize_t next, end, capacity
    bint speculating    # while set, nothing is drawn, and `take` starves at the end of the buffer
    bint starved        # `take` returned 0 for want of a word or of memory; the caller rewinds and clears it
    bitgen_t *bitgen
    Family family
    Lanes *lanes        # stands in for `bitgen` when not NULL
    void *memory        # behind a buffer that outgrew the first
    uint64_t first_buffer[FIRST_WORDS]


cdef void refill(Words *words, Py_ssize_t certain, Py_ssize_t wanted) noexcept nogil
cdef uint64_t take_fresh(Words *words) noexcept nogil
cdef void read_halves(Words *words, uint32_t *out, Py_ssize_t count) noexcept nogil
cdef Family family_of(const bitgen_t *bitgen) noexcept nogil
cdef void *native_pcg_reader() noexcept
cdef void open_lanes(Words *words) noexcept nogil
cdef void close_lanes(Words *words) noexcept nogil


cdef inline void begin_words(Words *words, bitgen_t *bitgen) noexcept nogil:
    words.buffer = words.first_buffer
    words.capacity = sizeof(words.first_buffer) // sizeof(uint64_t)
    words.next = words.end = 0
    words.speculating = words.starved = False
    words.bitgen = bitgen
    words.family = OTHER_SOURCE
    words.lanes = NULL
    words.memory = NULL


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
    cdef object lock        # None until it is looked up
    cdef object capsule     # of a source that is not plain, as it may own the `bitgen_t`
    cdef int attach(self, bit_generator) except -1
    cdef void detach(self) noexcept
    cpdef uint64_t word(self) except? 0
