"""Exact interval arithmetic: what defines every decision of a formula.

An interval is a pair of rationals. It is open, unless its ends are equal. Rational operations give their exact
range, unless its ends grow very long. Then, as all others do, they round outward at a precision far beyond the
digits drawn. None stands for an unbounded or undefined range. A float stands for the inf or NaN that an
infinite parameter brings in.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from exactrand._arithmetic.exact.arb import enclose
from exactrand._arithmetic.exact.computed import Computed, Exact
from exactrand._arithmetic.exact.prefix import Prefix

Interval = tuple[Any, Any]
Value = Interval | float | None

_ZERO, _ONE = fmpq(0), fmpq(1)


def rational(x: Any) -> Any:
    return fmpq(*x.as_integer_ratio())


def as_fraction(x: Any) -> Fraction:
    """The reverse of `rational`."""
    return Fraction(int(x.p), int(x.q))


def from_exact(x: Exact, bits: int) -> Value:
    if isinstance(x, Computed):
        low, high = x.bounds(bits)
        return rational(low), rational(high)
    if isinstance(x, float) and not math.isfinite(x):
        return x
    return (rational(x),) * 2


def of_prefix(x: Prefix) -> Interval:
    low, unit = x.digits if x.sign > 0 else -x.digits - 1, 1 << x.places
    return fmpq(low, unit), fmpq(low + 1, unit)


def is_positive(x: Value) -> bool | None:
    """None while the digits in hand leave it open."""
    if not isinstance(x, tuple):
        return None if x is None else x > 0
    return False if x[1] <= 0 else True if x[0] >= 0 else None


def _add(a: Interval, b: Interval) -> Interval:
    return a[0] + b[0], a[1] + b[1]


def _subtract(a: Interval, b: Interval) -> Interval:
    return a[0] - b[1], a[1] - b[0]


def _multiply(a: Interval, b: Interval) -> Interval:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def _divide(a: Interval, b: Interval) -> Value:
    return None if b[0] <= 0 <= b[1] else _multiply(a, (1 / b[1], 1 / b[0]))


def _square(a: Interval) -> Interval:
    ends = a[0] * a[0], a[1] * a[1]
    return _ZERO if a[0] < 0 < a[1] else min(ends), max(ends)


def _floor(a: Interval) -> Interval:
    low = fmpq(a[0].floor())
    return low, max(low, fmpq(a[1].ceil() - 1))


def _fraction(a: Interval) -> Interval:
    low, high = _floor(a)
    return (a[0] - low, a[1] - low) if low == high else (_ZERO, _ONE)


_RATIONAL: dict[str, Callable[..., Value]] = {
    "add": _add,
    "subtract": _subtract,
    "excess": _subtract,
    "multiply": _multiply,
    "divide": _divide,
    "maximum": lambda a, b: (max(a[0], b[0]), max(a[1], b[1])),
    "negate": lambda a: (-a[1], -a[0]),
    "square": _square,
    "cube": lambda a: (a[0] ** 3, a[1] ** 3),
    "floor": _floor,
    "fraction": _fraction,
}


def _shortened(a: Interval, bits: int) -> Interval:
    """Round very long ends outward, or a sum of many terms would grow without bound.

    The 2200 further bits span the whole range of doubles, so no ball can be narrower than the result.
    """
    kept = 2 * bits + 2200
    if max(a[0].height_bits(), a[1].height_bits()) <= 2 * kept or a[0] == a[1]:
        return a
    low, high = (fmpq(2) ** (kept - end.p.bit_length() + end.q.bit_length()) for end in a)
    return (a[0] * low).floor() / low, (a[1] * high).ceil() / high


def _increasing(function: str, a: Interval, bits: int) -> Interval:
    # The ends go in unrounded, or nearly so: log must see how far they are from 1.
    bits += min(max(end.height_bits() for end in a), bits)
    return enclose(function, a[0], bits)[0], enclose(function, a[1], bits)[1]


def _exp(function: str, a: Interval, bits: int) -> Value:
    """Exponents are kept within a limit that grows with the precision."""
    limit = fmpq(64 * bits)
    if a[1] > limit:
        return None
    low, high = _increasing(function, (max(a[0], -limit), max(a[1], -limit)), bits)
    least = _ZERO if function == "exp" else -_ONE
    return low if a[0] > -limit else least, high


def _transcendental(operation: str, a: Interval, bits: int) -> Value:
    if operation in ("exp", "expm1"):
        return _exp(operation, a, bits)
    if operation == "split_exp":  # the last factor of a float result: beyond the limit, all round alike
        limit = fmpq(16 * bits + 8192)
        return _increasing("exp", (min(max(a[0], -limit), limit), min(max(a[1], -limit), limit)), bits)
    if operation == "erfc":  # it has no fast enclosure
        return enclose("erfc", a[1], bits)[0], enclose("erfc", a[0], bits)[1]
    if operation == "sin":  # by its slope, which is at most 1
        low, high = enclose("sin", (a[0] + a[1]) / 2, bits)
        return low - (a[1] - a[0]) / 2, high + (a[1] - a[0]) / 2
    inside = a[0] >= 0 if operation == "sqrt" else a[0] > (0 if operation == "log" else -1)
    return _increasing(operation, a, bits) if inside else None


_UFUNCS = {"cube": "positive", "negate": "negative", "excess": "subtract", "split_exp": "exp"}


def _at_infinity(operation: str, operands: list[Interval | float], bits: int) -> Value:
    """IEEE arithmetic gives the limit, which depends only on the sign of a finite operand."""
    if operation == "maximum" and -math.inf in operands:
        return operands[operands[0] == -math.inf]
    signs = []
    for x in operands:
        if isinstance(x, tuple):
            if operation in ("multiply", "divide") and x[0] < 0 < x[1]:
                return None
            x = 1.0 if x[1] > 0 else -1.0 if x[0] < 0 else 0.0
        signs.append(x)
    if operation == "fraction":
        return math.nan
    with np.errstate(all="ignore"):
        return from_exact(float(getattr(np, _UFUNCS.get(operation, operation))(*signs)), bits)


def apply(operation: str, operands: list[Any], bits: int) -> Value:
    """The range of an operation. `bits` is the precision of irrational ends."""
    if operation == "select":
        condition, if_true, if_false = operands
        if isinstance(condition, float) and math.isnan(condition):
            return condition
        positive = is_positive(condition)
        chosen: Value = None if positive is None else if_true if positive else if_false
        return chosen
    if any(x is None for x in operands):
        return (_ZERO, _ONE) if operation == "fraction" else None
    if any(isinstance(x, float) for x in operands):
        return _at_infinity(operation, operands, bits)
    if operation in _RATIONAL:
        result = _RATIONAL[operation](*operands)
        return _shortened(result, bits) if isinstance(result, tuple) else result
    return _transcendental(operation, operands[0], bits)
