from exactrand._arithmetic.fast.ball cimport Ball, point
from exactrand._engines.gaussian.factoring.pairs cimport InPairs

cdef enum:
    EXACT_BITS = 128    # of a factor that the definition works out for the filter


cdef struct RowBounds:
    double norm         # at least the row's Euclidean norm; 0 only for a row of zeros
    double error        # at least the norm of its difference from the true row
    Py_ssize_t length   # its later entries are 0


cdef struct Factor:
    # An entry is high + low, with |low| at most 2**-52 |high|.
    double *high
    double *low
    Py_ssize_t high_stride, low_stride      # from row to row
    RowBounds *rows
    Py_ssize_t dimension, columns


cdef class Factors:
    cdef readonly Py_ssize_t count, dimension, columns
    cdef list memory
    cdef double *highs
    cdef double *lows
    cdef bint has_lows
    cdef RowBounds *rows
    cdef InPairs lone_work      # that gave the only factor, if it was kept; else its room is NULL
    cdef object exact_one
    cdef Py_ssize_t exact_index
    cdef void *allocate(self, Py_ssize_t size) except NULL
    cdef int set_shape(self, Py_ssize_t count, Py_ssize_t dimension, Py_ssize_t columns) except -1


cdef inline Factor factor_at(Factors factors, Py_ssize_t index) noexcept nogil:
    cdef Py_ssize_t stride = factors.columns
    cdef Py_ssize_t low_stride = stride if factors.has_lows else 0
    cdef Py_ssize_t first = index * factors.dimension
    return Factor(
        factors.highs + first * stride, factors.lows + first * low_stride, stride, low_stride,
        factors.rows + first, factors.dimension, factors.columns,
    )


cdef inline Ball entry_of(const Factor *factor, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    if column >= factor.rows[row].length:
        return point(0.0)
    return Ball(
        factor.high[row * factor.high_stride + column], factor.low[row * factor.low_stride + column],
        factor.rows[row].error,
    )


cdef int write_row(Factor factor, Py_ssize_t i, row) except -1
