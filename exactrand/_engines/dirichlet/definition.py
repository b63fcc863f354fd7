"""Each positive alpha in turn draws a gamma variate. Then each of those over their sum is rounded.

Nine times a gamma variate is

    9 E                                         for alpha = 1
    (s + Z)**3 / s,  s = sqrt(9 alpha - 3)      for alpha > 1
    the same for alpha + 1, times exp(-E / alpha)      for alpha < 1

where E is exponential, and Z is the gamma engine's kept normal for c = 1 / s. Each is monotone in its variates,
so the ends of their ranges give the very range of each share. While one is open, every variate gets a word.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import enclose
from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.prefix import Prefix, precision_for, refine_until
from exactrand._arithmetic.exact.rationals import length_of, rational
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._engines.cells import definition as cells
from exactrand._engines.cells.table import EXPONENTIAL
from exactrand._engines.gamma import definition as gammas
from exactrand._source.words import Stream

Alpha = float | Fraction
Interval = tuple[Any, Any]  # of fmpq; it is open

_ZERO, _ONE = fmpq(0), fmpq(1)
_EXP_REACH = 64  # times the precision: an exp past 2 to this power is taken as unbounded, and its inverse as 0


class Gamma(NamedTuple):
    alpha: Alpha
    main: Prefix  # Z, or E for alpha = 1
    boost: Prefix | None = None  # E for alpha < 1


def sample(alphas: Sequence[Alpha], to: FloatFormat, stream: Stream) -> list[float]:
    """As in numpy, a NaN makes all NaN, and an infinite alpha makes itself NaN and the others 0."""
    if any(alpha != alpha for alpha in alphas):
        return [math.nan] * len(alphas)
    if math.inf in alphas:
        return [math.nan if alpha == math.inf else 0.0 for alpha in alphas]
    positive = [alpha for alpha in alphas if alpha]
    if len(positive) < 2:
        return [1.0 if alpha else 0.0 for alpha in alphas]
    return shares(alphas, [draw_gamma(alpha, stream) for alpha in positive], to, stream)


def _square(alpha: Alpha) -> Fraction:
    """s**2."""
    return 9 * Fraction(alpha) + (6 if alpha < 1 else -3)


def draw_gamma(alpha: Alpha, stream: Stream) -> Gamma:
    def exponential() -> Prefix:
        return cells.lengthen(cells.draw(EXPONENTIAL, signed=False, long=True, stream=stream), stream)

    if alpha == 1:
        return Gamma(alpha, exponential())
    normal = cells.lengthen(gammas.draw(stream, Ideal.of(_square(alpha))), stream)
    return Gamma(alpha, normal, exponential() if alpha < 1 else None)


def shares(alphas: Sequence[Alpha], drawn: list[Gamma], to: FloatFormat, stream: Stream) -> list[float]:
    variates = [x for gamma in drawn for x in (gamma.main, gamma.boost) if x is not None]

    size_bits = int(max(gamma.alpha for gamma in drawn)).bit_length()  # a large alpha makes a narrow law

    def round_all() -> list[Any] | None:
        bits = precision_for(max(x.places for x in variates)) + size_bits
        rounded = [round_interval(low, high, to) for low, high in _ranges_of_shares(drawn, bits)]
        return None if None in rounded else rounded

    values = iter(refine_until(round_all, variates, stream))
    return [next(values) if alpha else 0.0 for alpha in alphas]


def _factor(gamma: Gamma, bits: int) -> Interval:
    """The range of all but the exp."""
    low, high = map(rational, gamma.main.bounds())
    if gamma.alpha == 1:
        return 9 * low, 9 * high
    least, most = enclose("sqrt", rational(_square(gamma.alpha)), bits + precision_for(0) + length_of(gamma.alpha))
    return max(least + low, _ZERO) ** 3 / most, (most + high) ** 3 / least


def _score(gamma: Gamma) -> Interval:
    """The range of E / alpha, or 0."""
    low, high = (_ZERO, _ZERO) if gamma.boost is None else map(rational, gamma.boost.bounds())
    return low / rational(gamma.alpha), high / rational(gamma.alpha)


def _outward(low: Any, high: Any, bits: int) -> Interval:
    """Round positive ends to so many significant bits, which keeps a sum of many short."""
    down, up = (fmpq(2) ** (bits - end.p.bit_length() + end.q.bit_length()) for end in (low, high))
    return (low * down).floor() / down, (high * up).ceil() / up


def _term(gamma: Gamma, shift: Any, bits: int) -> tuple[Any, Any]:
    """The range of the variate times exp(shift), for a shift at most its highest score. None is an end too large."""
    low, high = _factor(gamma, bits)
    least_score, most_score = _score(gamma)
    scale = interval.exp(interval.span(shift - most_score, shift - least_score, 2 * bits), bits)
    reach = _EXP_REACH * bits
    least, most = (interval.clamped(end, reach) for end in scale[:2])
    edge = fmpq(2) ** reach
    lowest, highest = _outward(low * least if least * edge > 1 else _ZERO, high * most, bits)
    return lowest, highest if most < edge else None


def _ranges_of_shares(drawn: list[Gamma], bits: int) -> list[Interval]:
    """A share is least where its own term is, and all the others are largest."""
    shift = min(_score(gamma)[1] for gamma in drawn)
    terms = [_term(gamma, shift, bits) for gamma in drawn]
    all_lows = sum((low for low, _ in terms), _ZERO)
    all_highs = sum((high for _, high in terms if high is not None), _ZERO)
    unbounded = sum(high is None for _, high in terms)
    ranges = []
    for low, high in terms:
        others_are_bounded = unbounded == (high is None)
        least = low / (low + all_highs - (high or _ZERO)) if others_are_bounded else _ZERO
        ranges.append((least, _ONE if high is None else high / (high + all_lows - low)))
    return ranges
