"""64-bit words from a bit generator's capsule, one at a time or in blocks."""

cimport cython
from cpython.object cimport Py_TYPE, PyTypeObject
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memmove
from numpy.random cimport BitGenerator

from exactrand._source.bulk cimport (
    UNKNOWN_HALVES, UPPER_FIRST, SavedHalf, lag_of, manner_of_halves, read_words, vector_path,
)
from exactrand._source.platform cimport IS_LITTLE_ENDIAN

from numpy.random import PCG64, PCG64DXSM

cdef enum:
    BLOCK = 1024    # words drawn at a time: 8 KB, which leaves room in the first-level cache
    ALIGNED = 8     # words; fresh ones start at a multiple of this, so that no vector of them spans two cache lines


cdef inline uint64_t *pcg_fields(const bitgen_t *bitgen) noexcept nogil:
    """The four words in which numpy keeps a PCG's state and increment."""
    return (<uint64_t **>bitgen.state)[0]


cdef int find_high_half(kind) except -2:
    """Which of two words numpy keeps the high half of a number in, or -1 if its layout is not the known one.

    The public `state` would not do for a fill: reading it can run a signal handler, which may draw.
    """
    probe = kind(1)
    cdef uint64_t *fields = pcg_fields(<bitgen_t *>PyCapsule_GetPointer(probe.capsule, "BitGenerator"))
    if not id(probe) <= <size_t>fields <= id(probe) + kind.__basicsize__ - 4 * sizeof(uint64_t):
        return -1
    public = probe.state["state"]
    for high in range(2):
        found = [<object>fields[at + high] << 64 | fields[at + 1 - high] for at in (0, 2)]
        if found == [public["state"], public["inc"]]:
            return high
    return -1


cdef int high_half = find_high_half(PCG64) if find_high_half(PCG64) == find_high_half(PCG64DXSM) else -1
STEPS_LANES = high_half >= 0


cdef inline void read_pcg(const bitgen_t *bitgen, Wide *stored) noexcept nogil:
    """Its state and its increment."""
    cdef const uint64_t *fields = pcg_fields(bitgen)
    cdef int i
    for i in range(2):
        stored[i].high = fields[2 * i + high_half]
        stored[i].low = fields[2 * i + 1 - high_half]


cdef inline void write_pcg(const bitgen_t *bitgen, Wide state) noexcept nogil:
    pcg_fields(bitgen)[high_half] = state.high
    pcg_fields(bitgen)[1 - high_half] = state.low


def stuck_source():
    """The error for a sample that passed a cut-off."""
    return RuntimeError(
        "the random source looks stuck: fair bits would have settled this sample "
        "but for a chance under 2**-1000"
    )


cdef void draw(Words *words, uint64_t *out, Py_ssize_t count) noexcept nogil:
    cdef Wide stored[2]
    if words.lanes != NULL:
        read_lanes(words.lanes, out, count, vector_path)
    elif words.family != OTHER_SOURCE:
        read_pcg(words.bitgen, stored)
        write_pcg(words.bitgen, read_in_turn(stored, out, count, words.family == PCG_DXSM))
    else:
        read_words(words.bitgen, out, count)


cdef bint grow(Words *words, Py_ssize_t capacity) noexcept nogil:
    cdef void *memory = malloc(capacity * sizeof(uint64_t) + 63)
    cdef uint64_t *buffer = <uint64_t *>((<size_t>memory + 63) & ~<size_t>63)
    if memory == NULL:
        return False
    memcpy(buffer, words.buffer, words.end * sizeof(uint64_t))
    free(words.memory)
    words.memory, words.buffer, words.capacity = memory, buffer, capacity
    return True


cdef void refill(Words *words, Py_ssize_t certain, Py_ssize_t wanted) noexcept nogil:
    if words.speculating:
        return
    cdef Py_ssize_t unread = words.end - words.next
    if certain == 1 and unread == 0 and words.lanes == NULL:
        words.buffer[0] = words.bitgen.next_uint64(words.bitgen.state)
        words.next, words.end = 0, 1
        return
    cdef Py_ssize_t goal = min(certain, wanted + 32 if wanted >= BLOCK // 4 else <Py_ssize_t>BLOCK)
    if goal + ALIGNED > words.capacity and goal > FIRST_WORDS and not grow(words, goal + ALIGNED):
        goal = words.capacity
    cdef Py_ssize_t fresh = goal - unread
    if goal < certain and fresh > 32:       # end on a whole round of the lanes
        fresh -= (fresh + (words.lanes.next if words.lanes != NULL else lag_of(words.bitgen))) % 32
    cdef Py_ssize_t start = -unread & (ALIGNED - 1) if max(goal, unread) + ALIGNED <= words.capacity else 0
    if unread:
        memmove(words.buffer + start, words.buffer + words.next, unread * sizeof(uint64_t))
    words.next, words.end = start, start + unread
    if fresh > 0:
        draw(words, words.buffer + words.end, fresh)
        words.end += fresh


cdef uint64_t take_fresh(Words *words) noexcept nogil:
    if words.speculating or words.starved or (words.end == words.capacity and not grow(words, 2 * words.end)):
        words.starved = True
        return 0
    draw(words, words.buffer + words.end, 1)
    words.next = words.end = words.end + 1
    return words.buffer[words.end - 1]


cdef inline void copy_halves(uint64_t *whole, Py_ssize_t count, bint as_in_memory, uint32_t *out) noexcept nogil:
    """`count` halves, of each word in the order in which they lie in memory, or in the other."""
    cdef Py_ssize_t i
    if not as_in_memory:
        for i in range((count + 1) // 2):
            whole[i] = whole[i] << 32 | whole[i] >> 32
    memcpy(out, whole, count * sizeof(uint32_t))


cdef void read_halves(Words *words, uint32_t *out, Py_ssize_t count) noexcept nogil:
    """What so many calls of `next_uint32` give, and the state that they leave. No word may be unread."""
    cdef bitgen_t *bitgen = words.bitgen
    cdef uint64_t whole[MOST_HALVES >> 1]
    cdef Py_ssize_t i
    cdef Py_ssize_t manner = manner_of_halves(bitgen) if count > 2 or words.lanes != NULL else UNKNOWN_HALVES
    if manner == UNKNOWN_HALVES:
        for i in range(count):
            out[i] = bitgen.next_uint32(bitgen.state)
        return

    if manner == UPPER_FIRST:
        draw(words, whole, count // 2)
        copy_halves(whole, count - count % 2, not IS_LITTLE_ENDIAN, out)
        if count % 2:
            out[count - 1] = bitgen.next_uint32(bitgen.state)
        return

    cdef SavedHalf *saved = <SavedHalf *>(<char *>bitgen.state + manner)
    if saved.is_unread:
        out[0] = saved.half
        out += 1
        count -= 1
    saved.is_unread = count % 2
    if count == 0:
        return
    cdef Py_ssize_t last = (count - 1) // 2
    draw(words, whole, last + 1)
    saved.half = <uint32_t>(whole[last] >> 32)      # it stays in the state also once it is read
    copy_halves(whole, count, IS_LITTLE_ENDIAN, out)


cdef void *reader_of(kind) except? NULL:
    """The function by which a kind of PCG is known, if it may be stepped in place."""
    probe = kind(1)
    cdef bitgen_t *bitgen = <bitgen_t *>PyCapsule_GetPointer(probe.capsule, "BitGenerator")
    return <void *>bitgen.next_uint64 if STEPS_LANES else NULL


cdef void *pcg_reader = reader_of(PCG64)
cdef void *dxsm_reader = reader_of(PCG64DXSM)


cdef Family family_of(const bitgen_t *bitgen) noexcept nogil:
    if <void *>bitgen.next_uint64 == pcg_reader:
        return PCG
    return PCG_DXSM if <void *>bitgen.next_uint64 == dxsm_reader else OTHER_SOURCE


cdef void *native_pcg_reader() noexcept:
    """That of PCG64, if it has the layout that pcg.h calls native. Else NULL."""
    return pcg_reader if high_half == 1 else NULL


cdef void open_lanes(Words *words) noexcept nogil:
    """Take over the stepping of a PCG64 or PCG64DXSM. No Python code may run until `close_lanes`."""
    if words.family == OTHER_SOURCE:
        return
    cdef Wide stored[2]
    read_pcg(words.bitgen, stored)
    words.lanes = <Lanes *>malloc(sizeof(Lanes))
    if words.lanes != NULL:
        take_over(words.lanes, stored, words.family == PCG_DXSM)


cdef void close_lanes(Words *words) noexcept nogil:
    """Leave the bit generator as if it had made the lanes' words itself."""
    if words.lanes == NULL:
        return
    cdef Wide stored[2]
    read_pcg(words.bitgen, stored)
    write_pcg(words.bitgen, state_to_store(words.lanes, stored[1]))
    free(words.lanes)
    words.lanes = NULL


cdef object plain_kind = None      # the last class that was found plain


cdef inline bint is_plain(bit_generator) except -1:
    """Whether its capsule and its lock are the fields of numpy's base class, which are quicker to read."""
    global plain_kind
    if Py_TYPE(bit_generator) == <PyTypeObject *>plain_kind:
        return True
    kind = type(bit_generator)
    base = <object>BitGenerator
    if not (isinstance(bit_generator, BitGenerator) and kind.capsule is base.capsule and kind.lock is base.lock):
        return False
    plain_kind = kind
    return True


@cython.no_gc
cdef class Stream:
    """The words of one call. Its user holds the bit generator's lock."""

    def __init__(self, bit_generator):
        self.attach(bit_generator)

    cdef int attach(self, bit_generator) except -1:
        self.bit_generator = bit_generator
        begin_words(&self.words, NULL)
        if is_plain(bit_generator):
            self.words.bitgen = <bitgen_t *>&(<BitGenerator>bit_generator)._bitgen
            self.lock = (<BitGenerator>bit_generator).lock
        else:
            self.capsule = bit_generator.capsule
            self.words.bitgen = <bitgen_t *>PyCapsule_GetPointer(self.capsule, "BitGenerator")
        self.words.family = family_of(self.words.bitgen)
        return 0

    cdef void detach(self) noexcept:
        """Make it as it was before `attach`. The lanes must be closed."""
        if self.words.memory != NULL:
            free(self.words.memory)
        self.words.memory = NULL
        self.bit_generator = self.lock = self.capsule = None

    def __dealloc__(self):
        if self.words.lanes != NULL or self.words.memory != NULL:
            free(self.words.lanes)
            free(self.words.memory)

    cpdef uint64_t word(self) except? 0:
        """The next word. It cannot be rewound."""
        prefetch(&self.words, 1, 1)
        return take(&self.words)
