"""Reading many words at a time: in one loop where the bit generator is a known one, and else word by word."""

import os

import numpy as np

from cpython.pycapsule cimport PyCapsule_GetPointer

from exactrand._source.platform cimport AVX2, AVX512, HAS_X86_PATHS, PORTABLE, best_path


cdef extern from "_source/bulk.h" nogil:
    """
    DEFINE_READER(read_sfc)
    DEFINE_READER(read_philox)
    DEFINE_READER(read_twister)
    """
    ctypedef struct Philox:
        uint64_t *counter
        uint64_t *key
        int position
        uint64_t buffer[4]
    ctypedef struct Twister:
        uint32_t key[624]
        int position
    ctypedef struct SfcLanes:
        int lane
    WordReader read_sfc_for(int path)
    WordReader read_philox_for(int path)
    WordReader read_twister_for(int path)

cdef enum:
    MOST_READERS = 8
    LOOP_PAYS = 8       # words


cdef struct Known:
    void *next_uint64   # a bit generator is known by this function of its own
    WordReader reader


cdef struct KnownHalves:
    void *next_uint64
    void *next_uint32
    Py_ssize_t manner


cdef Known known[MOST_READERS]
cdef KnownHalves known_halves[MOST_READERS]
cdef int known_count = 0
cdef int known_halves_count = 0

_CAPS = {"portable": PORTABLE, "off": PORTABLE, "avx2": AVX2, "avx512": AVX512}
_cap = os.environ.get("EXACTRAND_SIMD") or "avx512"
if _cap not in _CAPS:
    raise ValueError(f"EXACTRAND_SIMD must be 'avx512', 'avx2' or 'portable', got {_cap!r}")
vector_path = min(best_path(), _CAPS[_cap])
VECTOR_PATH = ("portable", "avx2", "avx512")[vector_path]
RUNS_STRAIGHT_CODE = vector_path != PORTABLE or not HAS_X86_PATHS     # which is built with the flags of AVX2


cdef int add_reader(void *next_uint64, WordReader reader) except -1:
    global known_count
    if known_count == MOST_READERS:
        raise RuntimeError("too many kinds of bit generator")
    known[known_count] = Known(next_uint64, reader)
    known_count += 1
    return 0


cdef void *reader_with_lanes = NULL


cdef int note_lanes(void *next_uint64) except -1:
    """Of the bit generator whose state starts with `SfcLanes`."""
    global reader_with_lanes
    reader_with_lanes = next_uint64
    return 0


cdef int lag_of(const bitgen_t *bitgen) noexcept nogil:
    """The words that it has given of its present round, if it makes them in rounds."""
    return (<SfcLanes *>bitgen.state).lane if <void *>bitgen.next_uint64 == reader_with_lanes else 0


cdef void read_words(const bitgen_t *bitgen, uint64_t *out, Py_ssize_t count) noexcept nogil:
    cdef bitgen_t own
    own.state = bitgen.state
    own.next_uint64 = bitgen.next_uint64
    cdef Py_ssize_t i
    if count >= LOOP_PAYS:
        for i in range(known_count):
            if known[i].next_uint64 == <void *>own.next_uint64:
                known[i].reader(own.state, out, count)
                return
    for i in range(count):
        out[i] = own.next_uint64(own.state)


cdef bint lies_in(probe, const void *start, size_t size):
    return id(probe) <= <size_t>start <= id(probe) + type(probe).__basicsize__ - size


cdef bint has_known_layout(probe, void *state) except -1:
    """Whether its memory holds its public state where bulk.h expects it."""
    public = probe.state
    cdef Philox *philox = <Philox *>state
    cdef Twister *twister = <Twister *>state
    if isinstance(probe, np.random.SFC64):
        expected = public["state"]["state"].tolist()
        return lies_in(probe, state, 32) and [(<uint64_t *>state)[i] for i in range(4)] == expected
    if isinstance(probe, np.random.MT19937):
        return lies_in(probe, state, sizeof(Twister)) and (list(twister.key), twister.position) == (
            public["state"]["key"].tolist(), public["state"]["pos"]
        )
    return (
        lies_in(probe, state, sizeof(Philox)) and lies_in(probe, philox.counter, 32) and lies_in(probe, philox.key, 16)
        and [philox.counter[i] for i in range(4)] == public["state"]["counter"].tolist()
        and [philox.key[i] for i in range(2)] == public["state"]["key"].tolist()
        and (list(philox.buffer), philox.position) == (public["buffer"].tolist(), public["buffer_pos"])
    )


cdef bint learn(kind, WordReader reader) except -1:
    """Trust a reader if the layout is the known one, and it gives the words that numpy does."""
    cdef uint64_t words[2 * LOOP_PAYS]
    probe, twin = kind(1), kind(1)
    cdef bitgen_t *bitgen = <bitgen_t *>PyCapsule_GetPointer(probe.capsule, "BitGenerator")
    cdef bitgen_t *other = <bitgen_t *>PyCapsule_GetPointer(twin.capsule, "BitGenerator")
    if bitgen.next_uint64(bitgen.state) != other.next_uint64(other.state) or not has_known_layout(probe, bitgen.state):
        return False
    reader(bitgen.state, words, 2 * LOOP_PAYS)
    if list(words) != [other.next_uint64(other.state) for _ in range(2 * LOOP_PAYS)]:
        return False
    add_reader(<void *>bitgen.next_uint64, reader)
    return True


cdef int add_halves(const bitgen_t *bitgen, Py_ssize_t manner) except -1:
    global known_halves_count
    if known_halves_count == MOST_READERS:
        raise RuntimeError("too many kinds of bit generator")
    known_halves[known_halves_count] = KnownHalves(<void *>bitgen.next_uint64, <void *>bitgen.next_uint32, manner)
    known_halves_count += 1
    return 0


cdef Py_ssize_t manner_of_halves(const bitgen_t *bitgen) noexcept nogil:
    cdef int i
    for i in range(known_halves_count):
        if known_halves[i].next_uint64 == <void *>bitgen.next_uint64:
            if known_halves[i].next_uint32 == <void *>bitgen.next_uint32:
                return known_halves[i].manner
    return UNKNOWN_HALVES


cdef Py_ssize_t find_saved_half(probe, const char *state, uint32_t half) except -3:
    """The offset at which this half lies unread."""
    cdef Py_ssize_t offset = 0
    while lies_in(probe, state + offset, sizeof(SavedHalf)):
        if (<SavedHalf *>(state + offset)).is_unread == 1 and (<SavedHalf *>(state + offset)).half == half:
            return offset
        offset += sizeof(int)
    return UNKNOWN_HALVES


cdef bint learn_halves(kind) except -1:
    """Watch a bit generator give two halves, where its twin gives one word."""
    probe, twin = kind(1), kind(1)
    cdef bitgen_t *bitgen = <bitgen_t *>PyCapsule_GetPointer(probe.capsule, "BitGenerator")
    cdef bitgen_t *other = <bitgen_t *>PyCapsule_GetPointer(twin.capsule, "BitGenerator")
    cdef uint64_t word = other.next_uint64(other.state)
    cdef uint64_t first = bitgen.next_uint32(bitgen.state)
    cdef Py_ssize_t offset = find_saved_half(probe, <char *>bitgen.state, word >> 32)
    cdef uint64_t second = bitgen.next_uint32(bitgen.state)
    if word == first << 32 | second:
        add_halves(bitgen, UPPER_FIRST)
        return True
    if word != second << 32 | first or offset == UNKNOWN_HALVES:
        return False
    if (<SavedHalf *>(<char *>bitgen.state + offset)).is_unread:
        return False
    add_halves(bitgen, offset)
    return True


READS_HALVES_IN_BULK = {
    name: learn_halves(getattr(np.random, name)) for name in ("PCG64", "PCG64DXSM", "SFC64", "Philox", "MT19937")
}
READS_IN_BULK = {
    "SFC64": learn(np.random.SFC64, read_sfc_for(vector_path)),
    "Philox": learn(np.random.Philox, read_philox_for(vector_path)),
    "MT19937": learn(np.random.MT19937, read_twister_for(vector_path)),
}
