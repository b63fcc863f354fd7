# One build of the kernels. They are plain loops, which the compiler vectorises for the path at hand.

from cpython.pycapsule cimport PyCapsule_New

from exactrand._vector.kernels cimport Kernels


cdef extern from *:
    """
    typedef double *__restrict Unshared;
    """
    ctypedef double *Unshared


include "alias.pxi"
include "balls.pxi"
include "cells.pxi"
include "scan.pxi"

cdef Kernels built = Kernels(run, round_block, judge_block, shift_and_scale, draw_block, scan_block, look_up_block)
capsule = PyCapsule_New(&built, "Kernels", NULL)
