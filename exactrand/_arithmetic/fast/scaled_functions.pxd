"""The elementary functions on the reals of scaled.pxd.

Each has a first stage, which finds an entry in a table of constants.pxd, and a last, which is given that entry.
"""

from libc.math cimport INFINITY, NAN, copysign, fabs
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast cimport ball_functions
from exactrand._arithmetic.fast cimport scaled
from exactrand._arithmetic.fast.ball cimport Ball, inflate, point
from exactrand._arithmetic.fast.constants cimport (
    ANGLES, ARCTAN_FIFTH, ARCTAN_FIRST, ARCTAN_THIRD, INVERSE_LN2, LN2, LN2_REST, TURN,
)
from exactrand._arithmetic.fast.formats cimport nearest_whole
from exactrand._arithmetic.fast.scaled cimport FAR, Scaled, either, tidy, times_two_to, within


cdef extern from *:
    const double LEAST_PLAIN "(-110.0)"     # the power of a tiny real is under this
    const double TINY "0x1p-108"            # over a tiny real, and over what its square adds to a series
    const double LN2_ERROR "0x1p-109"
    const double MOST_EXP_POWER "30.0"      # of an x whose exp is worked out
    const double MOST_FAR_EXP_POWER "0x1p15"    # of one whose exp the definition knows to be far, and not 0 or inf
    const double MOST_SERIES "0x1p-10"      # of an x that goes straight into the series of expm1
    const double MOST_LOG_POWER "64.0"      # up to here a logarithm is taken whole, so that it cannot cancel near 1
    const double MOST_TURNED_POWER "110.0"
    const double MOST_ANGLE_POWER "40.0"    # keeps the steps of the table of sines under 2**51
    const double MOST_SLOPE_POWER "200.0"   # past this, all slopes have one arctan to far less than any radius


cdef inline Ball as_plain(Scaled x, double most_power) noexcept nogil:
    """NaN past that power. A tiny real keeps only its size."""
    cdef Ball plain = times_two_to(x.ball, within(x.power, -LEAST_PLAIN if most_power < -LEAST_PLAIN else most_power))
    plain = ball.either(x.power < LEAST_PLAIN, Ball(0.0, 0.0, 0.0 if x.power == -INFINITY else TINY), plain)
    plain.radius = plain.radius if x.power <= most_power else NAN
    return plain


cdef inline Scaled like_x_near_zero(Scaled x, Scaled result) noexcept nogil:
    """For a function that is x + O(x**2)."""
    cdef Scaled nearly_x = tidy(Ball(x.ball.high, x.ball.low, inflate(x.ball.radius + TINY)), x.power)
    return either(x.power >= LEAST_PLAIN, result, nearly_x)


cdef inline Ball times_ln2(double n) noexcept nogil:
    return ball.multiply(point(n), Ball(LN2, LN2_REST, LN2_ERROR))


cdef inline Ball exp_remainder(Scaled x, double *binades) noexcept nogil:
    """The r with x = binades log 2 + r."""
    cdef int64_t unused
    cdef Ball plain = as_plain(x, MOST_EXP_POWER)
    binades[0] = nearest_whole(plain.high * INVERSE_LN2, &unused) if x.power <= MOST_EXP_POWER else 0.0
    return ball.subtract(plain, times_ln2(binades[0]))


cdef inline Scaled exp(Scaled x, Scaled of_remainder, double binades) noexcept nogil:
    """Past MOST_EXP_POWER, a narrow ball is over 2**30 in size."""
    cdef bint is_large = x.power > MOST_EXP_POWER
    cdef bint is_sure = (fabs(x.ball.high) - x.ball.radius > 0.5) & ((x.power < MOST_FAR_EXP_POWER) | (x.power > FAR))
    cdef Ball mantissa = ball.either(is_large, Ball(1.0, 0.0, 0.0 if is_sure else NAN), of_remainder.ball)
    cdef double far_power = copysign(INFINITY if x.power > FAR else FAR, x.ball.high)
    cdef double power = binades + of_remainder.power if ball.is_finite(mantissa.radius) else 0.0
    return scaled.unless_undefined(x, tidy(mantissa, far_power if is_large else power))


cdef inline Scaled expm1(Scaled x, Scaled exponential) noexcept nogil:
    cdef Ball plain = as_plain(x, 0.0)
    cdef Scaled series = tidy(ball_functions.small_expm1(plain, ball_functions.exp_tail(plain.high)), 0.0)
    cdef bint is_small = (x.power <= 0) & (fabs(plain.high) < MOST_SERIES)
    return like_x_near_zero(x, either(is_small, series, scaled.subtract(exponential, scaled.one())))


cdef inline double log_binades(Scaled y) noexcept nogil:
    return y.power if (fabs(y.power) > MOST_LOG_POWER) & (fabs(y.power) < FAR) else 0.0


cdef inline Ball log_mantissa(Scaled y) noexcept nogil:
    return times_two_to(y.ball, y.power if fabs(y.power) <= MOST_LOG_POWER else 0.0)


cdef inline Scaled log_beside_one(
    Scaled y, Ball entry, const double *ln2, bint beside, Ball y_minus_one
) noexcept nogil:
    """The entry is that of `log_mantissa`."""
    cdef Ball result = ball_functions.log_beside_one(log_mantissa(y), entry, ln2, beside, y_minus_one)
    result = ball.add(result, times_ln2(log_binades(y)))
    result.radius = NAN if fabs(y.power) == FAR else result.radius
    cdef bint is_one = (y.power == 0) & (y.ball.high == 1) & scaled.is_double(y.ball) & (not beside)
    cdef bint is_endless = (fabs(y.power) == INFINITY) & (y.ball.high >= 0)
    result = ball.either(is_endless, point(copysign(1.0, y.power)), ball.either(is_one, point(0.0), result))
    return scaled.unless_undefined(y, tidy(result, INFINITY if is_endless else 0.0))


cdef inline Scaled log(Scaled x, Ball entry, const double *ln2) noexcept nogil:
    return log_beside_one(x, entry, ln2, False, x.ball)


cdef inline Scaled log1p(Scaled x, Scaled one_more, Ball entry, const double *ln2) noexcept nogil:
    cdef Ball plain = as_plain(x, 0.0)
    cdef bint beside = (x.power <= 0) & (fabs(plain.high) < ball_functions.BESIDE_ONE)
    return like_x_near_zero(x, log_beside_one(one_more, entry, ln2, beside, plain))


cdef inline Scaled less_turns(Scaled x, Scaled turns) noexcept nogil:
    cdef Ball whole = as_plain(turns, MOST_TURNED_POWER)
    cdef Ball result = ball_functions.less_turns(as_plain(x, MOST_TURNED_POWER), whole)
    cdef Scaled turned = scaled.unless_undefined(x, scaled.unless_undefined(turns, tidy(result, 0.0)))
    cdef bint infinities_cancel = (x.power == INFINITY) & (turns.power == INFINITY) & (x.ball.high == turns.ball.high)
    return either(turns.power == -INFINITY, x, either(infinities_cancel, scaled.undefined(), turned))


cdef inline double sine_node(Scaled x, int64_t *steps) noexcept nogil:
    """The node of the table that is nearest to x, in turns."""
    return nearest_whole(as_plain(x, MOST_ANGLE_POWER).high * (ANGLES / TURN), steps) * (1.0 / ANGLES)


cdef inline Scaled turned_sine(Scaled x, Ball sine, Ball cosine) noexcept nogil:
    """The sine of x; or its cosine, if the entries are those of a quarter turn later."""
    cdef int64_t unused
    cdef Ball r = ball_functions.less_turns(as_plain(x, MOST_ANGLE_POWER), point(sine_node(x, &unused)))
    return scaled.unless_undefined(x, tidy(ball_functions.sine_past_node(sine, cosine, r), 0.0))


cdef inline Ball as_slope(Scaled x) noexcept nogil:
    """A huge one is taken as smaller. Its ball must then be narrow, or the division in `arctan` fails."""
    x.power = MOST_SLOPE_POWER if x.power > MOST_SLOPE_POWER else x.power
    return as_plain(x, MOST_SLOPE_POWER)


cdef inline double arctan_node(Scaled x, int64_t *steps) noexcept nogil:
    """A node of the table within 2**-8 of the arctan, in turns. Nothing rests on that, as `arctan` checks it."""
    cdef double size = fabs(as_slope(x).high)
    cdef double q = (size - 1) / (size + 1)
    cdef double angle = TURN / 8 + q * (ARCTAN_FIRST + q * q * (ARCTAN_THIRD + q * q * ARCTAN_FIFTH))
    return nearest_whole(copysign(1.0, x.ball.high) * angle * (ANGLES / TURN), steps) * (1.0 / ANGLES)


cdef inline Scaled arctan(Scaled x, Ball sine, Ball cosine) noexcept nogil:
    cdef int64_t unused
    cdef Ball past = ball_functions.arctan_past_node(sine, cosine, as_slope(x))
    cdef Ball result = ball_functions.less_turns(past, point(-arctan_node(x, &unused)))
    return like_x_near_zero(x, tidy(result, 0.0))
