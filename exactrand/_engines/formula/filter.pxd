from cpython.ref cimport PyObject

from exactrand._engines.formula.block cimport Block
from exactrand._engines.formula.tiers cimport Evaluator
from exactrand._engines.sampler cimport Job, Sampler
from exactrand._engines.walk cimport Walk
from exactrand._source.words cimport Words


cdef struct Shape:
    # Of a gamma whose 1 / c**2 is not random. That is `slope` times a parameter plus `intercept`, or else the
    # evaluator `gate` gives it.
    int draw, gate, column
    double slope, intercept


cdef class Formula(Sampler):
    cdef readonly object program
    cdef readonly bint down
    cdef bint is_trusted, is_one_cell
    cdef Py_ssize_t parameter_count, shape_count, evaluator_count, result_draw_count
    cdef readonly object positives
    cdef Walk walk
    cdef Shape *shapes
    cdef int *result_draws      # the places of those that the results depend on
    cdef list kept_alive
    cdef PyObject **evaluators
    cdef int conditions     # their evaluator

    cdef int add_evaluator(self, list roots, purpose, bint are_results=*) except -1
    cdef int add_stages(self) except -1
    cdef Py_ssize_t lay_out(self, Block *block, const Job *job, Py_ssize_t count, bint linking) noexcept nogil
    cdef void load(self, Block *block, const Job *job, Py_ssize_t lanes) noexcept nogil
    cdef Py_ssize_t draw(self, Block *block, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
    cdef Py_ssize_t close_up(self, Block *block, Py_ssize_t *attempts) noexcept nogil


cdef inline void work_out(
    Formula formula, int evaluator, Block *block, const Job *job, Py_ssize_t first, Py_ssize_t stop
) noexcept nogil:
    (<Evaluator>formula.evaluators[evaluator]).work_out(block, block.tiers + evaluator, job, first, stop)


cdef inline Py_ssize_t write(Formula formula, Block *block, Job *job, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """Write the samples of some lanes. Returns `stop`, or the first lane that is left open."""
    return (<Evaluator>formula.evaluators[0]).write(block, job, first, stop)
