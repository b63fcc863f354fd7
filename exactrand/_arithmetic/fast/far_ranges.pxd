"""Interval arithmetic in far numbers. Each function holds the exact range of its namesake in interval.py."""

from libc.math cimport INFINITY, floor

from exactrand._arithmetic.exact.arb cimport DOUBTFUL, INSIDE, OUTSIDE
from exactrand._arithmetic.fast.far cimport (
    DOWN, ROUNDING, UP, Far, as_double, bound_of, far_inverse, far_least, far_most, far_of, far_product, far_sum,
    is_below, is_under, negated,
)
from exactrand._arithmetic.fast.far_functions cimport HALF_PI, far_log, far_log_gamma, sine_bound
from exactrand._arithmetic.fast.formats cimport power_of_two

cdef enum:
    SMALL_ANGLE = -30   # under 2**this, the sine is the angle to 2**-60
    LARGE_ANGLE = 40
    WHOLE_BITS = 52     # from 2**this up, a far number is whole
    MOST_SLOPES = 16    # of the pieces of an `interp`, that are looked at


cdef extern from *:
    # log Gamma is least at 1.46163..., where it is -0.121486...
    const double BEFORE_LEAST "1.4616"
    const double AFTER_LEAST "1.4617"
    const double LEAST_LOG_GAMMA "(-0.1214863)"


cdef struct Range:
    Far low, high   # of the values where it is defined
    int domain


cdef struct Knots:
    const double *places
    const double *values
    Py_ssize_t count


cdef inline Range between(Far low, Far high, int domain) noexcept nogil:
    cdef Range result
    result.low = low
    result.high = high
    result.domain = domain
    return result


cdef inline Range point_at(Far a) noexcept nogil:
    return between(a, a, INSIDE)


cdef inline Range exactly(double x) noexcept nogil:
    return point_at(far_of(x))


cdef inline Range whole_line(int domain) noexcept nogil:
    return between(Far(-INFINITY, 0), Far(INFINITY, 0), domain)


cdef inline Range negative_of(Range a) noexcept nogil:
    return between(negated(a.high), negated(a.low), a.domain)


cdef inline Range sum_of(Range a, Range b) noexcept nogil:
    return between(far_sum(a.low, b.low, DOWN), far_sum(a.high, b.high, UP), max(a.domain, b.domain))


cdef inline Range difference_of(Range a, Range b) noexcept nogil:
    return sum_of(a, negative_of(b))


cdef inline Range hull_of(Range a, Range b) noexcept nogil:
    return between(far_least(a.low, b.low), far_most(a.high, b.high), max(a.domain, b.domain))


cdef inline Range jump_of(Range a) noexcept nogil:
    return between(Far(0, 0), Far(INFINITY if is_below(a.low, a.high) else 0, 0), INSIDE)


cdef inline Range from_up(Range a, Far start) noexcept nogil:
    """The part of a range that a function defined from `start` up can take."""
    if not is_below(a.low, start):
        return a
    return between(start, far_most(a.high, start), OUTSIDE if is_below(a.high, start) else max(a.domain, <int>DOUBTFUL))


cdef inline Range size_of(Range a) noexcept nogil:
    if a.low.factor >= 0 or a.high.factor <= 0:
        return a if a.low.factor >= 0 else negative_of(a)
    return between(Far(0, 0), far_most(a.high, negated(a.low)), a.domain)


cdef inline Range product_of(Range a, Range b) noexcept nogil:
    """If either factor has one sign, that is moved to the other, and two corners are enough."""
    cdef int domain = max(a.domain, b.domain)
    if a.low.factor < 0 < a.high.factor:
        a, b = b, a
    if a.high.factor <= 0:
        a, b = negative_of(a), negative_of(b)
    if a.low.factor >= 0:
        return between(
            far_product(a.low if b.low.factor >= 0 else a.high, b.low, DOWN),
            far_product(a.high if b.high.factor >= 0 else a.low, b.high, UP),
            domain,
        )
    return between(
        far_least(far_product(a.low, b.high, DOWN), far_product(a.high, b.low, DOWN)),
        far_most(far_product(a.low, b.low, UP), far_product(a.high, b.high, UP)),
        domain,
    )


cdef inline Range inverse_of(Range a) noexcept nogil:
    if a.low.factor == a.high.factor == 0:
        return whole_line(OUTSIDE)
    if a.low.factor < 0 < a.high.factor:
        return whole_line(a.domain)
    cdef Far low = far_inverse(a.high, DOWN) if a.high.factor else Far(-INFINITY, 0)
    return between(low, far_inverse(a.low, UP) if a.low.factor else Far(INFINITY, 0), a.domain)


cdef inline Range quotient_of(Range a, Range b) noexcept nogil:
    return product_of(a, inverse_of(b))


cdef inline Range inverse_size_of(Range a) noexcept nogil:
    a = size_of(a)
    return inverse_of(a) if a.high.factor else between(Far(INFINITY, 0), Far(INFINITY, 0), a.domain)


cdef inline Far floor_at(Far a) noexcept nogil:
    if is_under(a, 0):
        return Far(-1 if a.factor < 0 else 0, 0)
    return far_of(floor(as_double(a))) if is_under(a, WHOLE_BITS) else a


cdef inline Range fraction_of(Range a) noexcept nogil:
    cdef Far whole = floor_at(a.low)
    if is_below(whole, floor_at(a.high)) or not is_under(whole, WHOLE_BITS):
        return between(Far(0, 0), Far(1, 0), a.domain)
    return difference_of(a, point_at(whole))


cdef inline Far sine_at(Far a, int quarters, int side) noexcept nogil:
    if is_under(a, SMALL_ANGLE):
        return bound_of(1, 0, ROUNDING, side) if quarters else bound_of(a.factor, a.scale, ROUNDING, side)
    return far_of(sine_bound(as_double(a), quarters, side))


cdef inline double quarter_turns(Far a, int side) noexcept nogil:
    cdef double x = 0 if is_under(a, SMALL_ANGLE) else as_double(a) / HALF_PI
    return x + side * (2 * ROUNDING * (x if x > 0 else -x) + power_of_two(<int>SMALL_ANGLE))


cdef inline Range sine_of(Range a, int quarters) noexcept nogil:
    """Of the angle plus so many quarter turns. It is at an end of the range, unless that holds a crest or a trough."""
    if not (is_under(a.low, LARGE_ANGLE) and is_under(a.high, LARGE_ANGLE)):
        return between(Far(-1, 0), Far(1, 0), a.domain)
    cdef long long before = <long long>floor(quarter_turns(a.low, DOWN)) + quarters
    cdef long long passed = <long long>floor(quarter_turns(a.high, UP)) + quarters - before
    cdef Far low = far_least(sine_at(a.low, quarters, DOWN), sine_at(a.high, quarters, DOWN))
    cdef Far high = far_most(sine_at(a.low, quarters, UP), sine_at(a.high, quarters, UP))
    cdef bint has_crest = passed > (0 - before) & 3
    cdef bint has_trough = passed > (2 - before) & 3
    return between(Far(-1, 0) if has_trough else low, Far(1, 0) if has_crest else high, a.domain)


cdef inline Range log_of(Range a) noexcept nogil:
    a = from_up(a, Far(0, 0))
    return between(far_log(a.low, DOWN), far_log(a.high, UP), a.domain)


cdef inline Range log_gamma_of(Range a) noexcept nogil:
    a = from_up(a, Far(0, 0))
    if is_below(far_of(AFTER_LEAST), a.low):
        return between(far_log_gamma(a.low, DOWN), far_log_gamma(a.high, UP), a.domain)
    if is_below(a.high, far_of(BEFORE_LEAST)):
        return between(far_log_gamma(a.high, DOWN), far_log_gamma(a.low, UP), a.domain)
    return between(far_of(LEAST_LOG_GAMMA), far_most(far_log_gamma(a.low, UP), far_log_gamma(a.high, UP)), a.domain)


cdef inline Range log_rising_at(Range x, Range steps) noexcept nogil:
    """The difference loses digits for a large x. It is also steps * digamma(y) for some y between x and x + steps, and
    digamma(y) is between log(y) - 1 / y and log(y)."""
    cdef Range later = sum_of(x, steps)
    cdef Range direct = difference_of(log_gamma_of(later), log_gamma_of(x))
    cdef Range y = hull_of(x, later)
    cdef Range mean = product_of(steps, difference_of(log_of(y), hull_of(exactly(0), inverse_size_of(y))))
    return between(far_most(direct.low, mean.low), far_least(direct.high, mean.high), direct.domain)


cdef inline Range log_rising_of(Range a, Range steps) noexcept nogil:
    cdef Range ends = hull_of(log_rising_at(point_at(a.low), steps), log_rising_at(point_at(a.high), steps))
    if max(a.domain, ends.domain) != INSIDE:
        return whole_line(DOUBTFUL)
    return ends


cdef inline Range selected(Range condition, Range a, Range b) noexcept nogil:
    cdef Range result = a if condition.low.factor > 0 else b
    if condition.low.factor <= 0 < condition.high.factor:
        result = hull_of(a, b)
        if (a.domain == OUTSIDE) != (b.domain == OUTSIDE):
            result = b if a.domain == OUTSIDE else a
            result.domain = DOUBTFUL
    result.domain = max(result.domain, condition.domain)
    return result


cdef inline Py_ssize_t knots_up_to(Knots knots, Far x) noexcept nogil:
    cdef Py_ssize_t least = 0
    cdef Py_ssize_t most = knots.count
    cdef Py_ssize_t middle
    while least < most:
        middle = (least + most) >> 1
        if is_below(x, far_of(knots.places[middle])):
            most = middle
        else:
            least = middle + 1
    return least


cdef inline Range slope_of_piece(Knots knots, Py_ssize_t piece) noexcept nogil:
    """That which has so many knots before it."""
    if piece == 0 or piece == knots.count:
        return exactly(0)
    cdef Range run = difference_of(exactly(knots.places[piece]), exactly(knots.places[piece - 1]))
    cdef Range rise = difference_of(exactly(knots.values[piece]), exactly(knots.values[piece - 1]))
    return quotient_of(rise, run) if run.low.factor else whole_line(INSIDE)


cdef inline Range interpolated(Knots knots, Py_ssize_t piece, Far x) noexcept nogil:
    cdef Range first = exactly(knots.values[max(piece - 1, 0)])
    if piece == 0 or piece == knots.count:
        return first
    cdef Range run = difference_of(point_at(x), exactly(knots.places[piece - 1]))
    cdef Range line = sum_of(first, product_of(run, slope_of_piece(knots, piece)))
    cdef Range ends = hull_of(first, exactly(knots.values[piece]))
    return between(far_most(line.low, ends.low), far_least(line.high, ends.high), INSIDE)


cdef inline Range interp_of(Knots knots, Range a) noexcept nogil:
    cdef Py_ssize_t first = knots_up_to(knots, a.low)
    cdef Py_ssize_t last = knots_up_to(knots, a.high)
    cdef Range result = hull_of(interpolated(knots, first, a.low), interpolated(knots, last, a.high))
    cdef double least = INFINITY
    cdef double most = -INFINITY
    cdef Py_ssize_t knot
    for knot in range(first, last):
        least = min(least, knots.values[knot])
        most = max(most, knots.values[knot])
    return between(far_least(result.low, far_of(least)), far_most(result.high, far_of(most)), a.domain)


cdef inline Range interp_slope_of(Knots knots, Range a) noexcept nogil:
    cdef Py_ssize_t first = knots_up_to(knots, a.low)
    cdef Py_ssize_t last = knots_up_to(knots, a.high)
    if last - first >= MOST_SLOPES:
        return whole_line(INSIDE)
    cdef Range result = slope_of_piece(knots, first)
    cdef Py_ssize_t piece
    for piece in range(first + 1, last + 1):
        result = hull_of(result, slope_of_piece(knots, piece))
    return result
