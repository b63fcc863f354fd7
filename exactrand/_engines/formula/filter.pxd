from exactrand._engines.formula.balls.tier cimport BallTier
from exactrand._engines.formula.block cimport Block
from exactrand._engines.formula.fused.kernel cimport Kernel, KernelPlan
from exactrand._engines.sampler cimport MOST_DRAWS, Job, Sampler
from exactrand._engines.walk cimport Walk
from exactrand._source.words cimport Words


cdef struct Shape:
    # Of a gamma: 1 / c**2 is `slope` times a parameter, plus `intercept`.
    int draw, column
    double slope, intercept


cdef class Formula(Sampler):
    cdef readonly object program
    cdef bint down, rejects
    cdef Py_ssize_t parameter_count, shape_count
    cdef Walk walk
    cdef Shape shapes[MOST_DRAWS]
    cdef bint is_one_cell
    cdef Kernel condition_kernel, wide_kernel, narrow_kernel
    cdef BallTier condition_balls, result_balls

    cdef const KernelPlan *result_plan(self, const Job *job) noexcept nogil
    cdef Py_ssize_t lay_out(self, Block *block, const Job *job, Py_ssize_t count, bint linking) noexcept nogil
    cdef void load(self, Block *block, const Job *job, Py_ssize_t lanes) noexcept nogil
    cdef Py_ssize_t draw(self, Block *block, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
    cdef void judge(self, Block *block, const Job *job, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
    cdef Py_ssize_t write(self, Block *block, Job *job, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
    cdef Py_ssize_t close_up(self, Block *block, Py_ssize_t *attempts) noexcept nogil
