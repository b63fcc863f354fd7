# cython: binding=True
"""Running in the default floating-point mode, whatever mode the caller's thread is in.

The work is always behind a Python call, so no compiler can move a float operation across the switch.
"""

from functools import wraps


cdef object call_in_default_mode(function, tuple arguments, dict keywords):
    cdef uint64_t callers_mode = get_float_mode()
    set_float_mode(DEFAULT_FLOAT_MODE)
    try:
        return function(*arguments, **keywords)
    finally:
        set_float_mode(callers_mode)


def in_default_mode(function):
    """A decorator for a public entry that is written in Python. It adds no Python frame."""

    @wraps(function)
    def guarded(*arguments, **keywords):
        if mode_is_default():
            return function(*arguments, **keywords)
        return call_in_default_mode(function, arguments, keywords)

    return guarded
