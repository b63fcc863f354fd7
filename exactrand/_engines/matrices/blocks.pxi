# The steps on matrices of balls. They build on formula/balls/blocks.pxi. u is 2**-53.
#
# Each step's ball holds the definition's range, wherever the operands' balls hold theirs. So what the filter decides,
# the definition decides on the same digits.

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, NAN, fabs, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from exactrand._arithmetic.fast cimport ball, scaled
from exactrand._arithmetic.fast.ball cimport LEAST_SQUARE, LONG_SLACK, SUM_ERROR, Ball, load, save
from exactrand._engines.cells.draw cimport long_cell_ball
from exactrand._engines.formula.balls.steps cimport MOST_LISTED, BallKernel
from exactrand._engines.gaussian.blocks cimport WIDEST
from exactrand._engines.matrices.blocks cimport Matrix, MatrixLoops, size_of
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Pair, Vector, as_bits, blend, exact_product, exact_sum, lanes_of, vector_abs, vector_at, vector_fma,
    vector_of, vector_to, where_equal, where_word_equal,
)

cdef enum:
    TERMS_AT_ONCE = 32      # of a sum, after which its pair is normalised


cdef extern from *:
    const double MOST_MODERATE "0x1p400"        # 2**MOST_FLAT
    const double MOST_PLAIN_EXPONENT "256.0"    # its exp is moderate
    const double MOST_TIDIED "0x1p1000"         # the size of a ball that `tidy` takes
    const double PRODUCT_ERROR "0x1p-101"       # 32 u**2
    const double LEAST_RESIDUAL "0x1p-1000"     # covers the squares of a column's residuals that underflow
    const double MOST_SPREAD "0x1p-10"
    const double INVERSE_ERROR "4.0"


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


cdef bint each_plain(int kernel, Operands x) noexcept nogil:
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
    elif kernel == BallKernel.EXP and are_under(x.a, x.lanes, MOST_PLAIN_EXPONENT):
        split_exps(x.result, x.a, x.stride, x.lanes)
        flatten_all(x.lanes, x.result, x.result + x.stride, x.result + 2 * x.stride, x.result + 3 * x.stride)
    else:
        return False
    return True


cdef void each_entry(int kernel, Matrix *result, Matrix *a, Matrix *b) noexcept nogil:
    """A kernel of the formula engine works in place of a plain one. None that is used here needs a register between."""
    cdef Py_ssize_t size = size_of(result)
    result.is_scaled = False
    if not (a.is_scaled or b.is_scaled) and each_plain(kernel, Operands(result.at, a.at, b.at, NULL, a.stride, size)):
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


# Products. A *strip* is the vector at one offset in each row: several columns of one sample, or one column of several.
# The last strip may run over into the next row, so the strips go from last to first, and each from the top down.

cdef struct Balls:
    Vector high, low, radius


cdef inline void save_balls(Matrix *matrix, Py_ssize_t row, Py_ssize_t offset, Balls balls) noexcept nogil:
    cdef double *at = matrix.at + row * matrix.columns * matrix.lanes + offset
    vector_to(at, balls.high)
    vector_to(at + matrix.stride, balls.low)
    vector_to(at + 2 * matrix.stride, balls.radius)


cdef inline Pair no_terms() noexcept nogil:
    return Pair(vector_of(0), vector_of(0))


cdef inline Vector left_entry(const double *at, bint is_shared) noexcept nogil:
    return vector_of(at[0]) if is_shared else vector_at(at)


cdef inline Balls row_times_strip(
    const Matrix *left, bint is_shared, Py_ssize_t row, const Matrix *right, bint is_exact, Py_ssize_t offset,
    Py_ssize_t first, Py_ssize_t stop, Pair total,
) noexcept nogil:
    """`total`, and the terms from `first` to `stop`. It is inlined for each value of the flags, which say that `left`
    has one lane and that the radii of `right` are to be taken as 0.

    The error of a term, in u**2 of itself:

        low times low is dropped                        4
        its low part is rounded up to four times       12
                                                       16, within PRODUCT_ERROR

    The high parts are summed with no error. Each term rounds the sum's low part twice, by u times the change and u
    times the result. So all that is under 4 u times `moved`, the sum of the sizes that the low part has had.
    """
    cdef Py_ssize_t pitch = right.columns * right.lanes
    cdef Py_ssize_t lane = 0 if is_shared else offset % left.lanes
    cdef const double *a = left.at + (row * left.columns + first) * left.lanes + lane
    cdef const double *b = right.at + first * pitch + offset
    cdef Vector moved = vector_abs(total.low)
    cdef Vector radius = vector_of(0)
    cdef Vector carried = vector_of(0)
    cdef Bits any_left = lanes_of(0)
    cdef Bits any_right = lanes_of(0)
    cdef Vector a_high, a_size, a_radius, b_high, b_size, b_radius
    cdef Pair term, highs
    while first < stop:
        for _ in range(min(stop - first, <Py_ssize_t>TERMS_AT_ONCE)):
            a_high = left_entry(a, is_shared)
            b_high = vector_at(b)
            term = exact_product(a_high, b_high)
            term.low = vector_fma(a_high, vector_at(b + right.stride), term.low)
            term.low = vector_fma(left_entry(a + left.stride, is_shared), b_high, term.low)
            highs = exact_sum(total.high, term.high)
            total = Pair(highs.high, total.low + (highs.low + term.low))
            moved = moved + vector_abs(total.low)

            a_size = vector_abs(a_high)
            a_radius = left_entry(a + 2 * left.stride, is_shared)
            b_size = vector_abs(b_high)
            if not is_exact:
                b_radius = vector_at(b + 2 * right.stride)
                b_size = b_size + b_radius
                carried = vector_fma(a_size, b_radius, carried)
            radius = vector_fma(vector_fma(vector_of(PRODUCT_ERROR), a_size, a_radius), b_size, radius)
            any_left = any_left | as_bits(a_size) | as_bits(a_radius)
            any_right = any_right | as_bits(b_size)
            a += 1 if is_shared else left.lanes
            b += pitch
        total = exact_sum(total.high, total.low)
        moved = moved + vector_abs(total.low)
        first += TERMS_AT_ONCE

    # DBL_MIN covers all underflows. A sum in which one side has only zeros stays exact.
    cdef Bits is_zero = where_word_equal(any_left, lanes_of(0)) | where_word_equal(any_right, lanes_of(0))
    radius = vector_fma(vector_of(SUM_ERROR), moved, radius + carried) * vector_of(LONG_SLACK)
    return Balls(total.high, total.low, radius + blend(is_zero, vector_of(0), vector_of(DBL_MIN)))


cdef inline void multiply_strips(Matrix result, Matrix left, bint is_shared, Matrix right, bint is_half) noexcept nogil:
    """With `is_half`, what lies above the diagonal may be left out."""
    cdef Py_ssize_t strip, offset, row, first, stop, own_stop
    cdef Balls total
    for strip in range((right.columns * right.lanes - 1) // WIDTH, -1, -1):
        offset = strip * WIDTH
        first = offset // right.lanes if right.is_lower else 0
        stop = min((offset + WIDTH - 1) // right.lanes + 1, right.rows) if right.is_upper else right.rows
        for row in range(offset // right.lanes if is_half else 0, left.rows):
            own_stop = min(row + 1, stop) if left.is_lower else stop
            total = row_times_strip(&left, is_shared, row, &right, False, offset, first, own_stop, no_terms())
            save_balls(&result, row, offset, total)


cdef inline void mirror(Matrix matrix, Py_ssize_t lanes) noexcept nogil:
    cdef Py_ssize_t i, j, lane
    cdef Ball entry
    for i in range(matrix.rows):
        for j in range(i):
            for lane in range(lanes):
                entry = load(matrix.at, matrix.stride, (i * matrix.rows + j) * lanes + lane)
                save(matrix.at, matrix.stride, (j * matrix.rows + i) * lanes + lane, entry)


cdef void multiply_matrices(Matrix *result, Matrix *left, Matrix *right, bint is_symmetric) noexcept nogil:
    make_plain(left)
    make_plain(right)
    if left.lanes == 1:
        multiply_strips(result[0], left[0], True, right[0], is_symmetric)
    else:
        multiply_strips(result[0], left[0], False, right[0], is_symmetric)
    if is_symmetric and result.lanes == 1:
        mirror(result[0], 1)
    elif is_symmetric:
        mirror(result[0], result.lanes)
    result.is_scaled = False


cdef inline void substitute(Matrix guess, Matrix below, bint is_shared, const Py_ssize_t *firsts) noexcept nogil:
    """Row i of the guess Y is that of I, less row i of `below` times Y.

    Y is taken as exact. So the radius of each sum bounds an entry of the residual, and it is left in Y's radii.
    Where I has a 1, all terms are 0.
    """
    cdef double[WIDEST] columns
    cdef Py_ssize_t strip, offset, row, column, first, lane
    cdef Balls total
    cdef Vector one
    for strip in range((guess.columns * guess.lanes - 1) // WIDTH, -1, -1):
        offset = strip * WIDTH
        column = offset // guess.lanes
        for lane in range(WIDTH):
            columns[lane] = column + lane if is_shared else column
        for row in range(guess.rows):
            first = max(column, firsts[row]) if firsts != NULL else column
            total = row_times_strip(&below, is_shared, row, &guess, True, offset, first, row, no_terms())
            one = blend(where_equal(vector_at(columns), vector_of(row)), vector_of(1), vector_of(0))
            save_balls(&guess, row, offset, Balls(one - total.high, -total.low, total.radius))


cdef inline void bound_inverse(Matrix guess, Py_ssize_t lanes, Unshared of_rows, Unshared of_columns) noexcept nogil:
    """From the bounds E on the residual to radii, by the argument of exact/matrices.pyx. All norms are Euclidean.

    Let r be |row of Y| |column of E|, and let |Y| |E| be under MOST_SPREAD. Then each entry is off by under 1.01 r.
    The definition's own Y and E are then at most 1.01 times as long, in each row and in each column. So its range
    has its centre within 1.01 r and a radius under 2.1 r, and lies within INVERSE_ERROR times r.
    """
    cdef Py_ssize_t pitch = guess.columns * lanes
    cdef Py_ssize_t row, column, lane, i
    cdef const double *highs
    cdef double *radii
    cdef double all_rows, all_columns
    for i in range(pitch):
        of_rows[i] = 1
        of_columns[i] = LEAST_RESIDUAL
    for row in range(guess.rows):
        highs = guess.at + row * pitch
        radii = guess.at + 2 * guess.stride + row * pitch
        for i in range(row * lanes):
            of_columns[i] += radii[i] * radii[i]
        for column in range(row):
            for lane in range(lanes):
                of_rows[row * lanes + lane] += highs[column * lanes + lane] * highs[column * lanes + lane]
    for lane in range(lanes):
        all_rows = all_columns = 0
        for i in range(guess.rows):
            all_rows += of_rows[i * lanes + lane]
            all_columns += of_columns[i * lanes + lane]
        if not all_rows * all_columns < MOST_SPREAD * MOST_SPREAD:
            for i in range(guess.rows):
                of_rows[i * lanes + lane] = NAN
    for i in range(pitch):
        of_rows[i] = INVERSE_ERROR * sqrt(of_rows[i])
        of_columns[i] = sqrt(of_columns[i])
    for row in range(guess.rows):
        radii = guess.at + 2 * guess.stride + row * pitch
        for column in range(row):
            for lane in range(lanes):
                radii[column * lanes + lane] = of_rows[row * lanes + lane] * of_columns[column * lanes + lane]


cdef void invert_unit(Matrix *result, Matrix *below, const Py_ssize_t *firsts, double *room) noexcept nogil:
    make_plain(below)
    if below.lanes == 1:
        substitute(result[0], below[0], True, firsts)
        bound_inverse(result[0], 1, room, room + below.rows)
    else:
        substitute(result[0], below[0], False, firsts)
        bound_inverse(result[0], below.lanes, room, room + below.rows * below.lanes)
    result.is_scaled = False


cdef MatrixLoops matrix_loops = MatrixLoops(
    each_entry, read_variates, read_parameters, rearrange, multiply_matrices, invert_unit
)
offer("matrices", &matrix_loops)
