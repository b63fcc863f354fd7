# One build of the kernels. They are plain loops, which the compiler vectorises for the path at hand.

from cpython.pycapsule cimport PyCapsule_New

from exactrand._engines.simd.operations cimport Kernels


cdef extern from *:
    """
    typedef double *__restrict Unshared;
    """
    ctypedef double *Unshared


include "../weights/blocks.pxi"
include "balls.pxi"
include "../cells/blocks.pxi"
include "../counts/blocks.pxi"

cdef Kernels built = Kernels(run, round_block, judge_block, shift_and_scale, draw_block, scan_block, look_up_block)
capsule = PyCapsule_New(&built, "Kernels", NULL)
