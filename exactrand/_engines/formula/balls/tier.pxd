from libc.stdlib cimport calloc

from exactrand._arithmetic.fast.formats cimport Format
from exactrand._arithmetic.fast.scaled cimport Scaled
from exactrand._engines.formula.balls.steps cimport MOST_LISTED, Step
from exactrand._engines.sampler cimport Job


cdef struct Input:
    int register
    int place               # of a parameter in the call, or of a draw in the attempt

cdef struct Constant:
    int register
    Scaled real

cdef struct Listed:
    # Some lanes of a block of attempts, whose draws are three rows each.
    const double *draws
    Py_ssize_t stride, count
    Py_ssize_t lanes[MOST_LISTED]
    Py_ssize_t samples[MOST_LISTED]

cdef struct BallBlock:
    double *registers
    Py_ssize_t stride
    Py_ssize_t constant_lanes, parameter_lanes      # that are ready


cdef class BallTier:
    cdef bint down
    cdef bint writes_nan    # for a root that is undefined where a parameter is infinite, as the definition does
    cdef Py_ssize_t register_count, parameter_count, constant_count, draw_count, setup_count, body_count, root_count
    cdef Input *inputs      # the parameters, and then the draws
    cdef Constant *constants
    cdef Step *steps
    cdef int *roots

    cdef Py_ssize_t rows(self) noexcept nogil
    cdef void judge(self, BallBlock *block, const Job *job, const Listed *listed, double *kept) noexcept nogil
    cdef void round_rows(self, BallBlock *block, const Job *job, const Listed *listed, double *rows) noexcept nogil
    cdef Py_ssize_t write(self, BallBlock *block, Job *job, const Listed *listed, Py_ssize_t *saturated) noexcept nogil
    cdef Py_ssize_t evaluate(self, BallBlock *block, const Job *job, const Listed *listed) noexcept nogil
    cdef void set_up(self, BallBlock *block, const Job *job, const Listed *listed, Py_ssize_t lanes) noexcept nogil
    cdef const double *round_root(
        self, BallBlock *block, int root, Py_ssize_t lanes, Format format, double *rounded
    ) noexcept nogil
    cdef bint has_infinite_parameter(self, const Job *job, Py_ssize_t sample) noexcept nogil


cdef inline void *allocate(Py_ssize_t count, size_t size) except NULL:
    cdef void *memory = calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError()
    return memory
