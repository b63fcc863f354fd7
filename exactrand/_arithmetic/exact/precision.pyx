"""Arb's precision while a user's function runs.

The precision is one global for all threads, and Python code can lose the GIL at any time. A lock could
deadlock on whatever the function waits for. So there is none: while calls overlap, in one thread or many,
the precision is the highest that any of them asked for, and the last to leave puts back what the first
found. Balls are right at any precision, so a call loses nothing by being given more.

The bookkeeping is compiled, so neither another thread nor Ctrl-C can cut into it.
"""

import os
from threading import get_ident

from flint import ctx

cdef list requests = []     # (bits, thread) for each call in progress
cdef object found


def call_at(bits, function, tuple arguments):
    """Call a function with Arb at `bits` bits or more."""
    global found
    if not requests:
        found = ctx.prec
    request = bits, get_ident()
    requests.append(request)
    try:
        set_precision()
        return function(*arguments)
    finally:
        requests.remove(request)
        set_precision()


cdef int set_precision() except -1:
    ctx.prec = max(requests)[0] if requests else found
    return 0


def forget_other_threads():
    """After a fork, their calls will never end."""
    if requests:
        requests[:] = [request for request in requests if request[1] == get_ident()]
        set_precision()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget_other_threads)
