"""The rounded quantile of a partly known uniform W, under a CDF F that is a user's function on Arb balls.

The floats of a format are numbered in order, with 0 for zero. Boundary k lies midway between floats k and
k + 1. The quantile rounds to float k just when F(boundary k - 1) < W <= F(boundary k). Only balls decide
these two comparisons. All the arithmetic in doubles here merely picks the boundary to try next.

If F at any boundary is too near W to tell, then so is F at one of those two, as F is monotone. So whether
more digits of W are needed does not depend on the guesses, nor on what was learnt from earlier samples.
"""

from libc.math cimport INFINITY, NAN, fabs, frexp, isfinite, ldexp, rint
from libc.stdint cimport int64_t

from fractions import Fraction
from numbers import Rational

from flint import arb, fmpq, fmpz

from exactrand._arithmetic.exact.precision import call_at
from exactrand._arithmetic.exact.rounding import round_rational

cdef enum:
    LEAST_BITS = 128
    MOST_BITS = 16384   # this precision defines a comparison; the lower ones are filters for it
    ORDER = 6           # points to interpolate through
    MOST_GUESSES = 40   # in one search, after which it only bisects
    USUAL_CALLS = 3     # a search that takes more leaves its result as a knot
    MOST_KNOTS = 4096

cdef enum Comparison:
    BELOW
    ABOVE
    TOO_NEAR

# W's interval is widened by this many 2**-64 of its width. F is often a short dyadic, and a ball that is
# not exact could never be told from an end that it equals.
cdef object MARGIN = 0x9E3779B97F4A7
cdef object ZERO = arb(0), ONE = arb(1), NARROW = arb((1, -(MOST_BITS // 2)))

USE_ARB = (
    "A function that works in floats, such as scipy's or math's, has no error bound and cannot serve. "
    "Write it with the methods of its flint.arb argument, such as x.exp(), x.erf(), x.atan() and "
    "x.gamma_lower(a, regularized=1)"
)


cdef str short(ball):
    return ball.str(3, radius=False)


cdef struct Spot:
    double base, offset     # x is their sum
    double residual         # F(x) - W


cdef class Knot:
    """F at a boundary."""

    cdef int64_t index
    cdef double base, offset, value
    cdef object ball


cdef class Grid:
    """The numbering of one format's floats and boundaries."""

    cdef int digits, lowest     # stored digits; the place of the least subnormal
    cdef int64_t one, infinity

    def __init__(self, to):
        self.digits, self.lowest = to.precision - 1, 2 - to.highest - to.precision
        self.one = <int64_t>to.highest << self.digits
        self.infinity = <int64_t>(2 * to.highest + 1) << self.digits

    cdef int64_t significand(self, int64_t size, int *place) noexcept:
        """Float `size` >= 0 is the result times 2**place."""
        cdef int64_t binades = max((size >> self.digits) - 1, 0)
        place[0] = self.lowest + <int>binades
        return size - (binades << self.digits)

    cdef double value(self, int64_t index) noexcept:
        cdef int place
        cdef int64_t size = -index if index < 0 else index, significand = self.significand(size, &place)
        cdef double value = INFINITY if size >= self.infinity else ldexp(significand, place)
        return -value if index < 0 else value

    cdef int64_t nearest(self, double x) noexcept:
        cdef int place
        cdef int64_t size = self.infinity if x != 0 else 0
        if x != 0 and isfinite(x):
            frexp(x, &place)
            place = max(place - 1 - self.digits, self.lowest)
            if place - self.lowest < self.infinity >> self.digits:
                size = (<int64_t>(place - self.lowest) << self.digits) + <int64_t>rint(ldexp(fabs(x), -place))
        return -min(size, self.infinity) if x < 0 else min(size, self.infinity)

    cdef object boundary(self, int64_t index):
        cdef int place
        cdef int64_t odd = 2 * self.significand(~index if index < 0 else index, &place) + 1
        return arb((-odd if index < 0 else odd, place - 1))

    cdef Knot knot(self, int64_t index, ball):
        cdef Knot knot = Knot.__new__(Knot)
        knot.index, knot.ball, knot.value, knot.base = index, ball, float(ball), self.value(index)
        knot.offset = (self.value(index + 1) - knot.base) / 2
        return knot

    cdef int64_t between(self, int64_t low, int64_t high) noexcept:
        """A boundary that halves the span, except that it works outward from 1 by doubling exponents.

        That spares F the huge and tiny arguments at which its formula may lose all accuracy.
        """
        cdef int64_t binade = <int64_t>1 << self.digits
        if high <= 0:
            return ~self.between(~high, ~low)
        if low < self.one < high:
            return self.one
        if low < 0:
            return ~self.one if low < ~self.one else 0
        if low >= self.one:
            return low + min((high - low) // 2, low - self.one + binade)
        return high - min((high - low) // 2, self.one - high + binade)


cdef class Quantiles:
    """The quantiles of `function`, which errors call `name`, in one format."""

    cdef object function, name
    cdef Grid grid
    cdef list knots     # in order; the first and last stand for all that is outside the support

    def __init__(self, function, name, support, to):
        self.function, self.name, self.grid = function, name, Grid(to)
        first, last = [
            end if abs(end) == INFINITY else round_rational(Fraction(end), to, nudge=inward)
            for end, inward in zip(support, (1, -1))
        ]
        self.knots = [
            self.grid.knot(self.grid.nearest(first) - 1, ZERO), self.grid.knot(self.grid.nearest(last), ONE)
        ]

    def at(self, uniform, given=None):
        """The rounded quantile, or None if the digits in hand leave it open.

        `given` is another partly known uniform, which the function takes as its first argument.
        """
        cdef QuantileSearch search = QuantileSearch(self, uniform, given)
        if not search.run():
            return None
        if given is None and search.calls > USUAL_CALLS:
            self.remember(search.below)
            if search.above.value - search.below.value > 1e-9:   # nearer knots would spoil interpolation
                self.remember(search.above)
        return self.grid.value(search.above.index)

    cdef int remember(self, Knot knot) except -1:
        cdef Py_ssize_t middle, low = 0, high = len(self.knots) - 1
        while low < high:
            middle = (low + high) // 2
            if (<Knot>self.knots[middle]).index < knot.index:
                low = middle + 1
            else:
                high = middle
        if (<Knot>self.knots[low]).index != knot.index and len(self.knots) < MOST_KNOTS:
            self.knots.insert(low, knot)
        return 0


cdef class QuantileSearch:
    """Narrows a pair of boundaries, with F known to be below W at one and above it at the other."""

    cdef Quantiles owner
    cdef Grid grid
    cdef tuple given
    cdef object low, high   # W lies between these
    cdef Knot below, above
    cdef Spot spots[ORDER + 1]  # the known points nearest to W, nearest first
    cdef int spot_count, calls, bits

    def __cinit__(self, Quantiles owner, uniform, given):
        self.owner, self.grid, self.bits = owner, owner.grid, LEAST_BITS
        digits, exponent = uniform.digits, -64 - uniform.places
        self.low = arb(((digits << 64) - MARGIN, exponent))
        self.high = arb((((digits + 1) << 64) + MARGIN, exponent))
        self.given = ()
        if given is not None:
            self.given = (arb((2 * given.digits + 1, -1 - given.places), (1, -1 - given.places)),)
        self.start_from(owner.knots)

    cdef int start_from(self, list knots) except -1:
        """No Python code runs here, so no other thread can add a knot meanwhile."""
        cdef double target = float(self.low)
        cdef Py_ssize_t i, middle, low = 0, high = len(knots) - 1, last = high
        while high - low > 1:
            middle = (low + high) // 2
            if (<Knot>knots[middle]).value < target:
                low = middle
            else:
                high = middle
        for i in range(max(0, high - ORDER // 2), min(last, low + ORDER // 2) + 1):
            self.note(knots[i], (<Knot>knots[i]).value - target)
        while low > 0 and not (<Knot>knots[low]).ball < self.low:
            low -= 1
        while high < last and not (<Knot>knots[high]).ball > self.high:
            high += 1
        self.below, self.above = knots[low], knots[high]
        return 0

    cdef void note(self, Knot knot, double residual) noexcept:
        cdef int i = self.spot_count
        if not isfinite(knot.base + knot.offset + residual):
            return
        while i > 0 and fabs(self.spots[i - 1].residual) > fabs(residual):
            self.spots[i] = self.spots[i - 1]
            i -= 1
        self.spots[i] = Spot(knot.base, knot.offset, residual)
        self.spot_count = min(self.spot_count + 1, <int>ORDER)

    cdef double guess(self) noexcept:
        """Where F = W, by Neville's interpolation of the highest order that stays in the span; or NaN."""
        cdef double shifts[ORDER]
        cdef double x, best = NAN
        cdef Spot *spots = self.spots
        cdef int i, j
        for i in range(self.spot_count):
            shifts[i] = (spots[i].base - spots[0].base) + spots[i].offset
            for j in range(i - 1, -1, -1):
                shifts[j] += (
                    (shifts[j + 1] - shifts[j]) * (spots[j].residual / (spots[j].residual - spots[i].residual))
                )
            x = spots[0].base + shifts[0]
            if i > 0 and isfinite(x) and self.below.index <= self.grid.nearest(x) <= self.above.index + 1:
                best = x
        return best

    cdef bint run(self) except -1:
        """False if some boundary is too near W. A guess that does not halve the miss earns a bisection."""
        cdef double x, miss = 0
        cdef int64_t index
        cdef int guesses = 0
        cdef bint trusted = True
        while self.below.index + 1 < self.above.index:
            x = self.guess() if trusted and guesses < MOST_GUESSES else NAN
            if x == x:
                index = max(self.below.index + 1, min(self.grid.nearest(x), self.above.index - 1))
                guesses, miss = guesses + 1, fabs(self.spots[0].residual)
            else:
                index = self.grid.between(self.below.index, self.above.index)
            if self.try_boundary(index) == TOO_NEAR:
                return False
            trusted = x != x or fabs(self.spots[0].residual) < miss / 2 or self.is_beside(index)
        return True

    cdef bint is_beside(self, int64_t index) noexcept:
        """Whether the guess is now a float next to this boundary, so that one more call should do."""
        cdef double x = self.guess()
        return x == x and index <= self.grid.nearest(x) <= index + 1

    cdef int try_boundary(self, int64_t index) except -1:
        x = self.grid.boundary(index)
        self.calls += 1
        while True:
            ball = self.evaluate(self.given, x)
            if ball < self.low or ball > self.high:
                break
            if self.low <= ball <= self.high:
                return TOO_NEAR
            if self.bits == MOST_BITS:
                self.check_narrow(x)
                return TOO_NEAR
            self.bits *= 2
        cdef Knot knot = self.grid.knot(index, ball)
        self.check_order(self.below, knot)
        self.check_order(knot, self.above)
        self.note(knot, float(ball - self.low))
        if ball < self.low:
            self.below = knot
            return BELOW
        self.above = knot
        return ABOVE

    cdef object evaluate(self, tuple given, x):
        ball = call_at(self.bits, self.owner.function, given + (x,))
        if not isinstance(ball, arb):
            if not isinstance(ball, (Rational, fmpz, fmpq)):
                raise TypeError(
                    f"{self.owner.name} must return a flint.arb ball or an exact rational, "
                    f"but {self.call(x)} is the {type(ball).__name__} {ball!r}. {USE_ARB}"
                )
            ball = call_at(self.bits, arb, (fmpq(int(ball.numerator), int(ball.denominator)),))
        if ball < ZERO:
            raise ValueError(f"{self.owner.name} must stay in [0, 1], but {self.call(x)} is {short(ball)}")
        if ball > ONE:
            excess = call_at(self.bits, ball.__sub__, (ONE,))
            raise ValueError(
                f"{self.owner.name} must stay in [0, 1], but {self.call(x)} is 1 + {short(excess)}. "
                "Floats count at their exact value, so weights such as 0.1 and 0.9 need not sum to 1: "
                "write them as arb(1) / 10 and arb(9) / 10, or divide by their sum in arb"
            )
        return ball

    cdef int check_order(self, Knot left, Knot right) except -1:
        if left.ball > right.ball:
            raise ValueError(
                f"{self.owner.name} must not decrease, but "
                f"{self.call(self.grid.boundary(left.index))} is {left.ball.str(17)} and "
                f"{self.call(self.grid.boundary(right.index))} is {right.ball.str(17)}"
            )
        return 0

    cdef int check_narrow(self, x) except -1:
        """At exact arguments, only the function itself can be to blame for a wide ball."""
        ball = self.evaluate(tuple([u.mid() for u in self.given]), x)
        if not (ball.is_finite() and ball.rad() < NARROW):
            raise ValueError(
                f"{self.owner.name} must narrow as the precision grows, but at {MOST_BITS} bits "
                f"{self.call(x)} is still {ball.str(17, more=True)}"
            )
        return 0

    cdef str call(self, x):
        return f"{self.owner.name}({', '.join([y.str(17, radius=False) for y in self.given + (x,)])})"
