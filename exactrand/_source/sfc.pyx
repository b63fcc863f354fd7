"""Eight SFC64 streams as one bit generator. _api/sources.py has its public face."""

import numpy as np

from libc.stdint cimport uint32_t, uint64_t
from numpy.random cimport BitGenerator

from exactrand._source.bulk cimport WordReader, add_reader, learn_halves, note_lanes, vector_path


cdef extern from "_source/bulk.h" nogil:
    """
    DEFINE_READER(read_sfc_lanes)
    """
    enum:
        SFC_LANES
    ctypedef struct SfcLanes:
        uint64_t a[8]
        uint64_t b[8]
        uint64_t c[8]
        uint64_t counter[8]
        int lane
    uint64_t next_in_lanes(SfcLanes *lanes)
    WordReader best_sfc_lanes_reader(int path)

cdef enum:
    WARM_UP = 12    # steps of each lane, as numpy takes for an SFC64


cdef struct State:
    SfcLanes lanes
    bint has_half
    uint32_t half


cdef uint64_t next_word(void *state) noexcept nogil:
    return next_in_lanes(<SfcLanes *>state)


cdef uint32_t next_half(void *state) noexcept nogil:
    """As in numpy: the lower half of a word, and then the upper."""
    cdef State *own = <State *>state
    own.has_half = not own.has_half
    if not own.has_half:
        return own.half
    cdef uint64_t word = next_word(state)
    own.half = word >> 32
    return <uint32_t>word


cdef double next_double(void *state) noexcept nogil:
    return (next_word(state) >> 11) * (1.0 / (<uint64_t>1 << 53))


cdef class EightSfc(BitGenerator):
    cdef State own

    def __cinit__(self):
        self._bitgen.state = &self.own
        self._bitgen.next_uint64 = self._bitgen.next_raw = next_word
        self._bitgen.next_uint32 = next_half
        self._bitgen.next_double = next_double

    def __init__(self, seed=None):
        BitGenerator.__init__(self, seed)
        self._bitgen.state = &self.own
        seeds = self._seed_seq.generate_state(3 * SFC_LANES, np.uint64).reshape(SFC_LANES, 3)
        self._set_state([(*three, 1) for three in seeds.tolist()], 0, False, 0)
        for _ in range(WARM_UP * SFC_LANES):
            next_word(&self.own)

    def _get_state(self):
        """(for each lane its four words, the next lane, whether half a word is saved, that half)."""
        cdef State own = self.own
        words = [(own.lanes.a[i], own.lanes.b[i], own.lanes.c[i], own.lanes.counter[i]) for i in range(SFC_LANES)]
        return words, own.lanes.lane, own.has_half, own.half

    def _set_state(self, words, unsigned int lane, bint has_half, uint32_t half):
        cdef State own
        cdef int i
        for i in range(SFC_LANES):
            own.lanes.a[i], own.lanes.b[i], own.lanes.c[i], own.lanes.counter[i] = words[i]
        own.lanes.lane = lane % SFC_LANES
        own.has_half = has_half
        own.half = half
        self.own = own


add_reader(<void *>next_word, best_sfc_lanes_reader(vector_path))
note_lanes(<void *>next_word)
learn_halves(EightSfc)
