"""Balls with a power of two beside them, so that nothing overflows or underflows. A real is `ball` times 2**`power`.

    kind        power               ball
    ordinary    under MOST_POWER    |high| + radius is in [1, 2], and each field is 0 or at least LEAST_PART
    zero        -inf                0
    infinite    inf                 its sign
    far         -FAR or FAR         its sign; it is finite and not 0, but beyond 2**±(2**29)
    unknown     0                   NaN
    undefined   NaN                 NaN; the definition is sure to find it undefined, as it does 0 times inf

A far real starts beyond 2**±(2**30), and meets only powers under BESIDE_FAR. A graph has under 2**13 steps.
Operations on doubles are exact where their result is a pair, so that counts and guards are settled at a tie.
"""

from libc.math cimport INFINITY, NAN, copysign, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast.ball cimport (
    LEAST_SQUARE, PAIR_ERROR, SLACK, Ball, inflate, is_finite, normalised, point, rough_product, two_product,
)
from exactrand._arithmetic.fast.formats cimport BIAS, FRACTION_BITS, nearest_whole, power_of_two, small_integer
from exactrand._source.platform cimport bits_of, from_bits


cdef extern from *:
    const double MOST_POWER_KEPT "0x1p31"
    const double FAR "0x1p60"
    const double BESIDE_FAR "0x1p16"
    const double ABOVE_FAR "0x1p28"         # 2 to minus this is larger than any tiny real that is far
    const double MOST_PLAIN_POWER "0x1p29"
    const double MOST_PLAIN_RADIUS "0.25"
    const double LEAST_PART "0x1p-480"      # a product of two such is a normal double
    const double MOST_SHIFT "480.0"
    const double MOST_FLOORED "200.0"       # past this power, a floor moves a real by under FLOOR_ERROR of it
    const double FLOOR_ERROR "0x1p-200"
    const double MOST_UNLIFTED "0x1p400"    # past this or its inverse, a parameter is first moved by LIFT
    const double LIFT "600.0"


cdef struct Scaled:
    Ball ball
    double power


cdef inline Scaled load(const double *rows, Py_ssize_t stride, Py_ssize_t lane) noexcept nogil:
    """A block of them is four arrays, `stride` apart: highs, lows, radii and powers."""
    return Scaled(ball.load(rows, stride, lane), rows[3 * stride + lane])


cdef inline void save(double *rows, Py_ssize_t stride, Py_ssize_t lane, Scaled a) noexcept nogil:
    ball.save(rows, stride, lane, a.ball)
    rows[3 * stride + lane] = a.power


cdef inline Scaled either(bint condition, Scaled a, Scaled b) noexcept nogil:
    return Scaled(ball.either(condition, a.ball, b.ball), a.power if condition else b.power)


cdef inline Scaled zero() noexcept nogil:
    return Scaled(point(0.0), -INFINITY)


cdef inline Scaled one() noexcept nogil:
    return Scaled(point(1.0), 0.0)


cdef inline Scaled unknown() noexcept nogil:
    return Scaled(Ball(NAN, NAN, NAN), 0.0)


cdef inline Scaled undefined() noexcept nogil:
    return Scaled(Ball(NAN, NAN, NAN), NAN)


cdef inline Scaled unless_undefined(Scaled operand, Scaled result) noexcept nogil:
    return either(operand.power != operand.power, operand, result)


cdef inline bint is_double(Ball a) noexcept nogil:
    return (a.low == 0) & (a.radius == 0)


cdef inline double within(double x, double limit) noexcept nogil:
    return limit if x > limit else x if x > -limit else -limit


cdef inline Ball times_two_to(Ball a, double power) noexcept nogil:
    """For a whole power with which no field leaves the normal doubles."""
    cdef int64_t exponent
    nearest_whole(power, &exponent)
    cdef double scale = power_of_two(exponent)
    return Ball(a.high * scale, a.low * scale, a.radius * scale)


cdef inline bint is_slight(double size) noexcept nogil:
    return (size > 0) & (size < LEAST_PART)


cdef inline Scaled in_first_binade(Ball a, double power) noexcept nogil:
    """The same real, for a ball whose size is a normal double."""
    cdef uint64_t biased = bits_of(fabs(fabs(a.high) + a.radius)) >> FRACTION_BITS
    cdef double scale = from_bits((2 * BIAS - biased) << FRACTION_BITS)
    return Scaled(Ball(a.high * scale, a.low * scale, a.radius * scale), power + (small_integer(biased) - BIAS))


cdef inline Ball without_slight_parts(Ball a) noexcept nogil:
    cdef bint loses_a_part = is_slight(fabs(a.high)) | is_slight(fabs(a.low)) | is_slight(a.radius)
    a.radius = inflate(a.radius + 2 * LEAST_PART) if loses_a_part else a.radius
    a.high = 0.0 if fabs(a.high) < LEAST_PART else a.high
    a.low = 0.0 if fabs(a.low) < LEAST_PART else a.low
    return a


cdef inline Scaled tidy(Ball a, double power) noexcept nogil:
    """a times 2**power, as one of the kinds. A power that is past MOST_POWER_KEPT keeps only the sign of the ball."""
    a.radius = LEAST_SQUARE if (a.radius > 0) & (a.radius < LEAST_SQUARE) else a.radius
    cdef double size = fabs(a.high) + a.radius
    cdef Scaled result = in_first_binade(a, power)
    result.ball = without_slight_parts(result.ball)

    cdef bint is_ordinary = fabs(result.power) < MOST_POWER_KEPT
    cdef bint is_zero = (power == -INFINITY) | ((size == 0) & is_ordinary)
    cdef bint has_sign = fabs(a.high) * (1 - SLACK) > a.radius
    cdef Scaled extreme = Scaled(point(copysign(1.0, a.high)), power if power == INFINITY else copysign(FAR, power))
    cdef Scaled signless = either(power < 0, Scaled(Ball(0.0, 0.0, 1.0), -ABOVE_FAR), unknown())
    result = either(is_zero, zero(), either(is_ordinary, result, either(has_sign, extreme, signless)))
    return either(power != power, undefined(), either(is_finite(size + a.low), result, unknown()))


cdef inline bint is_plain(Scaled a) noexcept nogil:
    """Whether it is ordinary and far from the edge of that, with a sure sign."""
    return (fabs(a.power) < MOST_PLAIN_POWER) & (a.ball.radius < MOST_PLAIN_RADIUS)


cdef inline Scaled parameter(double value, double rest) noexcept nogil:
    """A real from its nearest double and the nearest to the rest."""
    cdef double power = LIFT if fabs(value) > MOST_UNLIFTED else -LIFT if fabs(value) < 1 / MOST_UNLIFTED else 0.0
    cdef Scaled finite = tidy(times_two_to(ball.exact_parameter(value, rest), -power), power)
    return either(fabs(value) == INFINITY, Scaled(point(copysign(1.0, value)), INFINITY), finite)


cdef inline bint may_meet(double power, double other) noexcept nogil:
    """Whether the first is not far, or is sure to stay so beside the other."""
    return (fabs(power) != FAR) | (fabs(other) < BESIDE_FAR) | (fabs(other) == INFINITY) | (other == power)


cdef inline Scaled where_they_meet(double first, double second, Ball a, double power) noexcept nogil:
    """`tidy`, for the result of an operation on reals with those two powers."""
    a.radius = a.radius if may_meet(first, second) & may_meet(second, first) else NAN
    return tidy(a, power)


cdef inline Scaled negative(Scaled a) noexcept nogil:
    return Scaled(ball.negate(a.ball), a.power)


cdef inline Scaled absolute(Scaled a) noexcept nogil:
    return either(a.ball.high < 0, negative(a), a)


cdef inline Ball at_power(Scaled a, double power) noexcept nogil:
    """In units of a power that is at least its own. Far below that, it is only a radius."""
    cdef double shift = 0.0 if a.power == power else a.power - power
    cdef Ball moved = times_two_to(a.ball, within(shift, MOST_SHIFT))
    return ball.either(shift < -MOST_SHIFT, Ball(0.0, 0.0, inflate(fabs(moved.high) + moved.radius)), moved)


cdef inline Scaled add(Scaled a, Scaled b) noexcept nogil:
    cdef double power = a.power if (a.power > b.power) | (a.power != a.power) else b.power
    cdef Ball first = at_power(a, power)
    cdef Ball second = at_power(b, power)
    cdef Ball total = ball.add(first, second)
    total.radius = 0.0 if is_double(first) & is_double(second) else total.radius
    cdef bint infinities_cancel = (power == INFINITY) & (a.power == b.power) & (total.high == 0)
    return where_they_meet(a.power, b.power, total, NAN if infinities_cancel else power)


cdef inline Scaled subtract(Scaled a, Scaled b) noexcept nogil:
    return add(a, negative(b))


cdef inline Scaled excess(Scaled a, Scaled b) noexcept nogil:
    cdef bint are_one_infinity = (a.power == INFINITY) & (b.power == INFINITY) & (a.ball.high == b.ball.high)
    return either(are_one_infinity, zero(), subtract(a, b))


cdef inline Ball product_of(Ball x, Ball y) noexcept nogil:
    """By the budget of ball.multiply. A product of doubles has no error, nor has one with a power of two."""
    cdef Ball product = rough_product(x, y)
    cdef bint is_exact = (x.low == 0) & ((y.low == 0) | (fabs(x.high) == 1)) | (y.low == 0) & (fabs(y.high) == 1)
    cdef double rounding = 0.0 if is_exact else PAIR_ERROR * fabs(product.high)
    cdef double radius = inflate(fabs(x.high) * y.radius + x.radius * (fabs(y.high) + y.radius) + rounding)
    return normalised(product.high, product.low, radius)


cdef inline Scaled multiply(Scaled a, Scaled b) noexcept nogil:
    return where_they_meet(a.power, b.power, product_of(a.ball, b.ball), a.power + b.power)


cdef inline Scaled multiply_plain(Scaled a, Scaled b) noexcept nogil:
    """The same with less work, for two that are plain."""
    cdef Scaled product = in_first_binade(product_of(a.ball, b.ball), a.power + b.power)
    product.ball = without_slight_parts(product.ball)
    return product


cdef inline Scaled multiply_freely(Scaled a, Scaled b) noexcept nogil:
    return either((a.power == -b.power) & (fabs(a.power) == INFINITY), zero(), multiply(a, b))


cdef inline Scaled divide(Scaled a, Scaled b) noexcept nogil:
    cdef Ball quotient = ball.divide(a.ball, b.ball)
    cdef Ball back = two_product(quotient.high, b.ball.high)
    cdef bint is_exact = is_double(a.ball) & is_double(b.ball) & (back.high == a.ball.high) & (back.low == 0)
    quotient = ball.either(is_exact, point(quotient.high), quotient)
    return where_they_meet(a.power, -b.power, quotient, NAN if b.power == -INFINITY else a.power - b.power)


cdef inline Scaled inverse_size(Scaled a) noexcept nogil:
    return either(a.power == -INFINITY, Scaled(point(1.0), INFINITY), divide(one(), absolute(a)))


cdef inline Scaled sqrt(Scaled a) noexcept nogil:
    """The root of a far real might be far no more."""
    cdef int64_t unused
    cdef bint is_ordinary = fabs(a.power) < MOST_POWER_KEPT
    cdef double half = nearest_whole(0.5 * a.power, &unused) if is_ordinary else a.power
    cdef Ball x = times_two_to(a.ball, a.power - 2 * half if is_ordinary else 0.0)
    cdef Ball root = ball.sqrt(x)
    cdef Ball back = two_product(root.high, root.high)
    root = ball.either(is_double(x) & (back.high == x.high) & (back.low == 0), point(root.high), root)
    root.radius = NAN if fabs(a.power) == FAR else root.radius
    return tidy(root, half)


cdef inline Scaled branch(Scaled condition, Scaled a, Scaled b) noexcept nogil:
    return either(ball.is_positive(condition.ball), a, either(ball.is_not_positive(condition.ball), b, unknown()))


cdef inline Scaled maximum(Scaled a, Scaled b) noexcept nogil:
    """If the balls overlap, the maximum is within |a - b| of a."""
    cdef Scaled gap = excess(a, b)
    cdef Scaled near_a = add(a, Scaled(Ball(0.0, 0.0, inflate(fabs(gap.ball.high) + gap.ball.radius)), gap.power))
    return either(ball.is_positive(gap.ball), a, either(ball.is_not_positive(gap.ball), b, near_a))


cdef inline Scaled floor(Scaled a) noexcept nogil:
    """A tiny real has the floor of any other of its sign."""
    cdef bint is_huge = not a.power <= MOST_FLOORED
    cdef Ball huge = a.ball
    huge.radius = 0.0 if is_double(huge) else inflate(huge.radius + FLOOR_ERROR)
    cdef Ball whole = ball.floor(times_two_to(a.ball, within(a.power, MOST_FLOORED)))
    return tidy(ball.either(is_huge, huge, whole), a.power if is_huge else 0.0)


cdef inline Scaled fraction(Scaled a) noexcept nogil:
    cdef Scaled whole = floor(a)
    cdef bint is_wide = (whole.ball.radius > 0) | (a.power == FAR)
    return either(is_wide, Scaled(Ball(0.5, 0.0, inflate(0.5)), 0.0), subtract(a, whole))
