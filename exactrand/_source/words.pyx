"""64-bit words from a bit generator's capsule, one at a time or in blocks."""

import os

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memmove

from exactrand._source.platform cimport AVX2, AVX512, PORTABLE, best_path

from numpy.random import PCG64, PCG64DXSM

cdef enum:
    BLOCK = 1024    # words drawn at a time: 8 KB, which leaves room in the first-level cache

_CAPS = {"off": PORTABLE, "avx2": AVX2, "avx512": AVX512}
_cap = os.environ.get("EXACTRAND_SIMD") or "avx512"
if _cap not in _CAPS:
    raise ValueError(f"EXACTRAND_SIMD must be 'avx512', 'avx2' or 'off', got {_cap!r}")
vector_path = min(best_path(), _CAPS[_cap])
VECTOR_PATH = ("portable", "avx2", "avx512")[vector_path]

_MODULUS = 2 ** <object>128
_MULTIPLIER = <object>PCG_MULTIPLIER.high << 64 | PCG_MULTIPLIER.low
_INVERSE = pow(_MULTIPLIER, -1, _MODULUS)


def stuck_source():
    """The error for a sample that passed a cut-off."""
    return RuntimeError(
        "the random source looks stuck: fair bits would have settled this sample "
        "but for a chance under 2**-1000"
    )


cdef void draw(Words *words, uint64_t *out, Py_ssize_t count) noexcept nogil:
    cdef bitgen_t bitgen = words.bitgen[0]
    cdef Py_ssize_t i
    if words.lanes != NULL:
        read_lanes(words.lanes, out, count, vector_path)
    else:
        for i in range(count):
            out[i] = bitgen.next_uint64(bitgen.state)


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
    cdef Py_ssize_t unread = words.end - words.next
    cdef Py_ssize_t goal = min(certain, max(wanted, <Py_ssize_t>BLOCK))
    memmove(words.buffer, words.buffer + words.next, unread * sizeof(uint64_t))
    words.next, words.end = 0, unread
    if goal > words.capacity and not grow(words, goal):
        goal = words.capacity
    if words.lanes != NULL and goal < certain and goal - unread > 32:
        goal -= (goal - unread + words.lanes.next) % 32     # end on a whole round of the lanes
    if goal > unread:
        draw(words, words.buffer + unread, goal - unread)
        words.end = goal


cdef uint64_t take_fresh(Words *words) noexcept nogil:
    if words.speculating or words.starved or (words.end == words.capacity and not grow(words, 2 * words.end)):
        words.starved = True
        return 0
    draw(words, words.buffer + words.end, 1)
    words.next = words.end = words.end + 1
    return words.buffer[words.end - 1]


cdef Wide wide(value) except *:
    return Wide(value >> 64, value & 0xFFFFFFFFFFFFFFFF)


cdef int write_state(bit_generator, const Lanes *lanes) except -1:
    whole = bit_generator.state
    state = <object>lanes.high[lanes.next] << 64 | lanes.low[lanes.next]
    if not lanes.dxsm:
        state = (state - whole["state"]["inc"]) * _INVERSE % _MODULUS
    whole["state"]["state"] = state
    bit_generator.state = whole
    return 0


@cython.no_gc
@cython.freelist(4)
cdef class Stream:
    """The words of one call. Its user holds the bit generator's lock."""

    def __init__(self, bit_generator):
        self.attach(bit_generator)

    cdef int attach(self, bit_generator) except -1:
        self.bit_generator = bit_generator
        self.words.buffer, self.words.capacity = self.words.first_buffer, 16
        self.words.bitgen = <bitgen_t *>PyCapsule_GetPointer(bit_generator.capsule, "BitGenerator")
        return 0

    def __dealloc__(self):
        free(self.words.lanes)
        free(self.words.memory)

    cdef int open_lanes(self) except -1:
        """Take over the stepping of a PCG64 or PCG64DXSM, until `close_lanes`."""
        cdef bint dxsm = type(self.bit_generator) is PCG64DXSM
        if not dxsm and type(self.bit_generator) is not PCG64:
            return 0
        pcg = self.bit_generator.state["state"]
        # PCG64 steps and then gives the output; PCG64DXSM gives it first.
        state = pcg["state"] if dxsm else (pcg["state"] * _MULTIPLIER + pcg["inc"]) % _MODULUS
        cdef Wide first = wide(state), increment = wide(pcg["inc"])
        self.words.lanes = <Lanes *>malloc(sizeof(Lanes))
        if self.words.lanes != NULL:
            start_lanes(self.words.lanes, first, increment, dxsm)
        return 0

    cdef int close_lanes(self) except -1:
        """Leave the bit generator as if it had made the lanes' words itself.

        Python's long arithmetic, here and in numpy, can raise a pending Ctrl-C. The state must be written
        all the same, or those words would come again.
        """
        cdef Lanes *lanes = self.words.lanes
        if lanes == NULL:
            return 0
        self.words.lanes = NULL
        try:
            write_state(self.bit_generator, lanes)
        except BaseException:
            write_state(self.bit_generator, lanes)
            raise
        finally:
            free(lanes)
        return 0

    cpdef uint64_t word(self) except? 0:
        """The next word. It cannot be rewound."""
        prefetch(&self.words, 1, 1)
        return take(&self.words)


cdef class LockingStream(Stream):
    """Takes the lock for each word, so that a user's function may draw from the generator in between."""

    cpdef uint64_t word(self) except? 0:
        with self.bit_generator.lock:
            return Stream.word(self)
