"""What must run before numpy is loaded. It needs only Python's own library, and names all else by strings.

A script may set `OPENBLAS_NUM_THREADS` before it imports numpy. So neither the runner nor a worker imports numpy, or
the rest of this package, until the script does.
"""
