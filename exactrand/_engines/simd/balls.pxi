# Ball arithmetic on blocks, which other engines' loops build on. Radii may differ between builds; results cannot.

from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast cimport ball_functions
from exactrand._arithmetic.fast.ball cimport Ball, load
from exactrand._arithmetic.fast.constants cimport constants
from exactrand._source.platform cimport bits_of, from_bits

ctypedef Ball (*OnTwoBalls)(Ball, Ball) noexcept nogil


cdef inline void set_lane(double *high, double *low, double *radius, Py_ssize_t i, Ball a) noexcept nogil:
    high[i] = a.high
    low[i] = a.low
    radius[i] = a.radius


cdef inline void each_two_balls(
    OnTwoBalls operation, const double *a, const double *b, Py_ssize_t stride, Py_ssize_t lanes,
    Unshared high, Unshared low, Unshared radius,
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes):
        set_lane(high, low, radius, i, operation(load(a, stride, i), load(b, stride, i)))


cdef inline void on_two_balls(
    OnTwoBalls operation, double *result, const double *a, const double *b, Py_ssize_t stride, Py_ssize_t lanes
) noexcept nogil:
    each_two_balls(operation, a, b, stride, lanes, result, result + stride, result + 2 * stride)


cdef inline void fetch_entries(const double *pairs, Py_ssize_t lanes, double *high, double *low) noexcept nogil:
    """`high` has the indices. `volatile` keeps the loads scalar, as gathers can be slow."""
    cdef Py_ssize_t i
    cdef uint64_t index
    for i in range(lanes):
        index = bits_of(high[i])
        (<volatile double *>high)[i] = pairs[2 * index]
        (<volatile double *>low)[i] = pairs[2 * index + 1]


cdef enum:
    MOST_EXPS = 256     # at a time, so that their scratch fits the stack of a small thread


cdef inline void some_exps(
    const double *x, Py_ssize_t stride, Py_ssize_t lanes, Unshared high, Unshared low, Unshared radius, Unshared power
) noexcept nogil:
    cdef double[MOST_EXPS] nodes, tails, entry_high, entry_low
    cdef double[3] ln2 = constants.ln2
    cdef Py_ssize_t i
    cdef int64_t unused
    cdef Ball a
    for i in range(lanes):
        a = ball_functions.near_exponent(load(x, stride, i))
        set_lane(high, low, radius, i, ball_functions.reduce_exp(a, ln2, nodes + i))
    for i in range(lanes):
        tails[i] = ball_functions.exp_tail(high[i])
        entry_high[i] = from_bits(ball_functions.exp_index(nodes[i]))
    fetch_entries(constants.exps[0], lanes, entry_high, entry_low)
    for i in range(lanes):
        set_lane(high, low, radius, i, ball_functions.small_expm1(Ball(high[i], low[i], radius[i]), tails[i]))
    for i in range(lanes):
        a = ball_functions.exp_entry(entry_high[i], entry_low[i])
        set_lane(high, low, radius, i, ball.multiply(a, Ball(high[i], low[i], radius[i])))
    for i in range(lanes):
        a = ball_functions.exp_entry(entry_high[i], entry_low[i])
        set_lane(high, low, radius, i, ball.add(a, Ball(high[i], low[i], radius[i])))
    for i in range(lanes):
        power[i] = ball_functions.exp_power(nodes[i], &unused)


cdef void split_exps(double *result, const double *x, Py_ssize_t stride, Py_ssize_t lanes) noexcept nogil:
    """Each exp as a ball near 1, and in a fourth row a power of two."""
    while lanes > 0:
        some_exps(
            x, stride, min(lanes, <Py_ssize_t>MOST_EXPS), result, result + stride, result + 2 * stride,
            result + 3 * stride,
        )
        x += MOST_EXPS
        result += MOST_EXPS
        lanes -= MOST_EXPS
