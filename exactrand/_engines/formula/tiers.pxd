cimport cython

from exactrand._engines.formula.balls.tier cimport BallTier
from exactrand._engines.formula.block cimport Block, Tiers
from exactrand._engines.formula.fused.kernel cimport Kernel, KernelPlan
from exactrand._engines.sampler cimport Job


@cython.final
cdef class Evaluator:
    cdef bint are_conditions, are_results
    cdef Py_ssize_t width
    cdef Kernel kernel, narrow_kernel
    cdef BallTier balls

    cdef const KernelPlan *plan_for(self, const Job *job) noexcept nogil
    cdef double *lay_out(self, Block *block, Tiers *tiers, const Job *job, double *memory, bint linking) noexcept nogil
    cdef void work_out(
        self, Block *block, Tiers *tiers, const Job *job, Py_ssize_t first, Py_ssize_t stop
    ) noexcept nogil
    cdef Py_ssize_t write(self, Block *block, Job *job, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
