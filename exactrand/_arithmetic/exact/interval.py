"""Exact interval arithmetic: what defines every decision of a formula, a density or a guard.

A range is closed. Its ends are exact Arb numbers, and may be infinite. Each operation is worked out at the ends of
its operands and rounded outward to `bits` bits, which is far beyond the digits drawn. So a range is the same, to far
more bits than matter, whatever the release of Arb. A single rational keeps its exact value.

Python's operators round Arb numbers to a global precision, so only comparisons are used on them here.
"""

import math
import operator
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, NamedTuple

from flint import arb, fmpq

from exactrand._arithmetic.exact.arb import Domain, ends_of
from exactrand._arithmetic.exact.prefix import Prefix
from exactrand._arithmetic.exact.rationals import rational
from exactrand._arithmetic.exact.rounding import FloatFormat, round_rational

ZERO, ONE, MINUS_ONE = arb(0), arb(1), arb(-1)
ENDLESS, MINUS_ENDLESS = arb(math.inf), arb(-math.inf)

_MOST_RATIO_BITS = 1 << 22  # a longer rational is kept only as its ends
_MOST_EXP_POWER = 1 << 16  # up to 2 to this power, exp of a number has bounds that are neither 0 nor inf
_LEAST_LOG_GAMMA = arb(-0.125)


class Range(NamedTuple):
    """The values of a function where it is defined. `ratio` is an fmpq, if that is known to be the only one."""

    low: Any
    high: Any
    domain: Domain = Domain.INSIDE
    ratio: Any = None

    @property
    def is_infinite(self) -> bool:
        return bool(self.low == ENDLESS or self.high == MINUS_ENDLESS)

    @property
    def is_zero(self) -> bool:
        return bool(self.ratio == 0)


Enclosure = Callable[..., Range]  # of the ranges of its operands, and then the bits

UNDEFINED = Range(MINUS_ENDLESS, ENDLESS, Domain.OUTSIDE)


def _power_of_two(exponent: Any) -> Any:
    return arb((1, exponent))


def _negated(end: Any) -> Any:
    return end.neg(exact=True)


def size_in_bits(end: Any) -> int:
    """The e with 2**(e - 1) <= |end| < 2**e, for a finite end. It is 0 for 0."""
    digits, exponent = end.man_exp()
    return int(digits.bit_length() + exponent)


def rational_of(end: Any) -> Any:
    digits, exponent = end.man_exp()
    return fmpq(2) ** int(exponent) * digits


def _between(low: Any, high: Any) -> Range:
    is_rational = low == high and low.is_finite() and abs(size_in_bits(low)) < _MOST_RATIO_BITS
    return Range(low, high, ratio=rational_of(low) if is_rational else None)


def of(x: Any, bits: int) -> Range:
    """Of a float, an int, a Fraction or an fmpq."""
    if isinstance(x, float) and not math.isfinite(x):
        return UNDEFINED if math.isnan(x) else Range(arb(x), arb(x))
    ratio = rational(x)
    return Range(*ends_of(arb, bits, ratio), ratio=ratio if ratio.height_bits() < _MOST_RATIO_BITS else None)


def span(low: Any, high: Any, bits: int) -> Range:
    """From one exact number to another."""
    return of(low, bits) if low == high else Range(of(low, bits).low, of(high, bits).high)


def of_prefix(x: Prefix) -> Range:
    low = x.digits if x.sign > 0 else -x.digits - 1
    return Range(arb((low, -x.places)), arb((low + 1, -x.places)))


def is_positive(x: Range) -> bool | None:
    """None while the digits in hand leave it open. So it is with the next two."""
    if x.domain != Domain.INSIDE:
        return None
    return True if x.low > 0 else False if x.high <= 0 else None


def clamped(end: Any, reach: int) -> Any:
    """An end as an fmpq. A size beyond 2**±reach is taken as that, where it is not 0."""
    size = size_in_bits(end) if end.is_finite() else 2 * reach
    if abs(size) <= reach:
        return rational_of(end)
    return fmpq(2) ** (reach if size > 0 else -reach) * (1 if end > 0 else -1)


def as_float(x: Range, to: FloatFormat, *, down: bool = False, is_open: bool = False) -> float | None:
    """The float to which all of it rounds. The two zeros differ.

    With `is_open`, the value is known to be neither of two unlike ends. That settles one whose distance from a tie
    has too many zeros to write down, as loc + scale X has where X is all but 1.
    """
    if x.domain != Domain.INSIDE:
        return None
    if x.ratio is not None:
        return round_rational(x.ratio, to, down=down)
    inward = int(is_open and x.low < x.high)
    least, most = (clamped(end, 2 * (to.highest + to.precision)) for end in x[:2])
    low, high = round_rational(least, to, down=down, nudge=inward), round_rational(most, to, down=down, nudge=-inward)
    return low if low == high and math.copysign(1, low) == math.copysign(1, high) else None


def as_integer(x: Range, limit: int) -> int | None:
    """Of a real that is known to be whole. Past the limit, only the sign is right."""
    if x.domain != Domain.INSIDE:
        return None
    reach = limit.bit_length() + 1
    low, high = (x.ratio, x.ratio) if x.ratio is not None else (clamped(end, reach) for end in x[:2])
    first, last = int(low.ceil()), int(high.floor())
    return first if first == last or first >= limit else last if last < -limit else None


def strict(exactly: Callable[..., Any] | None = None) -> Callable[[Enclosure], Enclosure]:
    """For an operation that is undefined wherever an operand is. `exactly` gives its value at rationals, or None."""

    def decorate(enclosure: Enclosure) -> Enclosure:
        @wraps(enclosure)
        def operation(*arguments: Any) -> Range:
            *operands, bits = arguments
            ratio = None
            if exactly is not None and all(x.ratio is not None for x in operands):
                ratio = exactly(*(x.ratio for x in operands))
            result = enclosure(*arguments) if ratio is None else of(ratio, bits)
            domain = max(x.domain for x in operands)
            return result._replace(domain=domain) if domain > result.domain else result

        return operation

    return decorate


@strict(operator.neg)
def negative(a: Range, bits: int) -> Range:
    return Range(_negated(a.high), _negated(a.low))


@strict(abs)
def absolute(a: Range, bits: int) -> Range:
    return Range(max(a.low, _negated(a.high), ZERO), max(a.high, _negated(a.low)))


@strict(max)
def maximum(a: Range, b: Range, bits: int) -> Range:
    if a.low >= b.high or b.low >= a.high:
        return a if a.low >= b.high else b
    return Range(max(a.low, b.low), max(a.high, b.high))


@strict(operator.add)
def add(a: Range, b: Range, bits: int) -> Range:
    """A term that is too small to show still leaves the sum on its side of the other."""
    if a.is_infinite and b.is_infinite and a.low != b.low:
        return UNDEFINED
    low, high = ends_of(operator.add, bits, a.low, b.low)[0], ends_of(operator.add, bits, a.high, b.high)[1]
    for one, other in (a, b), (b, a):
        low = max(low, one.low) if other.low >= 0 else low
        high = min(high, one.high) if other.high <= 0 else high
    return _between(low, high)


def subtract(a: Range, b: Range, bits: int) -> Range:
    return add(a, negative(b, bits), bits)


@strict()
def excess(a: Range, b: Range, bits: int) -> Range:
    """a - b, and 0 for two equal infinities. So it is positive just where a > b."""
    return of(0, bits) if a.is_infinite and b.is_infinite and a.low == b.low else subtract(a, b, bits)


def _corner(x: Any, y: Any, bits: int) -> tuple[Any, Any]:
    if x == 0 or y == 0:
        return ZERO, ZERO
    if x.is_finite() and y.is_finite():
        return ends_of(operator.mul, bits, x, y)
    end = ENDLESS if (x > 0) == (y > 0) else MINUS_ENDLESS
    return end, end


@strict(operator.mul)
def multiply_freely(a: Range, b: Range, bits: int) -> Range:
    """Here 0 times inf is 0."""
    if a.low >= 0 and b.low >= 0:
        return _between(_corner(a.low, b.low, bits)[0], _corner(a.high, b.high, bits)[1])
    corners = [_corner(x, y, bits) for x in a[:2] for y in b[:2]]
    return _between(min(low for low, _ in corners), max(high for _, high in corners))


def multiply(a: Range, b: Range, bits: int) -> Range:
    if (a.is_infinite and b.is_zero) or (b.is_infinite and a.is_zero):
        return UNDEFINED
    return multiply_freely(a, b, bits)


def square(a: Range, bits: int) -> Range:
    size = absolute(a, bits)
    return multiply(size, size, bits)


def cube(a: Range, bits: int) -> Range:
    """Of the size."""
    return multiply(absolute(a, bits), square(a, bits), bits)


@strict(lambda x: 1 / abs(x) if x else None)
def inverse_size(a: Range, bits: int) -> Range:
    """1 / |a|, which is inf at 0."""

    def inverse(end: Any) -> tuple[Any, Any]:
        if end == 0 or end == ENDLESS:
            return (ENDLESS, ENDLESS) if end == 0 else (ZERO, ZERO)
        return ends_of(operator.truediv, bits, ONE, end)

    size = absolute(a, bits)
    return _between(inverse(size.high)[0], inverse(size.low)[1])


@strict(lambda x, y: x / y if y else None)
def divide(a: Range, b: Range, bits: int) -> Range:
    if b.is_zero:
        return UNDEFINED
    if b.low < 0 < b.high:
        return Range(MINUS_ENDLESS, ENDLESS)
    return multiply(a if b.high > 0 else negative(a, bits), inverse_size(b, bits), bits)


@strict(lambda x: fmpq(x.floor()))
def floor(a: Range, bits: int) -> Range:
    def whole(end: Any) -> tuple[Any, Any]:
        return ends_of(arb.floor, bits, end) if end.is_finite() else (end, end)

    return _between(whole(a.low)[0], whole(a.high)[1])


@strict()
def fraction(a: Range, bits: int) -> Range:
    """a - floor(a), which is in [0, 1] however little is known of a."""
    whole = floor(a, bits)
    if a.is_infinite or whole.ratio is not None:
        return subtract(a, whole, bits)
    return Range(ZERO, ONE)


def branch(condition: Range, a: Range, b: Range, bits: int) -> Range:
    """a where the condition is positive, and else b. Where those are one rational, it need not even be defined."""
    if a.ratio is not None and a.ratio == b.ratio and a.domain == b.domain:
        return a
    if condition.low > 0 or condition.high <= 0:
        result = a if condition.low > 0 else b
    elif (a.domain == Domain.OUTSIDE) != (b.domain == Domain.OUTSIDE):
        result = (b if a.domain == Domain.OUTSIDE else a)._replace(domain=Domain.DOUBTFUL)
    else:
        result = Range(min(a.low, b.low), max(a.high, b.high), max(a.domain, b.domain))
    return result._replace(domain=max(result.domain, condition.domain))


@strict()
def hull(a: Range, b: Range, bits: int) -> Range:
    """Some value between the two."""
    return Range(min(a.low, b.low), max(a.high, b.high))


def jump(a: Range, bits: int) -> Range:
    """0 if there is only one value, and else anything from 0 up."""
    return of(0, bits) if a.low == a.high or a.ratio is not None else Range(ZERO, ENDLESS)


def pi(bits: int) -> Range:
    return Range(*ends_of(arb.pi, bits))


def less_turns(a: Range, turns: Range, bits: int) -> Range:
    """a - 2 pi turns."""
    return subtract(a, multiply(add(turns, turns, bits), pi(bits), bits), bits)


def monotone(
    bounds: Callable[[Any, int], tuple[Any, Any]], start: Any, a: Range, bits: int, rises: bool = False
) -> Range:
    """For a function that is defined from `start` up, and has those bounds at a point."""
    ends = *bounds(max(a.low, start), bits), *bounds(max(a.high, start), bits)
    domain = Domain.OUTSIDE if a.high < start else Domain.DOUBTFUL if a.low < start else Domain.INSIDE
    low, high = (ends[0], ends[-1]) if rises else (min(ends), max(ends))
    return _between(low, high)._replace(domain=domain)


def with_limits(function: Any, start: Any, at_start: Any, at_end: Any) -> Callable[[Range, int], Range]:
    """The range of a monotone function of Arb's, which has those values at `start` and at inf."""

    def bounds(x: Any, bits: int) -> tuple[Any, Any]:
        if x in (start, ENDLESS):
            return (at_start, at_start) if x == start else (at_end, at_end)
        return ends_of(function, bits, x)

    return partial(monotone, bounds, start, rises=bool(at_start < at_end))


def _rational_root(x: Any) -> Any:
    root = fmpq(x.p.isqrt(), x.q.isqrt()) if x >= 0 else None
    return root if root is not None and root * root == x else None


sqrt = strict(_rational_root)(with_limits(arb.sqrt, ZERO, ZERO, ENDLESS))
log = strict()(with_limits(arb.log, ZERO, MINUS_ENDLESS, ENDLESS))
log1p = strict()(with_limits(arb.log1p, MINUS_ONE, MINUS_ENDLESS, ENDLESS))


def _exp_bounds(x: Any, bits: int) -> tuple[Any, Any]:
    """Arb's exp gives up on a number that is large beside the precision. There exp(x) is between 2**x and 4**x."""
    if not x.is_finite():
        return (ENDLESS, ENDLESS) if x > 0 else (ZERO, ZERO)
    size = size_in_bits(x)
    if size <= bits // 2:
        return ends_of(arb.exp, bits, x)
    near = 1 << min(size - 1, _MOST_EXP_POWER)  # at most |x|
    if x > 0:
        return _power_of_two(near), _power_of_two(4 * near) if size <= _MOST_EXP_POWER else ENDLESS
    return _power_of_two(-4 * near) if size <= _MOST_EXP_POWER else ZERO, _power_of_two(-near)


def _expm1_bounds(x: Any, bits: int) -> tuple[Any, Any]:
    if MINUS_ONE < x < ONE:
        return ends_of(arb.expm1, bits, x)
    return add(Range(*_exp_bounds(x, bits)), of(-1, bits), bits)[:2]


def _arctan_bounds(x: Any, bits: int) -> tuple[Any, Any]:
    return ends_of(arb.atan, bits, x)


def _error_bounds(function: Any, at_start: Any, at_end: Any, x: Any, bits: int) -> tuple[Any, Any]:
    """Of erf or erfc, on which Arb gives up past the limit."""
    limit = _power_of_two(bits // 4)
    if _negated(limit) <= x <= limit:
        return ends_of(function, bits, x)
    last = at_end if x > 0 else at_start
    ends = (last, *ends_of(function, bits, limit if x > 0 else _negated(limit))) if x.is_finite() else (last,)
    return min(ends), max(ends)


exp = strict()(partial(monotone, _exp_bounds, MINUS_ENDLESS))
expm1 = strict()(partial(monotone, _expm1_bounds, MINUS_ENDLESS))
arctan = strict()(partial(monotone, _arctan_bounds, MINUS_ENDLESS))
erf = strict()(partial(monotone, partial(_error_bounds, arb.erf, MINUS_ONE, ONE), MINUS_ENDLESS))
erfc = strict()(partial(monotone, partial(_error_bounds, arb.erfc, arb(2), ZERO), MINUS_ENDLESS))


def _sine(quarters: int, a: Range, bits: int) -> Range:
    """Of the angle plus so many quarter turns. It is at an end of the range, unless that holds a crest or a trough."""
    if a.is_infinite:
        return UNDEFINED
    if not absolute(a, bits).high < _power_of_two(bits - 64):
        return Range(MINUS_ONE, ONE)
    turned = divide(add(a, a, bits), pi(bits), bits)
    first = int(clamped(turned.low, bits).ceil()) + quarters
    last = int(clamped(turned.high, bits).floor()) + quarters
    ends = [bound for end in a[:2] for bound in ends_of(arb.cos if quarters else arb.sin, bits, end)]
    ends += [arb(2 - passed % 4) for passed in range(first, min(last, first + 3) + 1) if passed % 2]
    return _between(max(min(ends), MINUS_ONE), min(max(ends), ONE))


sin = strict()(partial(_sine, 0))
cos = strict()(partial(_sine, 1))

_log_gamma_at_ends = with_limits(arb.lgamma, ZERO, ENDLESS, ENDLESS)


@strict()
def log_gamma(a: Range, bits: int) -> Range:
    """It is convex. So where its slope may change sign, it lies above its tangent at the upper end; and above -1/8."""
    ends = _log_gamma_at_ends(a, bits)
    if a.low > 0 and (a.low == ENDLESS or ends_of(arb.digamma, bits, a.low)[0] > 0):
        return ends
    if a.high <= 0 or (a.high < 2 and ends_of(arb.digamma, bits, a.high)[1] < 0):
        return ends
    least = _LEAST_LOG_GAMMA
    if a.low > 0 and a.high < 2:
        top, slope = (Range(*ends_of(function, bits, a.high)) for function in (arb.lgamma, arb.digamma))
        rise = multiply(slope, subtract(a, Range(a.high, a.high), bits), bits)
        least = max(least, add(top, rise, bits).low)
    return Range(least, ends.high, ends.domain)
