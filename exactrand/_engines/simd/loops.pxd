"""How a filter finds the build of its block loops that suits this CPU."""

from cpython.pycapsule cimport PyCapsule_GetPointer


cdef extern from *:
    """
    typedef double *__restrict Unshared;
    """
    ctypedef double *Unshared   # nothing else points into its array, so a loop that writes it can vectorise


cdef inline void *loops_of(str engine) except NULL:
    """The struct that the engine's blocks.pxd declares."""
    from importlib import import_module

    from exactrand._source.bulk import VECTOR_PATH

    return PyCapsule_GetPointer(import_module("exactrand._engines.simd." + VECTOR_PATH).capsules[engine], NULL)
