# The factor of a matrix S in pairs of doubles, with its error bounded afterwards. It builds on matrices/products.pxi.
#
# Elimination gives an upper triangle W, which is taken as exact. Let D be its diagonal, and N be W' D**-1. Then
# K = N sqrt(D) is the very factor of N W = S - R, and the radii of the elimination's sums bound the entries of R.
#
# So S = K (I + E) K', where E has a Euclidean norm of at most e = |K**-1|**2 |R|. If e is under 1/4, then S is
# definite, and by the argument of cholesky.py each row of its factor is within e times its norm of that of K.

from libc.math cimport NAN, fabs, sqrt

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast.ball cimport LONG_SLACK, Ball, load, normalised, rough_product, save
from exactrand._engines.gaussian.blocks cimport WIDEST
from exactrand._engines.gaussian.factoring.pairs cimport STACK_LANES, InPairs, PairLoops
from exactrand._engines.matrices.blocks cimport Matrix
from exactrand._engines.simd.vector cimport WIDTH, Pair, vector_at


cdef extern from *:
    const double MOST_MISFIT "0.25"
    const double LEAST_PIVOT "0x1p-27"      # a lone matrix with a smaller one could not reach LEAST_PAIR_BITS
    const double WRITING_ERROR "0x1p-97"    # of an entry of K: a quotient, a root and their product


cdef inline Ball centre_in(const Matrix *matrix, Py_ssize_t i) noexcept nogil:
    return Ball(matrix.at[i], matrix.at[matrix.stride + i], 0.0)


cdef inline void divide_lanes(
    const Matrix *upper, Py_ssize_t entry, Py_ssize_t pivot, Py_ssize_t lanes, Unshared high, Unshared low,
    Unshared radius,
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes):
        set_lane(high, low, radius, i, ball.divide(centre_in(upper, entry + i), centre_in(upper, pivot + i)))


cdef inline void divide_row(const Matrix *upper, Py_ssize_t pivot, Py_ssize_t count, Unshared room) noexcept nogil:
    """For a lone matrix: so many entries after a pivot, over it. They lie `rows` + WIDEST apart in the room."""
    cdef Py_ssize_t i
    cdef Ball divisor = centre_in(upper, pivot)
    for i in range((count + WIDTH - 1) // WIDTH * WIDTH):
        save(room, upper.rows + WIDEST, i, ball.divide(centre_in(upper, pivot + 1 + i), divisor))


cdef inline void write_column(Matrix upper, Matrix below, Py_ssize_t j, Py_ssize_t lanes, double *room) noexcept nogil:
    """Column j of N is row j of W, over its pivot."""
    cdef Py_ssize_t size = upper.rows
    cdef Py_ssize_t i
    cdef double *to
    if lanes == 1:
        divide_row(&upper, j * size + j, size - 1 - j, room)
        for i in range(j + 1, size):
            save(below.at, below.stride, i * size + j, load(room, size + WIDEST, i - j - 1))
        return
    for i in range(j + 1, size):
        to = below.at + (i * size + j) * lanes
        divide_lanes(
            &upper, (j * size + i) * lanes, (j * size + j) * lanes, lanes, to, to + below.stride, to + 2 * below.stride
        )


cdef inline bint eliminate(Matrix given, Matrix upper, Matrix below, Py_ssize_t lanes, double *room) noexcept nogil:
    """Row j of W is that of S, less row j of N times W. A strip that runs over spoils only what is not yet written.

    A lone matrix is given up, with False, at a pivot so small that its error would be too large.
    """
    cdef Py_ssize_t size = given.rows
    cdef Py_ssize_t j, strip, offset
    cdef const double *entries
    cdef Balls total
    for j in range(size):
        for strip in range(((size - j) * lanes + WIDTH - 1) // WIDTH):
            offset = j * lanes + strip * WIDTH
            entries = given.at + j * size * lanes + offset
            total = row_times_strip(
                &below, lanes == 1, j, &upper, CENTRES, offset, 0, j,
                Pair(-vector_at(entries), -vector_at(entries + given.stride)),
            )
            save_balls(&upper, j, offset, Balls(-total.high, -total.low, total.radius))
        if lanes == 1 and not upper.at[j * size + j] > LEAST_PIVOT:
            return False
        write_column(upper, below, j, lanes, room)
    return True


cdef inline void rows_by_sizes(Matrix below, Py_ssize_t lanes, Unshared lengths) noexcept nogil:
    """Bounds on the lengths of the rows of N**-1. They are quick, but may grow exponentially with the row."""
    cdef double[STACK_LANES] sums
    cdef Py_ssize_t i, j, lane
    cdef Ball entry
    for i in range(below.rows):
        for lane in range(lanes):
            sums[lane] = 1
        for j in range(i):
            for lane in range(lanes):
                entry = load(below.at, below.stride, (i * below.rows + j) * lanes + lane)
                sums[lane] += (fabs(entry.high) + entry.radius) * lengths[j * lanes + lane]
        for lane in range(lanes):
            lengths[i * lanes + lane] = sums[lane]


cdef inline void rows_of_inverse(Matrix inverse, Py_ssize_t lanes, Unshared lengths) noexcept nogil:
    """The same, and tight."""
    cdef double[STACK_LANES] squares
    cdef Py_ssize_t i, j, lane
    cdef Ball entry
    for i in range(inverse.rows):
        for lane in range(lanes):
            squares[lane] = 0
        for j in range(i + 1):
            for lane in range(lanes):
                entry = load(inverse.at, inverse.stride, (i * inverse.rows + j) * lanes + lane)
                squares[lane] += (fabs(entry.high) + entry.radius) * (fabs(entry.high) + entry.radius)
        for lane in range(lanes):
            lengths[i * lanes + lane] = sqrt(squares[lane])


cdef inline bint bound_misfit(InPairs *work, Py_ssize_t lanes) noexcept nogil:
    """From those lengths, in `room`. Returns whether all errors are small enough.

    Row i of K**-1 is that of N**-1 over sqrt(D[i]). LEAST_RESIDUAL also covers what underflowed as S was scaled.
    """
    cdef Matrix upper = work.upper
    cdef const double *lengths = work.room
    cdef Py_ssize_t size = upper.rows
    cdef double[STACK_LANES] of_inverse, of_residual
    cdef Py_ssize_t i, j, lane
    cdef double radius, pivot, misfit
    cdef bint are_small = True
    for lane in range(lanes):
        of_inverse[lane] = 0
        of_residual[lane] = LEAST_RESIDUAL
    for i in range(size):
        for j in range(i, size):
            for lane in range(lanes):
                radius = upper.at[2 * upper.stride + (i * size + j) * lanes + lane]
                of_residual[lane] += 2 * radius * radius
        for lane in range(lanes):
            pivot = upper.at[(i * size + i) * lanes + lane]
            of_inverse[lane] += lengths[i * lanes + lane] * lengths[i * lanes + lane] / pivot if pivot > 0 else NAN
    for lane in range(lanes):
        misfit = of_inverse[lane] * sqrt(of_residual[lane]) * LONG_SLACK
        work.errors[lane] = misfit + WRITING_ERROR if misfit < MOST_MISFIT else NAN
        are_small &= work.errors[lane] <= work.most_error
    return are_small


cdef inline void take_roots(Py_ssize_t count, Unshared high, Unshared low, Unshared radius) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        set_lane(high, low, radius, i, ball.sqrt(Ball(high[i], low[i], 0.0)))


cdef inline void multiply_row_by(
    const double *roots, Py_ssize_t stride, Py_ssize_t count, Unshared high, Unshared low
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball entry
    for i in range(count):
        entry = rough_product(Ball(high[i], low[i], 0.0), Ball(roots[i], roots[stride + i], 0.0))
        entry = normalised(entry.high, entry.low, 0.0)
        high[i] = entry.high
        low[i] = entry.low


cdef inline void times_roots(Matrix upper, Matrix below, Py_ssize_t lanes, double *roots) noexcept nogil:
    """N becomes K. Where e is small, no pivot is so small that its root is in doubt."""
    cdef Py_ssize_t size = upper.rows
    cdef Py_ssize_t pitch = size * lanes
    cdef Py_ssize_t i, lane
    cdef double *row
    for i in range(size):
        for lane in range(lanes):
            save(roots, pitch, i * lanes + lane, centre_in(&upper, i * pitch + i * lanes + lane))
    take_roots(pitch, roots, roots + pitch, roots + 2 * pitch)
    for i in range(size):
        row = below.at + i * pitch
        multiply_row_by(roots, pitch, i * lanes, row, row + below.stride)
        for lane in range(lanes):
            save(row, below.stride, i * lanes + lane, load(roots, pitch, i * lanes + lane))


cdef inline void factor_lanes(InPairs *work, Py_ssize_t lanes) noexcept nogil:
    """It is inlined for each number of lanes. A stack tries the quick bound first."""
    if not eliminate(work.given, work.upper, work.factor, lanes, work.room):
        work.errors[0] = NAN
        return
    if lanes > 1:
        rows_by_sizes(work.factor, lanes, work.room)
    if lanes == 1 or not bound_misfit(work, lanes):
        invert_unit(&work.inverse, &work.factor, NULL, work.room)
        rows_of_inverse(work.inverse, lanes, work.room)
        bound_misfit(work, lanes)
    times_roots(work.upper, work.factor, lanes, work.room)


cdef void factor_in_pairs(InPairs *work) noexcept nogil:
    if work.given.lanes == 1:
        factor_lanes(work, 1)
    else:
        factor_lanes(work, STACK_LANES)


cdef PairLoops pair_loops = PairLoops(factor_in_pairs)
offer("pairs", &pair_loops)
