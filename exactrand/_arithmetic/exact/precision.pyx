"""Arb's precision while a user's function runs.

The precision is one global for all threads, and Python code can lose the GIL at any time. A lock could
deadlock on whatever the function waits for. So there is none: while calls overlap, in one thread or many,
the precision is the highest that any of them asked for, or the user's own if that is higher. The last call to
leave puts the user's back. Balls are right at any precision, so a call loses nothing by being given more.
Another thread may also give it less: no midpoint can be trusted without its radius.

A change during a call may be the function's own, which is undone, or another thread's, which must stay. It is taken
for another thread's if there is one, no other thread has made a call meanwhile, and the function has not raised.

The bookkeeping is compiled, so neither another thread nor Ctrl-C can cut into it.
"""

import os
from _thread import _count as other_threads
from threading import get_ident

from flint import ctx

cdef list requests = []     # (bits, thread) for each call in progress
cdef object users_own
cdef bint is_shared         # whether two threads have made calls since there was none in progress


def call_at(bits, function, tuple arguments):
    """Call a function with Arb at `bits` bits or more."""
    global users_own, is_shared
    request = bits, get_ident()
    if requests:
        is_shared |= requests[0][1] != request[1]
    else:
        users_own, is_shared = ctx.prec, False
    requests.append(request)
    try:
        set_precision()
        given = ctx.prec
        result = function(*arguments)
        if ctx.prec != given and other_threads() and not is_shared:
            users_own = ctx.prec
        return result
    finally:
        requests.remove(request)
        set_precision()


cdef int set_precision() except -1:
    ctx.prec = max(max(requests)[0], users_own) if requests else users_own
    return 0


def forget_other_threads():
    """After a fork, their calls will never end."""
    if requests:
        requests[:] = [request for request in requests if request[1] == get_ident()]
        set_precision()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget_other_threads)
