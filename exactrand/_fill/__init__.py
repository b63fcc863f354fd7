"""One driver for every call: arguments, broadcasting, `out`, the lock, the GIL and Ctrl-C.

`driver` checks a call and picks its sampler, and `run` fills the array with it.
"""
