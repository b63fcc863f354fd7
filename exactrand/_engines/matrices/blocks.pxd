"""A matrix of balls, for a group of samples."""

from libc.stdint cimport int32_t

from exactrand._arithmetic.fast.ball cimport Ball


cdef struct Matrix:
    # Entry (i, j) of sample l is at (i * columns + j) * lanes + l. `lanes` is 1, or a multiple of WIDEST.
    # There are four arrays, `stride` apart: highs, lows, radii and powers. Each ends in WIDEST spare doubles.
    double *at
    Py_ssize_t stride, rows, columns, lanes
    bint is_lower, is_upper     # it is known to be triangular; its zeros are stored all the same
    bint is_scaled              # its entries are those of scaled.pxd; else they are plain balls, with no powers


cdef struct MatrixLoops:
    # A step may change the form of an operand in place, which widens the ball of an entry that is tiny or huge.
    # Entry by entry: a `BallKernel` on operands of the result's size. One that `is_rough` may keep only a bound on
    # a tiny exp, and nothing of a huge one.
    void (*each)(int kernel, bint is_rough, Matrix *result, Matrix *a, Matrix *b) noexcept nogil
    # The variates of `count` attempts. The spare lanes get the last attempt again.
    void (*read_variates)(Matrix *matrix, const double *heads, const double *tails, Py_ssize_t entries_apart,
                          Py_ssize_t lanes_apart, Py_ssize_t count) noexcept nogil
    # From a value and a rest in the first two arrays.
    void (*read_parameters)(Matrix *matrix) noexcept nogil
    # The source has the result's lanes, or one for all. With NULL for the places, each entry keeps its own.
    void (*rearrange)(Matrix *result, const Matrix *source, const int32_t *places) noexcept nogil
    # `right` has the result's lanes, and `left` has those or one for all.
    void (*product)(Matrix *result, Matrix *left, Matrix *right, bint is_symmetric) noexcept nogil
    # The inverse of I + below. Row i of that is 0 before firsts[i], if that is not NULL.
    # `room` has two doubles for each row in each lane.
    void (*unit_inverse)(Matrix *result, Matrix *below, const Py_ssize_t *firsts, double *room) noexcept nogil
    # Multiply each row of a plain lower triangle in one lane by its own factor.
    void (*scale_rows)(Matrix *lower, const Ball *factors) noexcept nogil


cdef inline Py_ssize_t size_of(const Matrix *matrix) noexcept nogil:
    return matrix.rows * matrix.columns * matrix.lanes


cdef inline Matrix plain_square(double *at, Py_ssize_t stride, Py_ssize_t size, Py_ssize_t lanes) noexcept nogil:
    """It stays plain, and so needs no fourth array."""
    return Matrix(at, stride, size, size, lanes, False, False, False)
