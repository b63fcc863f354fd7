"""The normal behind a gamma variate (Marsaglia and Tsang, 2000).

Let d > 0, c = 1 / sqrt(9 d) and t = c Z. Then d (1 + t)**3 is gamma with shape d + 1/3, if the normal Z is
kept with chance exp(-R(t) / (3 c**2)) for t > -1, and never otherwise. Here

    R(t) = t - t**2 / 2 + t**3 / 3 - log(1 + t) = the integral of s**3 / (1 + s) from 0 to t,

which shows that 0 <= R(t) <= t**4 / (4 min(1, 1 + t)). For d >= 2/3 over 95% are kept.

An attempt is a long normal, and one word of a uniform.
"""

from fractions import Fraction
from functools import partial
from typing import Any

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import Prefix, until_accepted
from exactrand._engines.cells import definition as cells
from exactrand._engines.cells.table import NORMAL
from exactrand._source.words import Stream


def draw(stream: Stream, nine_d: Ideal) -> Prefix:
    def attempt() -> Prefix | None:
        z = cells.draw(NORMAL, signed=True, long=True, stream=stream)
        u = Prefix().extend(stream)
        return z if nine_d.then(partial(_margin, z, u), z, u).decide(interval.is_positive, stream) else None

    return until_accepted(attempt)


def _margin(z: Prefix, u: Prefix, nine_d: Range, bits: int) -> Range:
    """A range that is positive where the attempt is kept."""
    if nine_d.is_infinite:
        return nine_d
    return interval.subtract(_chance(interval.of_prefix(z), nine_d, bits), interval.of_prefix(u), bits)


def _chance(z: Range, nine_d: Range, bits: int) -> Range:
    """It is 0 up to t = -1, rises to 1 at t = 0, and then falls.

    For a huge shape the terms of R would cancel. Where t >= -1/2, its bound shows the chance over 1 - (Z t)**2.
    """
    t = interval.divide(z, interval.sqrt(nine_d, bits), bits)
    if nine_d.low > 2 ** (bits // 2) and t.low >= -0.5:
        loss = interval.square(interval.multiply(z, t, bits), bits)
        return interval.subtract(interval.of(1, bits), loss, bits)._replace(high=interval.ONE)
    ends = [bound for end in t[:2] for bound in _chance_at(end, nine_d, bits)[:2]]
    return Range(min(ends), interval.ONE if t.low <= 0 <= t.high else min(max(ends), interval.ONE), t.domain)


def _chance_at(end: Any, nine_d: Range, bits: int) -> Range:
    cubic = interval.of(0, bits)
    if end <= -1 or not end.is_finite():
        return cubic
    t = Range(end, end)
    for coefficient in Fraction(1, 3), Fraction(-1, 2), 1:
        cubic = interval.multiply(interval.add(cubic, interval.of(coefficient, bits), bits), t, bits)
    minus_r = interval.subtract(interval.log1p(t, bits), cubic, bits)
    factor = interval.divide(nine_d, interval.of(3, bits), bits)
    return interval.exp(interval.multiply(minus_r, factor, bits), bits)
