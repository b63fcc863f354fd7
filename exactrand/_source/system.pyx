"""The operating system's secure source as a bit generator. _api/sources.py has its public face.

It keeps no word, so a fork has none to share. A bit generator's functions cannot raise. So on a failure they note
it and give filler, and the lock, which every user of the words holds, raises when it is released.
"""

import os
from threading import RLock

from numpy.random.bit_generator import SeedlessSeedSequence

from libc.stdint cimport uint32_t, uint64_t
from numpy.random cimport BitGenerator

from exactrand._source.bulk cimport UPPER_FIRST, add_halves, add_reader, bitgen_t


cdef extern from "_source/system.h":
    int read_system(char *out, size_t size) nogil

cdef uint64_t FILLER_STEP = 0x9E3779B97F4A7C15ULL


cdef void read_many(void *state, uint64_t *out, Py_ssize_t count) noexcept nogil:
    """The filler only has to let a sampler's loops end."""
    cdef State *own = <State *>state
    cdef int error = read_system(<char *>out, count * sizeof(uint64_t))
    cdef Py_ssize_t i
    if error:
        for i in range(count):
            own.error = error
            own.filler += FILLER_STEP
            out[i] = (own.filler ^ own.filler >> 32) * FILLER_STEP


cdef uint64_t next_word(void *state) noexcept nogil:
    cdef uint64_t word
    read_many(state, &word, 1)
    return word


cdef uint32_t next_half(void *state) noexcept nogil:
    return <uint32_t>next_word(state)


cdef double next_double(void *state) noexcept nogil:
    return (next_word(state) >> 11) * (1.0 / (<uint64_t>1 << 53))


cdef class CheckingLock:
    """A re-entrant lock that raises on its release, if the source has failed since the last."""

    cdef object lock
    cdef State own

    def __cinit__(self):
        self.lock = RLock()

    def acquire(self, *arguments, **keywords):
        return self.lock.acquire(*arguments, **keywords)

    def release(self):
        try:
            check_system(&self.own)
        finally:
            self.lock.release()

    def __enter__(self):
        return self.lock.acquire()

    def __exit__(self, kind, value, traceback):
        self.release()


cdef class SystemSource(BitGenerator):
    cdef CheckingLock checking_lock

    def __cinit__(self):
        self.checking_lock = CheckingLock()
        self._bitgen.state = &self.checking_lock.own
        self._bitgen.next_uint64 = self._bitgen.next_raw = next_word
        self._bitgen.next_uint32 = next_half
        self._bitgen.next_double = next_double

    def __init__(self, seed=None):
        """scipy makes children of a bit generator from those of its `_seed_seq`."""
        if seed is not None and not isinstance(seed, SeedlessSeedSequence):
            raise TypeError(f"seed must be None, as the system's source takes none, got a {type(seed).__name__}")
        BitGenerator.__init__(self, SeedlessSeedSequence())
        self._bitgen.state = &self.checking_lock.own
        self.lock = self.checking_lock


cdef int check_system(void *state) except -1:
    """Raise if the source has failed since the last check. It is for users of the words that hold no lock too."""
    cdef int error = (<State *>state).error
    (<State *>state).error = 0
    if error:
        raise OSError(error, f"the system's random source failed, so this result is void: {os.strerror(error)}")
    return 0


system_reader = <void *>next_word
add_reader(system_reader, read_many)
cdef bitgen_t functions = bitgen_t(NULL, next_word, next_half)
add_halves(&functions, UPPER_FIRST)     # no word is ever repeated, so any order will do
