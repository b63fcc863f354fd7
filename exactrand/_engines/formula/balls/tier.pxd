from exactrand._engines.sampler cimport Job
from exactrand._engines.simd.balls cimport Step

cdef enum:
    MOST_LISTED = 64    # lanes at a time


cdef struct Input:
    int register, column    # a constant has no column
    bint has_units
    double value, rest

cdef struct Root:
    int register, power     # power is -1 without an exp factor

cdef struct Listed:
    # Some lanes of a block of attempts, whose draws are three rows each.
    const double *draws
    Py_ssize_t stride, count
    Py_ssize_t lanes[MOST_LISTED]
    Py_ssize_t samples[MOST_LISTED]

cdef struct BallBlock:
    double *registers
    Py_ssize_t stride
    double *units           # the power of two that was taken out of each lane's parameters
    bint scaled             # some of `units` is not zero
    Py_ssize_t constant_lanes, parameter_lanes      # that are ready


cdef class BallTier:
    cdef bint down, has_units
    cdef Py_ssize_t register_count, input_count, draw_count, setup_count, body_count, root_count
    cdef Input *inputs
    cdef Input *draws       # its column is the draw's place in the attempt
    cdef Step *steps
    cdef Root *roots

    cdef Py_ssize_t rows(self) noexcept nogil
    cdef void attach(self, BallBlock *block, double *memory, Py_ssize_t stride) noexcept nogil
    cdef void judge(self, BallBlock *block, const Job *job, const Listed *listed, double *kept) noexcept nogil
    cdef Py_ssize_t write(self, BallBlock *block, Job *job, const Listed *listed, Py_ssize_t *saturated) noexcept nogil
    cdef Py_ssize_t evaluate(self, BallBlock *block, const Job *job, const Listed *listed) noexcept nogil
    cdef void set_up(self, BallBlock *block, const Job *job, const Listed *listed, Py_ssize_t lanes) noexcept nogil
    cdef void take_out_unit(self, BallBlock *block, Py_ssize_t lane) noexcept nogil
