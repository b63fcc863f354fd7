# The product of matrices of balls, and the inverse of a triangle. It is a part of blocks.pxi. u is 2**-53.
#
# A *strip* is the vector at one offset in each row: several columns of one sample, or one column of several. The last
# strip may run over into the next row, so the strips go from last to first, and each from the top down.

from libc.float cimport DBL_MIN
from libc.math cimport NAN, sqrt
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport LONG_SLACK, SUM_ERROR, Ball, load, save
from exactrand._engines.gaussian.blocks cimport WIDEST
from exactrand._engines.matrices.blocks cimport Matrix
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Pair, Vector, as_bits, as_vector, blend, exact_product, exact_sum, lanes_of, vector_abs, vector_at,
    vector_fma, vector_of, vector_to, where_equal, where_less, where_word_equal, words_at,
)

cdef enum:
    TERMS_AT_ONCE = 32      # of a sum, after which its pair is normalised


cdef extern from *:
    const double PRODUCT_ERROR "0x1p-101"       # 32 u**2
    const double LEAST_RESIDUAL "0x1p-1000"     # covers the squares of a column's residuals that underflow
    const double MOST_SPREAD "0x1p-10"
    const double INVERSE_ERROR "4.0"


cdef enum RightForm:
    AS_GIVEN
    CENTRES         # its radii are taken as 0
    TRANSPOSED      # it has one lane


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


cdef inline Vector right_entries(const double *at, const Matrix *right, RightForm form) noexcept nogil:
    return as_vector(words_at(<const uint64_t *>at, right.columns)) if form == TRANSPOSED else vector_at(at)


cdef inline Balls row_times_strip(
    const Matrix *left, bint is_shared, Py_ssize_t row, const Matrix *right, RightForm form, Py_ssize_t offset,
    Py_ssize_t first, Py_ssize_t stop, Pair total,
) noexcept nogil:
    """`total`, and the terms from `first` to `stop`. It is inlined for each form, and for whether `left`
    `is_shared`: that is, has one lane.

    The error of a term, in u**2 of itself:

        low times low is dropped                        4
        its low part is rounded up to four times       12
                                                       16, within PRODUCT_ERROR

    The high parts are summed with no error. Each term rounds the sum's low part twice, by u times the change and u
    times the result. So all that is under 4 u times `moved`, the sum of the sizes that the low part has had.
    """
    cdef Py_ssize_t pitch = 1 if form == TRANSPOSED else right.columns * right.lanes
    cdef Py_ssize_t lane = 0 if is_shared else offset % left.lanes
    cdef const double *a = left.at + (row * left.columns + first) * left.lanes + lane
    cdef const double *b = right.at + first * pitch + offset * (right.columns if form == TRANSPOSED else 1)
    cdef Vector moved = vector_abs(total.low)
    cdef Vector radius = vector_of(0)
    cdef Vector carried = vector_of(0)
    cdef Bits any_term = lanes_of(0)
    cdef Vector a_high, a_size, a_radius, b_high, b_size, b_radius
    cdef Pair term, highs
    while first < stop:
        for _ in range(min(stop - first, <Py_ssize_t>TERMS_AT_ONCE)):
            a_high = left_entry(a, is_shared)
            b_high = right_entries(b, right, form)
            term = exact_product(a_high, b_high)
            term.low = vector_fma(a_high, right_entries(b + right.stride, right, form), term.low)
            term.low = vector_fma(left_entry(a + left.stride, is_shared), b_high, term.low)
            highs = exact_sum(total.high, term.high)
            total = Pair(highs.high, total.low + (highs.low + term.low))
            moved = moved + vector_abs(total.low)

            a_size = vector_abs(a_high)
            a_radius = left_entry(a + 2 * left.stride, is_shared)
            b_size = vector_abs(b_high)
            if form != CENTRES:
                b_radius = right_entries(b + 2 * right.stride, right, form)
                b_size = b_size + b_radius
                carried = vector_fma(a_size, b_radius, carried)
            radius = vector_fma(vector_fma(vector_of(PRODUCT_ERROR), a_size, a_radius), b_size, radius)
            any_term = any_term | ((as_bits(a_size) | as_bits(a_radius)) & where_less(vector_of(0), b_size))
            a += 1 if is_shared else left.lanes
            b += pitch
        total = exact_sum(total.high, total.low)
        moved = moved + vector_abs(total.low)
        first += TERMS_AT_ONCE

    # DBL_MIN covers all underflows. A sum in which each term has a zero for a factor stays exact.
    cdef Bits is_zero = where_word_equal(any_term, lanes_of(0))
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
            total = row_times_strip(&left, is_shared, row, &right, AS_GIVEN, offset, first, own_stop, no_terms())
            save_balls(&result, row, offset, total)


cdef inline void multiply_column(Matrix result, Matrix left, Matrix column) noexcept nogil:
    """A lone column fills no strip. So it is taken as a row, times the transpose of `left`, which has at least WIDTH
    rows. The last strip overlaps the one before it.
    """
    cdef Py_ssize_t strip, offset, stop
    cdef Balls total
    for strip in range((left.rows + WIDTH - 1) // WIDTH):
        offset = min(strip * WIDTH, left.rows - WIDTH)
        stop = min(offset + WIDTH, left.columns) if left.is_lower else left.columns
        total = row_times_strip(&column, True, 0, &left, TRANSPOSED, offset, 0, stop, no_terms())
        save_balls(&result, 0, offset, total)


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
    if right.columns * right.lanes == 1 and left.rows >= WIDTH:
        multiply_column(result[0], left[0], right[0])
    elif left.lanes == 1:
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
            total = row_times_strip(&below, is_shared, row, &guess, CENTRES, offset, first, row, no_terms())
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
