# The steps on matrices of balls. They build on formula/balls/blocks.pxi.
#
# Each step's ball holds the definition's range, wherever the operands' balls hold theirs. So what the filter decides,
# the definition decides on the same digits.

from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from exactrand._arithmetic.fast cimport ball, scaled
from exactrand._arithmetic.fast.ball cimport LEAST_SQUARE, Ball, load, save
from exactrand._engines.cells.draw cimport long_cell_ball
from exactrand._engines.formula.balls.steps cimport MOST_LISTED, BallKernel
from exactrand._engines.matrices.blocks cimport Matrix, MatrixLoops, size_of
from exactrand._engines.simd.vector cimport WIDTH, vector_at, vector_of, vector_to


cdef extern from *:
    const double MOST_MODERATE "0x1p400"        # 2**MOST_FLAT
    const double MOST_PLAIN_EXPONENT "256.0"    # its exp is moderate
    const double MOST_TIDIED "0x1p1000"         # the size of a ball that `tidy` takes


# The two forms of a matrix. Nearly always it is plain, which is several times quicker.

cdef void make_scaled(Matrix *matrix) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball a
    cdef double size
    if matrix.is_scaled:
        return
    for i in range(size_of(matrix)):
        a = load(matrix.at, matrix.stride, i)
        size = fabs(a.high) + a.radius
        a.radius += LEAST_SQUARE if (size > 0) & (size < LEAST_SQUARE) else 0.0
        a.radius = a.radius if size < MOST_TIDIED else NAN
        scaled.save(matrix.at, matrix.stride, i, scaled.tidy(a, 0.0))
    matrix.is_scaled = True


cdef inline void flatten_all(
    Py_ssize_t count, Unshared high, Unshared low, Unshared radius, const double *powers
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball a
    for i in range(count):
        a = scaled.times_two_to(Ball(high[i], low[i], radius[i]), scaled.within(powers[i], MOST_FLAT))
        a = ball.either(powers[i] < -MOST_FLAT, Ball(0.0, 0.0, ball.inflate(fabs(a.high) + a.radius)), a)
        a.radius = a.radius if powers[i] <= MOST_FLAT else NAN
        set_lane(high, low, radius, i, a)


cdef void make_plain(Matrix *matrix) noexcept nogil:
    """Of a tiny entry only a bound on its size is kept, and of a huge one nothing."""
    cdef double *at = matrix.at
    cdef Py_ssize_t stride = matrix.stride
    if matrix.is_scaled:
        flatten_all(size_of(matrix), at, at + stride, at + 2 * stride, at + 3 * stride)
    matrix.is_scaled = False


cdef void make_plain_if_moderate(Matrix *matrix) noexcept nogil:
    cdef const double *powers = matrix.at + 3 * matrix.stride
    cdef Py_ssize_t i
    cdef int64_t is_moderate = 1
    if not matrix.is_scaled:
        return
    for i in range(size_of(matrix)):
        is_moderate &= <int64_t>((fabs(powers[i]) <= MOST_FLAT) | (powers[i] == -INFINITY))
    if is_moderate:
        make_plain(matrix)


cdef void read_variates(
    Matrix *matrix, const double *heads, const double *tails, Py_ssize_t entries_apart, Py_ssize_t lanes_apart,
    Py_ssize_t count,
) noexcept nogil:
    cdef double *at = matrix.at
    cdef Py_ssize_t stride = matrix.stride
    cdef Py_ssize_t lanes = matrix.lanes
    cdef Py_ssize_t entries = matrix.rows * matrix.columns
    cdef Py_ssize_t entry, lane, first
    if entries_apart == lanes == count:
        memcpy(at, heads, entries * lanes * sizeof(double))
        memcpy(at + stride, tails, entries * lanes * sizeof(double))
    else:
        for lane in range(lanes):
            first = min(lane, count - 1) * lanes_apart
            for entry in range(entries):
                at[entry * lanes + lane] = heads[first + entry * entries_apart]
                at[stride + entry * lanes + lane] = tails[first + entry * entries_apart]
    for entry in range(entries * lanes):
        at[2 * stride + entry] = long_cell_ball(at[entry], 0.0).radius
    matrix.is_scaled = False


cdef void read_parameters(Matrix *matrix) noexcept nogil:
    cdef double *at = matrix.at
    cdef Py_ssize_t stride = matrix.stride
    cdef Py_ssize_t i
    cdef int64_t is_moderate = 1
    for i in range(size_of(matrix)):
        is_moderate &= <int64_t>((fabs(at[i]) < MOST_MODERATE) & ((fabs(at[i]) > 1 / MOST_MODERATE) | (at[i] == 0)))
    matrix.is_scaled = not is_moderate
    if is_moderate:
        for i in range(size_of(matrix)):
            save(at, stride, i, ball.exact_parameter(at[i], at[stride + i]))
    else:
        for i in range(size_of(matrix)):
            scaled.save(at, stride, i, scaled.parameter(at[i], at[stride + i]))


# Entry by entry.

cdef inline Ball root_of_first(Ball a, Ball unused) noexcept nogil:
    return ball.sqrt(a)


cdef inline Ball size_of_first(Ball a, Ball unused) noexcept nogil:
    return ball.either(a.high < 0, ball.negate(a), a)


cdef inline Ball first_negated(Ball a, Ball unused) noexcept nogil:
    return ball.negate(a)


cdef inline bint are_under(const double *values, Py_ssize_t count, double limit) noexcept nogil:
    cdef Py_ssize_t i
    cdef int64_t all_under = 1
    for i in range(count):
        all_under &= <int64_t>(fabs(values[i]) < limit)
    return all_under


cdef bint each_plain(int kernel, bint is_rough, Operands x) noexcept nogil:
    """False where the kernel has no plain form."""
    if kernel == BallKernel.ADD:
        on_two_balls(ball.add, x.result, x.a, x.b, x.stride, x.lanes)
    elif kernel == BallKernel.SUBTRACT:
        on_two_balls(ball.subtract, x.result, x.a, x.b, x.stride, x.lanes)
    elif kernel == BallKernel.MULTIPLY:
        on_two_balls(ball.multiply, x.result, x.a, x.b, x.stride, x.lanes)
    elif kernel == BallKernel.DIVIDE:
        on_two_balls(ball.divide, x.result, x.a, x.b, x.stride, x.lanes)
    elif kernel == BallKernel.SQRT:
        on_two_balls(root_of_first, x.result, x.a, x.b, x.stride, x.lanes)
    elif kernel == BallKernel.ABSOLUTE:
        on_two_balls(size_of_first, x.result, x.a, x.b, x.stride, x.lanes)
    elif kernel == BallKernel.NEGATIVE:
        on_two_balls(first_negated, x.result, x.a, x.b, x.stride, x.lanes)
    elif kernel == BallKernel.EXP and (is_rough or are_under(x.a, x.lanes, MOST_PLAIN_EXPONENT)):
        split_exps(x.result, x.a, x.stride, x.lanes)
        flatten_all(x.lanes, x.result, x.result + x.stride, x.result + 2 * x.stride, x.result + 3 * x.stride)
    else:
        return False
    return True


cdef void each_entry(int kernel, bint is_rough, Matrix *result, Matrix *a, Matrix *b) noexcept nogil:
    """A kernel of the formula engine works in place of a plain one. None that is used here needs a register between."""
    cdef Py_ssize_t size = size_of(result)
    result.is_scaled = False
    cdef Operands whole = Operands(result.at, a.at, b.at, NULL, a.stride, size)
    if not (a.is_scaled or b.is_scaled) and each_plain(kernel, is_rough, whole):
        return
    make_scaled(a)
    make_scaled(b)
    cdef Py_ssize_t lanes
    cdef Py_ssize_t first = 0
    while first < size:
        lanes = min(size - first, <Py_ssize_t>MOST_LISTED)
        run_step(kernel, Operands(result.at + first, a.at + first, b.at + first, NULL, a.stride, lanes))
        first += lanes
    result.is_scaled = True
    make_plain_if_moderate(result)
    make_plain_if_moderate(a)
    make_plain_if_moderate(b)


cdef inline void rearrange_fields(Matrix result, Matrix source, const int32_t *places, int fields) noexcept nogil:
    cdef double[4] zero = [0, 0, 0, -INFINITY]
    cdef Py_ssize_t entry, place, vector
    cdef int field
    cdef const double *given
    cdef double *to
    for entry in range(result.rows * result.columns):
        place = places[entry] if places != NULL else entry
        for field in range(fields):
            given = source.at + field * source.stride + place * source.lanes if place >= 0 else &zero[field]
            to = result.at + field * result.stride + entry * result.lanes
            if result.lanes == 1:
                to[0] = given[0]
            elif place < 0 or source.lanes == 1:
                for vector in range(result.lanes // WIDTH):
                    vector_to(to + vector * WIDTH, vector_of(given[0]))
            else:
                for vector in range(result.lanes // WIDTH):
                    vector_to(to + vector * WIDTH, vector_at(given + vector * WIDTH))


cdef inline void pick_entries(Matrix result, Matrix source, const int32_t *places) noexcept nogil:
    """The same for one lane of plain balls."""
    cdef Py_ssize_t entry, place
    for entry in range(result.rows * result.columns):
        place = places[entry]
        save(result.at, result.stride, entry, load(source.at, source.stride, place) if place >= 0 else ball.point(0.0))


cdef void rearrange(Matrix *result, const Matrix *source, const int32_t *places) noexcept nogil:
    if source.is_scaled:
        rearrange_fields(result[0], source[0], places, 4)
    elif result.lanes == 1 and places != NULL:
        pick_entries(result[0], source[0], places)
    else:
        rearrange_fields(result[0], source[0], places, 3)
    result.is_scaled = source.is_scaled
    make_plain_if_moderate(result)


cdef inline void scale_row(Ball factor, Py_ssize_t count, Unshared high, Unshared low, Unshared radius) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        set_lane(high, low, radius, i, ball.multiply(Ball(high[i], low[i], radius[i]), factor))


cdef void scale_rows(Matrix *lower, const Ball *factors) noexcept nogil:
    cdef Py_ssize_t i
    cdef double *row
    for i in range(lower.rows):
        row = lower.at + i * lower.columns
        scale_row(factors[i], i + 1, row, row + lower.stride, row + 2 * lower.stride)


include "../matrices/products.pxi"

cdef MatrixLoops matrix_loops = MatrixLoops(
    each_entry, read_variates, read_parameters, rearrange, multiply_matrices, invert_unit, scale_rows
)
offer("matrices", &matrix_loops)
