cimport cython

from exactrand._source.words cimport Stream


@cython.final
cdef class LockedStream(Stream):
    cdef bint held, reserved
    cdef bint can_skip_lock(self) noexcept
    cdef int acquire(self) except -1
    cdef int allow_python(self) except -1
    cdef int release(self) except -1
