"""Boxes under and over a density, along the float grid.

The floats are numbered in order. A box has the 2**shift gaps between floats from a multiple of that number on. So
up to a shift of 52 it lies in one binade, and a uniform point in it is its first float with random digits added.

The boxes with the most doubt are halved, round after round. Every step here is exact or correctly rounded, so
the boxes are the same on every machine.
"""

import math
import struct
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact.arb import Domain
from exactrand._engines.density.ranges import Ranges

Indices = NDArray[np.int64]
Doubles = NDArray[np.float64]

INFINITY_INDEX = 0x7FF << 52
BINADE_SHIFT = 52

MAX_BOXES = 56_000  # with a last round and the boxes off the grid, they fit 2**16 columns
MAX_WORK = 10**7  # operations on intervals, which allow fewer boxes to a long formula

# A box is halved while its doubt is over 2**-DOUBT_BITS of all that is sure. One that the filter cannot draw from
# must have less mass than 2**-SLOW_BITS of that.
DOUBT_BITS = 20
SLOW_BITS = 32

ROUNDED_CONSTANTS = "A rounded constant, such as np.pi or 0.7**2, moves a zero or a pole a little"

_LEAST_SPLITS = 32  # in a round; or one box in so many
_SEARCH_WIDTH = 512  # boxes that a round of the search for a fault looks into
_SUM_BITS = 40
_NARROW = Fraction(1, 2**40)  # a fault of this relative width may come of rounding


def value_at(index: int) -> Fraction:
    size = Fraction(2**1024 if abs(index) == INFINITY_INDEX else struct.unpack("d", struct.pack("q", abs(index)))[0])
    return size if index >= 0 else -size


def index_under(x: Fraction) -> int:
    """Of the last float that is at most x, which is within the doubles or is ±2**1024."""
    if x.numerator in (2**1024, -(2**1024)) and x.denominator == 1:
        return INFINITY_INDEX if x > 0 else -INFINITY_INDEX
    index: int = struct.unpack("q", struct.pack("d", abs(float(x))))[0]
    index = index if x >= 0 else -index
    return index - (value_at(index) > x)


def place_of(low: Fraction, high: Fraction) -> str:
    """An interval, for an error message."""
    first, last = (f"{float(end):.6g}" if abs(end) < 2**1023 else "inf" if end > 0 else "-inf" for end in (low, high))
    return f"near x = {first}" if first == last else f"between x = {first} and {last}"


def refuse_fault(is_undefined: bool, low: Fraction, high: Fraction) -> NoReturn:
    fault = "undefined (NaN, or a division by zero)" if is_undefined else "negative"
    advice = "guard that with np.where, or leave it out of support"
    if high - low < abs(low) * _NARROW:
        advice += f". {ROUNDED_CONSTANTS}"
    raise ValueError(f"pdf is {fault} {place_of(low, high)}; {advice}")


def relative(factors: Doubles, exponents: Doubles, top: float) -> Doubles:
    """Masses in units of 2**top. One far smaller is raised to 2**-1000, and one far larger lowered to 2**1000."""
    return np.ldexp(np.maximum(factors, 0), np.clip(exponents - top, -1000, 1000).astype(np.int32))


def rough_total(factors: Doubles, exponents: Doubles) -> tuple[int, int]:
    """An integer and an exponent, at most the sum of finite masses and within 2**-20 of it. Integers add exactly."""
    top = exponents[factors > 0].max(initial=-(2.0**51))
    return int((relative(factors, exponents, top - _SUM_BITS)).astype(np.int64).sum()), int(top) - _SUM_BITS


def rough_logs(factors: Doubles, exponents: Doubles) -> Doubles:
    """Within 0.09 of the base-2 logarithms."""
    fractions, more = np.frexp(factors)
    return np.where(factors > 0, exponents + more + (2 * fractions - 2), -math.inf)


@dataclass
class Boxes:
    """`masses` has the rows of `Ranges.masses`, for the part of each box inside `support`, a pair of indices."""

    ranges: Ranges
    support: tuple[int, int]
    starts: Indices
    shifts: Indices
    masses: Doubles

    @classmethod
    def at(cls, ranges: Ranges, support: tuple[int, int], starts: Indices, shifts: Indices) -> "Boxes":
        """It raises if the density is proved negative or undefined on one."""
        inside = (starts < support[1]) & (starts + ((1 << shifts) - 1) >= support[0]) & (support[0] < support[1])
        boxes = cls(ranges, support, starts[inside], shifts[inside], np.empty((0, 5)))
        boxes.masses = ranges.masses(*boxes.ends())
        for box in np.flatnonzero((boxes.masses[:, 2] < 0) | (boxes.masses[:, 4] == Domain.OUTSIDE))[:1]:
            refuse_fault(boxes.masses[box, 4] == Domain.OUTSIDE, *boxes.extent(box))
        return boxes

    def ends(self) -> tuple[Indices, Indices]:
        lasts = np.minimum(self.starts + ((1 << self.shifts) - 1), self.support[1] - 1)
        return np.maximum(self.starts, self.support[0]), lasts + 1

    def extent(self, box: Any) -> tuple[Fraction, Fraction]:
        start = int(self.starts[box])
        return value_at(max(start, self.support[0])), value_at(min(start + 2 ** int(self.shifts[box]), self.support[1]))

    def are_slow(self) -> NDArray[np.bool_]:
        """Which span binades, or reach out of the support."""
        lows, highs = self.ends()
        slow: NDArray[np.bool_] = (self.shifts > BINADE_SHIFT) | (highs - lows < 1 << self.shifts)
        return slow

    def only(self, chosen: Any) -> "Boxes":
        return Boxes(self.ranges, self.support, self.starts[chosen], self.shifts[chosen], self.masses[chosen])

    def halves(self) -> "Boxes":
        shifts = self.shifts - 1
        return Boxes.at(
            self.ranges, self.support, np.append(self.starts, self.starts + (1 << shifts)), np.tile(shifts, 2)
        )

    def joined(self, other: "Boxes") -> "Boxes":
        starts, shifts = np.append(self.starts, other.starts), np.append(self.shifts, other.shifts)
        return Boxes(self.ranges, self.support, starts, shifts, np.concatenate([self.masses, other.masses]))

    def doubts(self) -> Doubles:
        """The rough logarithms of the masses between the two bounds."""
        low, low_exponents, high, exponents, _ = self.masses.T
        return rough_logs(high - relative(low, low_exponents - exponents, 0), exponents)

    def sure_log(self) -> float:
        """The rough logarithm of the sum of the lower bounds."""
        total, exponent = rough_total(self.masses[:, 0], self.masses[:, 1])
        return float(rough_logs(np.array(float(total)), np.array(float(exponent))))


def cover(ranges: Ranges, support: tuple[int, int]) -> Boxes:
    """Boxes that leave little doubt, or the most that the limits allow."""
    eighths = np.arange(-4, 4, dtype=np.int64)
    boxes = Boxes.at(ranges, support, eighths << 61, np.full(8, 61))
    while len(boxes.starts) < min(MAX_BOXES, MAX_WORK // (2 * ranges.count)):
        slow_masses = rough_logs(boxes.masses[:, 2], boxes.masses[:, 3]) + (SLOW_BITS - DOUBT_BITS)
        needs = np.where(boxes.shifts > 0, np.where(boxes.are_slow(), slow_masses, boxes.doubts()), -math.inf)
        urgent = np.flatnonzero(needs > boxes.sure_log() - DOUBT_BITS)
        if len(urgent) == 0:
            break
        chosen = np.zeros(len(needs), bool)
        chosen[urgent[np.argsort(-needs[urgent], kind="stable")[: max(_LEAST_SPLITS, len(needs) // _LEAST_SPLITS)]]] = 1
        boxes = boxes.only(~chosen).joined(boxes.only(chosen).halves())
    _search_for_faults(boxes)
    return boxes


def _search_for_faults(boxes: Boxes) -> None:
    """Look closer wherever the density may be negative or undefined, however little mass is there."""
    while len(suspects := np.flatnonzero((boxes.masses[:, 0] < 0) | (boxes.masses[:, 4] != Domain.INSIDE))):
        suspects = suspects[boxes.shifts[suspects] > 0]
        boxes = boxes.only(suspects[:: len(suspects) // _SEARCH_WIDTH + 1]).halves()
