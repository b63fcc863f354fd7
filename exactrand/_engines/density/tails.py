"""The tail of a density towards a pole or an infinite end, and the proof of a bound on it.

With d the distance from the tail's anchor, the bound is on the density times d. That lies between two multiples of
u = (d / first distance)**(±decay), which falls from 1 to 0 along the tail. So a uniform u gives a point under it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, NoReturn

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import ZERO, Range
from exactrand._engines.density.boxes import ROUNDED_CONSTANTS, place_of
from exactrand._engines.density.curve import LOG_SLOPE, VALUE, Curve
from exactrand._language.calculus.asymptotics import Asymptotics
from exactrand._language.calculus.expansions import BITS, CONSTANT, LEAST_START, Arithmetic, Expansion, leading, raised

LEAST_DECAY = Fraction(1, 4096)
ASSUMED_DECAY = Fraction(1, 256)


class BoundError(ValueError):
    """A table cannot bound a density, though it has found no fault in it."""


@dataclass(frozen=True)
class Tail:
    """From `anchor` + `distance`, in to the anchor if it `is_pole`, and else out to infinity."""

    anchor: Fraction
    distance: Fraction
    is_pole: bool
    decay: Fraction = ASSUMED_DECAY

    def later(self, boxes: int) -> "Tail":
        """Each box halves or doubles the distance."""
        return Tail(self.anchor, self.distance * Fraction(2) ** (-boxes if self.is_pole else boxes), self.is_pole)

    def extent(self, box: int) -> tuple[Fraction, Fraction]:
        low, high = sorted(self.anchor + self.later(j).distance for j in (box, box + 1))
        return low, high

    @property
    def power(self) -> Fraction:
        """Of u, that gives the distance."""
        return (1 if self.is_pole else -1) / self.decay

    def offsets(self, u: Range, bits: int) -> Range:
        """From the anchor."""
        exponent = interval.multiply_freely(interval.log(u, bits), interval.of(self.power, bits), bits)
        return interval.multiply_freely(interval.of(self.distance, bits), interval.exp(exponent, bits), bits)

    @property
    def place(self) -> str:
        return place_of(self.anchor, self.anchor) if self.is_pole else f"towards x = {'-' * (self.distance < 0)}inf"

    def limit(self, decay: Fraction) -> str:
        return f"distance**(-1 + {decay})" if self.is_pole else f"abs(x)**(-1 - {decay})"

    def refuse(self, curve: Curve) -> NoReturn:
        raise BoundError(
            f"{curve.name} is not integrable {self.place}, or has mass too far along for a proof. It must be no "
            f"heavier there than {self.limit(LEAST_DECAY)}{f'. {ROUNDED_CONSTANTS}' if self.is_pole else ''}"
        )


class Bound(NamedTuple):
    """`masses` are those under the lower multiple of u, and under the upper."""

    tail: Tail
    masses: Range


def _by_slope(curve: Curve, tail: Tail) -> Bound | None:
    """If its logarithm falls at least as fast as 2 / d does at the start, the density falls at least as 1 / d**2.

    A mass function has the value from over half of the distance, which is at most 4 times as large.
    """
    start = tail.distance
    low, high = (start, math.inf) if start > 0 else (-math.inf, start)
    whole, first = curve.ranges.between(low, high, VALUE), curve.ranges.between(start, start, VALUE)
    if whole.domain != Domain.INSIDE or first.low < 0:
        return None
    fall = interval.multiply(curve.ranges.between(low, high, LOG_SLOPE), interval.of(start, BITS), BITS)
    if whole.high > 0 and not (first.low > 0 and fall.high <= -2):
        return None
    most = interval.multiply(first, interval.of(4 * abs(start), BITS), BITS).high
    return Bound(Tail(tail.anchor, start, False, Fraction(1)), Range(ZERO, most))


def _by_expansion(curve: Curve, tail: Tail) -> Bound | None:
    """The distance is a multiple of t or of 1 / t."""
    direction = -1 if tail.is_pole else 1
    start = max(abs(tail.distance) ** direction, Fraction(LEAST_START))
    unit = interval.of(tail.distance / start**direction, BITS)
    arithmetic = Arithmetic(start)
    anchor = interval.span(-1, 0, BITS) if curve.is_whole else interval.of(tail.anchor, BITS)
    x = Expansion(arithmetic.sum({(direction, 0, 0): unit, CONSTANT: anchor}), {})
    density, values = Asymptotics(arithmetic, x, curve.fixed).of(curve.root, {})
    if values.domain == Domain.OUTSIDE:
        return None

    series = raised(arithmetic.flattened(density), (direction, 0, 0))
    power, *logs = leading(series) if series else (-1, 0, 0)
    if -power < LEAST_DECAY:
        return None
    decay = min(Fraction(-power) / (2 if max(logs) > 0 else 1), Fraction(1))
    multiples = arithmetic.range_of(raised(series, (decay, 0, 0)))  # of t**-decay
    scale = interval.divide(interval.absolute(unit, BITS), interval.of(decay, BITS), BITS)
    scale = interval.multiply(
        scale, interval.exp(interval.multiply(arithmetic.logs[0], interval.of(-decay, BITS), BITS), BITS), BITS
    )
    masses = interval.multiply_freely(multiples, scale, BITS)
    if not masses.high.is_finite() or masses.high < 0 or masses.domain == Domain.OUTSIDE:
        return None
    least = max(masses.low, ZERO) if values.domain == Domain.INSIDE else ZERO
    return Bound(Tail(tail.anchor, tail.distance, tail.is_pole, decay), Range(least, masses.high))


def bounds_on(curve: Curve, tail: Tail) -> Iterator[Bound]:
    """Those that can be proved, the quicker proof first."""
    for proof in (_by_expansion,) if tail.is_pole else (_by_slope, _by_expansion):
        if (bound := proof(curve, tail)) is not None:
            yield bound
