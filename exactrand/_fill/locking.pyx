"""A bit generator's lock during a fill.

A fill keeps other threads out from start to end. But any Python code that it runs may run a signal handler,
and the handler may draw from the same generator. It then gets the words after those that the fill has drawn.

A re-entrant lock allows that as it is. numpy's is not re-entrant before release 2.4, so there the fill lets
go of it for as long as Python code runs, and reserves it: other threads' fills wait until this one has ended.
"""

import os
from threading import Lock, RLock, get_ident
from time import sleep

cimport cython
from libc.stdint cimport uint64_t


cdef extern from "Python.h":
    """
    #ifdef Py_GIL_DISABLED
    #define is_only_thread() 0
    #else
    static inline int is_only_thread(void) {
        PyThreadState *own = PyThreadState_Get();
        return own->prev == NULL && own->next == NULL;
    }
    #endif
    """
    bint is_only_thread()

cdef object REENTRANT = type(RLock())
cdef object PLAIN = type(Lock())
cdef object TAKE_REENTRANT = REENTRANT.acquire, FREE_REENTRANT = REENTRANT.release
cdef double POLL_SECONDS = 1e-4
cdef dict reservations = {}     # the thread that has reserved each lock, by the lock's id


cdef inline int take_lock(lock) except -1:
    if type(lock) is REENTRANT:
        TAKE_REENTRANT(lock)
    else:
        lock.__enter__()
    return 0


cdef inline int free_lock(lock) except -1:
    if type(lock) is REENTRANT:
        FREE_REENTRANT(lock)
    else:
        lock.__exit__(None, None, None)
    return 0


@cython.final
@cython.no_gc
cdef class LockedStream(Stream):
    """Its words may be read whether or not the lock is held. If it is not, each word takes it."""

    cdef bint can_skip_lock(self) noexcept:
        """While the only thread keeps the GIL and runs no Python, the GIL is lock enough."""
        return (type(self.lock) is REENTRANT or type(self.lock) is PLAIN) and is_only_thread()

    cdef int acquire(self) except -1:
        if self.held:
            return 0
        if self.lock is None:
            self.lock = self.bit_generator.lock
        take_lock(self.lock)
        while reservations and reservations.get(id(self.lock), get_ident()) != get_ident():
            free_lock(self.lock)
            sleep(POLL_SECONDS)
            take_lock(self.lock)
        self.held = True
        return 0

    cdef int allow_python(self) except -1:
        """Call this before any Python code runs, and `acquire` after it."""
        if not self.held or type(self.lock) is REENTRANT:
            return 0
        if id(self.lock) not in reservations:
            reservations[id(self.lock)] = get_ident()
            self.reserved = True
        self.held = False
        free_lock(self.lock)
        return 0

    cdef int release(self) except -1:
        if self.reserved:
            self.reserved = False
            del reservations[id(self.lock)]
        if self.held:
            self.held = False
            free_lock(self.lock)
        return 0

    cpdef uint64_t word(self) except? 0:
        if self.held:
            return Stream.word(self)
        self.acquire()
        try:
            return Stream.word(self)
        finally:
            self.held = False
            free_lock(self.lock)


def forget_other_threads():
    """After a fork, their fills will never end."""
    for lock, thread in list(reservations.items()):
        if thread != get_ident():
            del reservations[lock]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget_other_threads)
