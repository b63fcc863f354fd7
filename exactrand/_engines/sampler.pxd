from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.formats cimport Format
from exactrand._source.words cimport Words
from exactrand._engines.cells.draw cimport Paste
from exactrand._engines.cells.table cimport Cells

cdef enum:
    PATIENCE = 256      # rejections in a row after which a filter leaves the sample to the exact path

cdef enum Verdict:
    ACCEPTED
    REJECTED
    UNDECIDED


cdef struct Column:
    # One parameter, for each sample. A real is `value`, its nearest double, plus `rest`, the nearest double
    # to what is left. `rest` is zero only if `value` is exact. An integer parameter has int64 values.
    const char *value
    const char *rest            # NULL stands for zeros
    Py_ssize_t value_stride     # in bytes; 0 for a scalar
    Py_ssize_t rest_stride


cdef struct Job:
    Column *columns
    bint varying        # some column is an array
    void *out           # sample i fills items i * width .. (i + 1) * width - 1
    Format format
    bint saturated      # set by whoever clamps an integer


cdef inline double real_at(const Column *column, Py_ssize_t i) noexcept nogil:
    return (<const double *>(column.value + i * column.value_stride))[0]


cdef inline double rest_at(const Column *column, Py_ssize_t i) noexcept nogil:
    return (<const double *>(column.rest + i * column.rest_stride))[0] if column.rest != NULL else 0.0


cdef inline int64_t integer_at(const Column *column, Py_ssize_t i) noexcept nogil:
    return (<const int64_t *>(column.value + i * column.value_stride))[0]


cdef class Sampler:
    cdef readonly Py_ssize_t width
    cdef Py_ssize_t batch
    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil
    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil
    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil


cdef struct Usual:
    # What nearly every draw of a variate does, so that usual.pxd can do it inline.
    int words           # 0 if it has no usual draw. 3 is a long normal and a word that `gamma_squeeze` passes.
    const Cells *cells  # NULL for a uniform
    Paste paste


cdef class Variate:
    cdef Usual usual
    cdef readonly Py_ssize_t least_words
    cdef readonly object decoder
    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil
