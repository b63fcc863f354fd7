"""The operating system's secure source as a bit generator. _api/sources.py has its public face.

It keeps no word, so a fork has none to share. A bit generator's functions cannot raise. So on a failure they note
it and give filler, and the lock, which every user of the words holds, raises when it is released.
"""

import os
from threading import RLock

from libc.stdint cimport uint32_t, uint64_t
from numpy.random cimport BitGenerator

from exactrand._source.bulk cimport add_reader


cdef extern from *:
    """
    #include <errno.h>
    #if defined(_WIN32)
    #define NOMINMAX
    #include <windows.h>
    #include <bcrypt.h>
    #pragma comment(lib, "bcrypt")
    #else
    #include <sys/random.h>
    #include <unistd.h>
    #endif

    /* Returns 0, or an errno. */
    static int read_system(char *out, size_t size) {
        while (size > 0) {
    #if defined(_WIN32)
            ULONG asked = size < (1u << 20) ? (ULONG)size : 1u << 20;
            ptrdiff_t got = asked;
            if (BCryptGenRandom(NULL, (PUCHAR)out, asked, BCRYPT_USE_SYSTEM_PREFERRED_RNG) != 0) return EIO;
    #elif defined(__linux__)
            ptrdiff_t got = getrandom(out, size, 0);
            if (got < 0 && errno == EINTR) continue;
            if (got <= 0) return got < 0 ? errno : EIO;
    #else
            ptrdiff_t got = size < 256 ? size : 256;
            if (getentropy(out, got) != 0) return errno;
    #endif
            out += got;
            size -= got;
        }
        return 0;
    }
    """
    int read_system(char *out, size_t size) nogil

cdef uint64_t FILLER_STEP = 0x9E3779B97F4A7C15ULL


cdef void read_many(void *state, uint64_t *out, Py_ssize_t count) noexcept nogil:
    """The filler only has to let a sampler's loops end."""
    cdef State *own = <State *>state
    cdef int error = read_system(<char *>out, count * sizeof(uint64_t))
    cdef Py_ssize_t i
    for i in range(count if error else 0):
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

    def __init__(self):
        BitGenerator.__init__(self, 0)
        self._seed_seq = None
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
