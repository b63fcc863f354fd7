"""The range of a traced function on an interval of rationals, to any precision. It follows ranges.pyx.

The ends of a range are exact Arb numbers, or infinite. A function is worked out at those ends, so the range is
the same, to far more bits than matter, whatever the release of Arb.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, ctx

from exactrand._arithmetic.exact.interval import rational
from exactrand._arithmetic.exact.precision import call_at
from exactrand._arithmetic.exact.prefix import precision_for
from exactrand._engines.density.ranges import Domain
from exactrand._engines.density.symbolic import Step

ZERO, ONE, ENDLESS = arb(0), arb(1), arb(math.inf)


class Range(NamedTuple):
    low: Any
    high: Any
    domain: Domain = Domain.INSIDE


def _hull(*balls: Any) -> Range:
    if any(ball.is_nan() or not ball.rad().is_finite() for ball in balls):
        return Range(-ENDLESS, ENDLESS)
    return Range(min(ball.lower() for ball in balls), max(ball.upper() for ball in balls))


def ball_of(x: Fraction | float) -> Any:
    return arb(x) if isinstance(x, float) else arb(rational(x))


def _sum(a: Range, b: Range) -> Range:
    return Range(_hull(a.low + b.low).low, _hull(a.high + b.high).high)


def _product(a: Range, b: Range) -> Range:
    def corner(x: Any, y: Any) -> Any:
        if x == 0 or y == 0:
            return ZERO
        return x * y if x.is_finite() and y.is_finite() else ENDLESS if (x > 0) == (y > 0) else -ENDLESS

    return _hull(*(corner(x, y) for x in a[:2] for y in b[:2]))


def _inverse(a: Range) -> Range:
    if a.low < 0 < a.high or a.low == a.high == 0:
        return Range(-ENDLESS, ENDLESS, Domain.OUTSIDE if a.low == a.high else Domain.INSIDE)
    low, high = (ZERO if not end.is_finite() else None if end == 0 else 1 / end for end in (a.high, a.low))
    return _hull(-ENDLESS if low is None else low, ENDLESS if high is None else high)


def _size(a: Range) -> Range:
    return Range(max(a.low, -a.high, ZERO), max(a.high, -a.low))


def _monotone(
    name: str, start: Any, at_start: Callable[[], Any], at_end: Callable[[], Any]
) -> Callable[[Range], Range]:
    """A function that is defined from `start` up. Past 2**(precision / 2), Arb's exp gives up, so the limit is used."""

    def values(x: Any) -> list[Any]:
        if x <= start or x == ENDLESS:
            return [at_end() if x == ENDLESS else at_start()]
        limit = arb((1, ctx.prec // (4 if name.startswith("erf") else 2)))
        if name.startswith("e") and abs(x) > limit:
            return [getattr(limit if x > 0 else -limit, name)(), at_end() if x > 0 else at_start()]
        return [getattr(x, name)()]

    def function(a: Range) -> Range:
        domain = Domain.OUTSIDE if a.high < start else Domain.DOUBTFUL if a.low < start else Domain.INSIDE
        return _hull(*values(a.low), *values(a.high))._replace(domain=domain)

    return function


def _sine(a: Range, quarters: int) -> Range:
    if not (a.low.is_finite() and a.high - a.low < 7 and abs(a.low) < arb((1, ctx.prec // 2))):
        return Range(-ONE, ONE)
    first, last = (2 * end / arb.pi() + quarters for end in a[:2])
    passed = range(int(first.lower().ceil().unique_fmpz()), int(last.upper().floor().unique_fmpz()) + 1)
    ends = (end.cos() if quarters else end.sin() for end in a[:2])
    return _hull(*ends, *(arb(2 - turns % 4) for turns in passed if turns % 2))


_log_gamma_at_ends = _monotone("lgamma", ZERO, lambda: ENDLESS, lambda: ENDLESS)


def _log_gamma(a: Range) -> Range:
    """It is convex. So where its slope may change sign, it lies above its tangent at the upper end; and above -1/8."""
    ends = _log_gamma_at_ends(a)
    if a.low > 0 and a.low.is_finite() and a.low.digamma() > 0:
        return ends
    if a.high <= 0 or (a.high < 2 and a.high.digamma() < 0):
        return ends
    tangent = a.high.lgamma() - abs(a.high.digamma()) * (a.high - a.low) if a.high < 2 and a.low > 0 else -ONE
    return ends._replace(low=max(tangent.lower(), arb(-0.125)))


def _select(condition: Range, a: Range, b: Range) -> Range:
    if condition.low > 0 or condition.high <= 0:
        result = a if condition.low > 0 else b
    elif (a.domain == Domain.OUTSIDE) != (b.domain == Domain.OUTSIDE):
        result = (b if a.domain == Domain.OUTSIDE else a)._replace(domain=Domain.DOUBTFUL)
    else:
        result = Range(min(a.low, b.low), max(a.high, b.high), max(a.domain, b.domain))
    return result._replace(domain=max(result.domain, condition.domain))


_OPERATIONS: dict[str, Callable[..., Range]] = {
    "add": _sum,
    "multiply": _product,
    "maximum": lambda a, b: Range(max(a.low, b.low), max(a.high, b.high)),
    "negate": lambda a: _hull(-a.high, -a.low),
    "invert": _inverse,
    "abs": _size,
    "square": lambda a: _product(_size(a), _size(a)),
    "sqrt": _monotone("sqrt", ZERO, lambda: ZERO, lambda: ENDLESS),
    "exp": _monotone("exp", -ENDLESS, lambda: ZERO, lambda: ENDLESS),
    "expm1": _monotone("expm1", -ENDLESS, lambda: -ONE, lambda: ENDLESS),
    "log": _monotone("log", ZERO, lambda: -ENDLESS, lambda: ENDLESS),
    "log1p": _monotone("log1p", -ONE, lambda: -ENDLESS, lambda: ENDLESS),
    "arctan": _monotone("atan", -ENDLESS, lambda: -arb.pi() / 2, lambda: arb.pi() / 2),
    "erf": _monotone("erf", -ENDLESS, lambda: -ONE, lambda: ONE),
    "erfc": _monotone("erfc", -ENDLESS, lambda: arb(2), lambda: ZERO),
    "sin": lambda a: _sine(a, 0),
    "cos": lambda a: _sine(a, 1),
    "log_gamma": _log_gamma,
}


def _scaled_range(steps: tuple[Step, ...], low: Fraction, high: Fraction, factor: Fraction, exponent: int) -> Range:
    values: list[Range] = []
    for operation, *operands in steps:
        if operation in ("x", "constant"):
            values.append(_hull(*map(ball_of, operands or (low, high))))
        elif operation == "select":
            values.append(_select(*(values[i] for i in operands)))
        else:
            result = _OPERATIONS[operation](*(values[i] for i in operands))
            values.append(result._replace(domain=max(result.domain, *(values[i].domain for i in operands))))
    return _product(values[-1], _hull(ball_of(factor) * arb((1, exponent))))._replace(domain=values[-1].domain)


def range_over(steps: tuple[Step, ...], low: Fraction, high: Fraction, factor: Fraction, exponent: int = 0) -> Range:
    """Of the function times factor * 2**exponent. The precision grows with the length of the ends."""
    length = max(abs(part).bit_length() for end in (low, high) for part in end.as_integer_ratio())
    result: Range = call_at(precision_for(length), _scaled_range, (steps, low, high, factor, exponent))
    return result
