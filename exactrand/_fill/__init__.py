"""One driver for arguments, broadcasting, `out`, the lock, the GIL and Ctrl-C."""
