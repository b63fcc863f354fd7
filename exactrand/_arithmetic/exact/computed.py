"""Exact reals as parameters and constants, and their approximation by two doubles."""

import math
import sys
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import lru_cache

_LEAST = math.ulp(0.0)


class Computed(ABC):
    """A real that may be irrational, known to any precision."""

    @abstractmethod
    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        """Rational bounds within a relative 2**-bits of each other."""


@lru_cache(maxsize=4)
def _pi(bits: int) -> tuple[Fraction, Fraction]:
    """Euler's pi = 2 (1 + 1/3 + 1*2/(3*5) + ...). Each term is under half the last, and under 2 too small."""
    one = 1 << (bits + 32)
    term, total, count = 2 * one, 0, 0
    while term:
        total += term
        count += 1
        term = term * count // (2 * count + 1)
    return Fraction(total, one), Fraction(total + 2 * count + 4, one)


class _Pi(Computed):
    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        return _pi(1 << (bits - 1).bit_length())


PI = _Pi()

Exact = float | int | Fraction | Computed


def approximate(x: Exact) -> tuple[float, float]:
    """The nearest double and the nearest double to the rest, which is zero only if nothing is left.

    Their sum is within 2**-105 |x| + 2**-1073 of x. The first keeps the sign of a tiny x, and stays
    finite for a huge one, whose rest is then infinite.
    """
    if isinstance(x, float) or (isinstance(x, int) and abs(x) <= 2**53):
        return float(x), 0.0
    lower, upper = x.bounds(128) if isinstance(x, Computed) else (x, x)
    top, bottom = lower.as_integer_ratio()
    try:
        value = top / bottom or (-_LEAST if top < 0 else _LEAST if top else 0.0)
    except OverflowError:
        return (-sys.float_info.max, -math.inf) if top < 0 else (sys.float_info.max, math.inf)
    near_top, near_bottom = value.as_integer_ratio()
    rest = top * near_bottom - near_top * bottom
    if not rest and lower == upper:
        return value, 0.0
    return value, rest / (bottom * near_bottom) or (-_LEAST if rest < 0 else _LEAST)
