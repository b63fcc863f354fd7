from cpython.ref cimport PyObject
from libc.stdint cimport int64_t, uint8_t, uint64_t

from exactrand._arithmetic.fast.formats cimport Format, item_size
from exactrand._engines.cells.draw cimport Paste
from exactrand._engines.cells.table cimport Cells
from exactrand._source.platform cimport prefetch_output
from exactrand._source.words cimport Words

cdef enum:
    PATIENCE = 256      # rejections in a row after which a filter leaves the sample to the definition
    MOST_PARAMETERS = 16
    MOST_OPERANDS = 64  # of a draw
    CLOSE_BALL_BITS = 80    # the radius of a close ball is under 2**-this of its size
    PAUSE_STEPS = 1 << 18   # of a long sample, between two pauses
    CACHE_LINE = 64     # bytes
    MOST_REGIMES = 256  # of a law
    NAN_REGIME = MOST_REGIMES - 1   # that of a NaN parameter
    GAMMA_WORDS = 3     # of an attempt at a gamma: a long normal and a uniform

cdef enum Verdict:
    ACCEPTED
    REJECTED
    UNDECIDED


cdef struct Column:
    # One parameter, for each sample. A real is `value`, its nearest double, plus `rest`, the nearest double
    # to what is left. `rest` is zero only if `value` is exact. An integer parameter has int64 values.
    const char *value
    const char *rest            # NULL stands for zeros
    Py_ssize_t value_stride     # in bytes: 8, or 0 for a scalar


cdef struct Job:
    Column *columns
    bint varying        # some column is an array
    Py_ssize_t count    # of the samples that the columns cover
    const uint8_t *regimes      # of each sample; NULL if all have one
    const uint8_t *occurring    # with arrays: the regimes that some sample of the call has
    int regime_count
    void *out           # sample i fills items i * width .. (i + 1) * width - 1
    Format format
    bint saturated      # set by whoever clamps an integer
    bint pauses         # set by a filter that stops inside a long sample only to let signals in, and goes on from there
    bint defers         # a filter only drops rejected attempts, and leaves each value to the definition
    Py_ssize_t rejections       # since the last sample
    PyObject *foreseen  # what was made for this call, if its sampler `foresees`


cdef inline double real_at(const Column *column, Py_ssize_t i) noexcept nogil:
    return (<const double *>(column.value + i * column.value_stride))[0]


cdef inline double rest_at(const Column *column, Py_ssize_t i) noexcept nogil:
    return (<const double *>(column.rest + i * column.value_stride))[0] if column.rest != NULL else 0.0


cdef inline int64_t integer_at(const Column *column, Py_ssize_t i) noexcept nogil:
    return (<const int64_t *>(column.value + i * column.value_stride))[0]


cdef inline void expect_to_write(const Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
    """These values of the output."""
    prefetch_output(<char *>job.out + start * item_size(job.format), count * item_size(job.format))


cdef inline void *workspace_in(void *memory) noexcept nogil:
    """Of memory that was borrowed: from the start of its next cache line."""
    return <void *>((<size_t>memory + CACHE_LINE) & ~<size_t>(CACHE_LINE - 1))


cdef class Sampler:
    cdef readonly Py_ssize_t width
    cdef Py_ssize_t batch, sure_words, patience
    cdef bint keeps_workspace, foresees, rejects
    cdef void *spare        # the memory of an earlier call with scalar parameters, while no call has it
    cdef void *borrow(self, const Job *job, Py_ssize_t count) noexcept nogil
    cdef void give_back(self, void *memory, const Job *job) noexcept nogil
    cdef void prepare_again(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil
    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil
    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil
    cdef int foresee(self, void *work, const Job *job, int regime, needs) except -1
    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil


cdef struct InlineDraw:
    # What nearly every draw of a variate does, so that walk.pxi can do it inline.
    int words           # 0 if it has no such draw
    const Cells *cells  # NULL for a uniform
    Paste paste


cdef struct Gate:
    # What a draw that is made by itself is given.
    double operands[MOST_OPERANDS]      # each is its nearest double
    uint64_t inexact    # a bit for each that may not be that double; only for a variate that `takes_leaves`
    Py_ssize_t stride   # between its rows
    void *work
    const Job *job


cdef class Variate:
    cdef InlineDraw inline_draw
    cdef readonly Py_ssize_t least_words
    cdef readonly str decoder
    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil
    cdef Py_ssize_t workspace(self) noexcept nogil
    cdef bint needs_table(self, const Gate *gate) noexcept nogil
    cdef bint draw_at(self, Words *words, double *rows, const Gate *gate) noexcept nogil
