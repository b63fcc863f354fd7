"""Arb's precision while a user's function runs.

The precision is one global for all threads, and Python code can lose the GIL at any time. A lock could
deadlock on whatever the function waits for. So there is none: while calls overlap, in one thread or many,
the precision is the highest that any of them asked for. It is never lowered from what the user has set,
before or meanwhile, and the last call to leave puts that back. Balls are right at any precision, so a call loses
nothing by being given more. Another thread may also give it less: no midpoint can be trusted without its radius.

The bookkeeping is compiled, so neither another thread nor Ctrl-C can cut into it.
"""

import os
from threading import get_ident

from flint import ctx

cdef list requests = []     # (bits, thread) for each call in progress
cdef object users_own       # the precision that the user last set
cdef object last_set = None  # by this module, while a call is in progress


def call_at(bits, function, tuple arguments):
    """Call a function with Arb at `bits` bits or more."""
    request = bits, get_ident()
    requests.append(request)
    try:
        set_precision()
        return function(*arguments)
    finally:
        requests.remove(request)
        set_precision()


cdef int set_precision() except -1:
    global users_own, last_set
    if ctx.prec != last_set:
        users_own = ctx.prec
    last_set = max(max(requests)[0], users_own) if requests else None
    ctx.prec = last_set or users_own
    return 0


def forget_other_threads():
    """After a fork, their calls will never end."""
    if requests:
        requests[:] = [request for request in requests if request[1] == get_ident()]
        set_precision()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget_other_threads)
