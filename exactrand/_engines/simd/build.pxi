# One build of every engine's block loops. They are plain loops, which the compiler vectorises for its path.

from cpython.pycapsule cimport PyCapsule_New

from exactrand._engines.simd.loops cimport Unshared
from exactrand._engines.simd.vector cimport WIDTH

capsules = {}
width = WIDTH


cdef int offer(str engine, void *loops) except -1:
    capsules[engine] = PyCapsule_New(loops, NULL, NULL)
    return 0


include "balls.pxi"
include "rounding.pxi"
include "../walk.pxi"
include "../cells/blocks.pxi"
include "../counts/blocks.pxi"
include "../density/blocks.pxi"
include "../dirichlet/blocks.pxi"
include "../formula/balls/blocks.pxi"
include "../formula/fused/blocks.pxi"
include "../matrices/blocks.pxi"
include "../gaussian/blocks.pxi"
include "../gaussian/factoring/blocks.pxi"
include "../gaussian/factoring/pairs.pxi"
include "../guards/blocks.pxi"
include "../integers/blocks.pxi"
include "../uniform/blocks.pxi"
include "../weights/blocks.pxi"
