"""Arb's precision while a user's function runs.

The precision is one global for all threads, and Python code can lose the GIL at any time. A lock could
deadlock on whatever the function waits for. So there is none: while calls overlap, in one thread or many,
the precision is the highest that any of them asked for, and the last to leave puts back what the first
found. Balls are right at any precision, so a call loses nothing by being given more.

The bookkeeping is compiled, so neither another thread nor Ctrl-C can cut into it.
"""

from flint import ctx

cdef list requests = []
cdef object found


def call_at(bits, function, tuple arguments):
    """Call a function with Arb at `bits` bits or more."""
    global found
    if not requests:
        found = ctx.prec
    requests.append(bits)
    try:
        ctx.prec = max(requests)
        return function(*arguments)
    finally:
        requests.remove(bits)
        ctx.prec = max(requests) if requests else found
