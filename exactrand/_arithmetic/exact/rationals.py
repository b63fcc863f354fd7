"""Exact numbers: as FLINT's rationals, and as two doubles."""

import math
import numbers
import sys
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

_LEAST = math.ulp(0.0)

Exact = float | int | Fraction


def rational(x: Any) -> Any:
    return x if isinstance(x, fmpq) else fmpq(*x.as_integer_ratio())


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """A Fraction is made from another rational with no gcd, which in Python takes quadratic time."""

    numerator: int
    denominator: int


def as_fraction(x: Any) -> Fraction:
    """The reverse of `rational`."""
    return Fraction(_LowestTerms(int(x.p), int(x.q)))  # type: ignore[call-overload, no-any-return]


def length_of(x: Exact) -> int:
    """The bits of its longer part: how many more digits it can make a decision need, by being huge, tiny or long."""
    if isinstance(x, float) and not math.isfinite(x):
        return 0
    return max(abs(part).bit_length() for part in x.as_integer_ratio())


def binade_of(x: Any) -> int:
    """floor(log2 |x|), for a rational that is not 0."""
    size = abs(rational(x))
    power = size.p.bit_length() - size.q.bit_length()
    return int(power - (size < fmpq(2) ** power))


def approximate(x: Exact) -> tuple[float, float]:
    """The nearest double and the nearest double to the rest, which is zero only if nothing is left.

    Their sum is within 2**-105 |x| + 2**-1073 of x. The first keeps the sign of a tiny x, and stays
    finite for a huge one, whose rest is then infinite.
    """
    if isinstance(x, float) or (isinstance(x, int) and abs(x) <= 2**53):
        return float(x), 0.0
    top, bottom = x.as_integer_ratio()
    try:
        value = top / bottom or (-_LEAST if top < 0 else _LEAST if top else 0.0)
    except OverflowError:
        return (-sys.float_info.max, -math.inf) if top < 0 else (sys.float_info.max, math.inf)
    near_top, near_bottom = value.as_integer_ratio()
    rest = top * near_bottom - near_top * bottom
    if not rest:
        return value, 0.0
    return value, rest / (bottom * near_bottom) or (-_LEAST if rest < 0 else _LEAST)
