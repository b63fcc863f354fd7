# A Z in pairs of doubles, for a vector of samples at a time. u is 2**-53.
#
# Each sum starts at an offset C that is 4 times what its terms can add up to. So it stays within C / 4 of that,
# the difference of two of its values is exact, and one fused multiply-add finds what an addition lost.
#
# For n terms, the low parts are under (1.25 n + 1) u C in all. The error, in u**2 C:
#
#     three roundings of each low part, and their sum     (n + 3) (1.25 n + 1)
#     low times low is dropped                            1
#     a normal is known to 8 u**2 of itself               2
#                                                         under 2 (n + 3)**2
#
# Without fma there are twice as many roundings, and the bound is doubled.

from libc.float cimport DBL_MIN
from libc.math cimport NAN, copysign, fabs, sqrt
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast.ball cimport (
    HAS_FMA, LONG_SLACK, NARROW, PAIR_ERROR, U, Ball, exact_parameter, load, normalised, point, rough_product, save,
    two_sum,
)
from exactrand._arithmetic.fast.formats cimport nearest_whole
from exactrand._engines.gaussian.blocks cimport DEGREE, NODES, NODES_TO_ONE, PAIRS, WIDEST, GaussianLoops, TailNode
from exactrand._engines.gaussian.factors cimport Factor, RowBounds
from exactrand._engines.simd.vector cimport (
    WIDTH, Vector, as_vector, product_less, vector_at, vector_fma, vector_of, vector_to, words_at,
)

cdef enum:
    ROWS_AT_ONCE = 4


cdef inline Vector across_samples(const double *first, Py_ssize_t apart, Py_ssize_t lanes) noexcept nogil:
    """Each sample gets a lane, and the spare lanes get the last again."""
    if lanes == 1:
        return vector_of(first[0])
    if lanes == WIDTH:
        return as_vector(words_at(<const uint64_t *>first, apart))
    cdef double values[WIDEST]
    cdef Py_ssize_t lane
    for lane in range(WIDTH):
        values[lane] = first[min(lane, lanes - 1) * apart]
    return vector_at(values)


cdef inline Vector spread_normals(
    const double *heads, const double *tails, Py_ssize_t columns, Py_ssize_t lanes, double *room
) noexcept nogil:
    """Returns bounds on the samples' Euclidean norms."""
    cdef Py_ssize_t j, lane
    cdef Vector high
    cdef Vector squares = vector_of(0)
    cdef double norms[WIDEST]
    for j in range(columns):
        high = across_samples(heads + j, columns, lanes)
        vector_to(room + 2 * j * WIDTH, high)
        vector_to(room + (2 * j + 1) * WIDTH, across_samples(tails + j, columns, lanes))
        squares = vector_fma(high, high, squares)
    vector_to(norms, squares)
    for lane in range(WIDTH):
        norms[lane] = sqrt(norms[lane]) * LONG_SLACK
    return vector_at(norms)


cdef inline void multiply_rows(
    const Factor *factor, Py_ssize_t first, Py_ssize_t rows, const double *room, Vector norms, Py_ssize_t lanes,
    double *balls, Py_ssize_t stride,
) noexcept nogil:
    """It is inlined for a constant number of rows, whose sums then stay in registers."""
    cdef const double *highs = factor.high + first * factor.high_stride
    cdef const double *lows = factor.low + first * factor.low_stride
    cdef const RowBounds *bounds = factor.rows + first
    cdef Vector[ROWS_AT_ONCE] sums, rests
    cdef Vector normal, normal_low, entry, total, lost
    cdef Py_ssize_t i, j
    cdef Py_ssize_t length = 0
    for i in range(rows):
        sums[i] = vector_of(4 * bounds[i].norm) * norms
        rests[i] = vector_of(0)
        length = max(length, bounds[i].length)

    for j in range(length):
        normal = vector_at(room + 2 * j * WIDTH)
        normal_low = vector_at(room + (2 * j + 1) * WIDTH)
        for i in range(rows):
            entry = vector_of(highs[i * factor.high_stride + j])
            total = vector_fma(entry, normal, sums[i])
            lost = product_less(entry, normal, total - sums[i])
            lost = vector_fma(entry, normal_low, lost)
            lost = vector_fma(vector_of(lows[i * factor.low_stride + j]), normal, lost)
            sums[i] = total
            rests[i] = rests[i] + lost

    cdef double rounding = (2 if HAS_FMA else 4) * (length + 3.0) * (length + 3.0) * U * U
    cdef double[WIDEST] high, low, radius
    cdef Vector offset
    for i in range(rows):
        offset = vector_of(4 * bounds[i].norm) * norms
        vector_to(high, sums[i] - offset)
        vector_to(low, rests[i])
        vector_to(radius, vector_of(rounding) * offset + vector_of(bounds[i].error) * norms
                  + vector_of(DBL_MIN if bounds[i].norm != 0 else 0.0))
        for j in range(lanes):
            save(balls, stride, j * factor.dimension + first + i, Ball(high[j], low[j], radius[j]))


cdef inline void multiply_lanes(
    const Factor *factor, const double *heads, const double *tails, Py_ssize_t lanes, double *room, double *balls,
    Py_ssize_t stride,
) noexcept nogil:
    cdef Vector norms = spread_normals(heads, tails, factor.columns, lanes, room)
    cdef Py_ssize_t odd = factor.dimension % ROWS_AT_ONCE
    cdef Py_ssize_t i
    for i in range(odd):
        multiply_rows(factor, i, 1, room, norms, lanes, balls, stride)
    for i in range(factor.dimension // ROWS_AT_ONCE):
        multiply_rows(factor, odd + ROWS_AT_ONCE * i, ROWS_AT_ONCE, room, norms, lanes, balls, stride)


cdef void multiply_samples(
    const Factor *factor, const double *heads, const double *tails, Py_ssize_t count, double *room, double *balls,
    Py_ssize_t stride,
) noexcept nogil:
    """The balls are not yet normalised."""
    cdef Factor own = factor[0]     # a copy, which the compiler can keep in registers
    while count > 0:
        if count >= WIDTH:
            multiply_lanes(&own, heads, tails, WIDTH, room, balls, stride)
        elif count == 1:
            multiply_lanes(&own, heads, tails, 1, room, balls, stride)
        else:
            multiply_lanes(&own, heads, tails, count, room, balls, stride)
        heads += WIDTH * own.columns
        tails += WIDTH * own.columns
        balls += WIDTH * own.dimension
        count -= WIDTH


cdef inline void add_each_mean(
    Unshared high, Unshared low, Unshared radius, const double *means, const double *rests, Py_ssize_t lanes
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball total
    for i in range(lanes):
        total = two_sum(high[i], low[i])
        total.radius = radius[i]
        total = ball.add(exact_parameter(means[i], rests[i] if rests != NULL else 0.0), total)
        high[i] = total.high
        low[i] = total.low
        radius[i] = total.radius


cdef void add_means(
    double *balls, Py_ssize_t stride, const double *means, const double *rests, Py_ssize_t lanes
) noexcept nogil:
    if rests == NULL:
        add_each_mean(balls, balls + stride, balls + 2 * stride, means, NULL, lanes)
    else:
        add_each_mean(balls, balls + stride, balls + 2 * stride, means, rests, lanes)


cdef inline Ball normal_cdf(Ball z, const TailNode *table) noexcept nogil:
    """NaN past the table, or for a wide ball. The step from the node is exact, as a pair."""
    cdef double side = copysign(1, z.high)
    cdef int64_t index
    cdef double node = nearest_whole(min(fabs(z.high), NODES) * NODES_TO_ONE, &index) / NODES_TO_ONE
    if not (0 <= index < NODES and z.radius < NARROW):
        return point(NAN)
    cdef const TailNode *at = table + index
    cdef Ball step = two_sum(fabs(z.high) - node, side * z.low)
    cdef Ball tail = point(at.terms[DEGREE])
    cdef Ball total
    cdef int n
    for n in range(DEGREE - 1, PAIRS - 1, -1):
        tail.high = tail.high * step.high + at.terms[n]
    for n in range(PAIRS - 1, -1, -1):
        tail = rough_product(tail, step)
        total = two_sum(at.terms[n], tail.high)
        tail = Ball(total.high, total.low + (tail.low + at.lows[n]), 0.0)
    cdef double whole = 0.5 + 0.5 * side
    total = two_sum(whole, -side * tail.high)
    return normalised(total.high, total.low - side * tail.low, at.error + at.most_slope * z.radius + whole * PAIR_ERROR)


cdef void normal_cdfs(
    double *balls, Py_ssize_t stride, Py_ssize_t lanes, const double *scales, Py_ssize_t width, const TailNode *table
) noexcept nogil:
    cdef Py_ssize_t lane
    cdef const double *scale = scales
    for lane in range(lanes):
        save(balls, stride, lane, ball.multiply(load(balls, stride, lane), Ball(scale[0], scale[1], PAIR_ERROR)))
        scale = scale + 2 if scale + 2 < scales + 2 * width else scales
    for lane in range(lanes):
        save(balls, stride, lane, normal_cdf(load(balls, stride, lane), table))


cdef GaussianLoops gaussian_loops = GaussianLoops(multiply_samples, add_means, normal_cdfs)
offer("gaussian", &gaussian_loops)
