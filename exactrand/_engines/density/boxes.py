"""Boxes under and over a density, along the float grid of masses.pxd.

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
from exactrand._engines.density.curve import Curve
from exactrand._engines.density.masses import masses_of

Indices = NDArray[np.int64]
Doubles = NDArray[np.float64]
Flags = NDArray[np.bool_]

INFINITY_INDEX = 0x7FF << 52
BINADE_SHIFT = 52

WHOLE_GRID = 2**1074  # times the floats

# The shifts of the boxes that one word can draw from. A mass function's may be smaller by the least of them.
LEAST_QUICK_SHIFT = 8
MOST_QUICK_SHIFT = 46

MAX_BOXES = 56_000
BOXES_FOR_A_KNOT = 4  # more, of a table of data
LEAST_LIMIT = 1500  # of boxes, however long the formula is
MAX_WORK = 10**7  # operations on intervals, which allow fewer boxes to a long formula

# A box is halved while one of these is over that power of a half, of all the mass that is sure:
DOUBT_BITS = 17  # the mass that one word cannot settle
LINE_BITS = 21  # the mass between its lines
COSTLY_DOUBT_BITS = 9  # those two, for a curve that is costly to work out
COSTLY_LINE_BITS = 14
SLOW_BITS = 32  # its mass, if the filter cannot draw from it

# The columns of `masses`.
LEAST, MOST, DOMAIN, UNDER, OVER = slice(0, 2), slice(2, 4), 4, slice(5, 7), slice(7, 9)

ROUNDED_CONSTANTS = "A rounded constant, such as np.pi or 0.7**2, moves a zero or a pole a little"

_SPLIT_SHARE = 32  # a round halves one box in so many,
_ALIKE_SPLIT_SHARE = 6  # or in so many, of those that have nearly the greatest need
_ALIKE_BITS = 8
_LEAST_SPLITS = 32
_LEAST_COSTLY_SPLITS = 2
_SEARCH_WIDTH = 512  # boxes that a round of the search for a fault looks into
_SEARCH_WORK = 200_000  # operations in such a round
_SUM_BITS = 40
_NARROW = Fraction(1, 2**40)  # a fault of this relative width may come of rounding


def value_at(index: int, is_whole: bool = False) -> Fraction:
    size = Fraction(2**1024 if abs(index) == INFINITY_INDEX else struct.unpack("d", struct.pack("q", abs(index)))[0])
    return (size if index >= 0 else -size) * (WHOLE_GRID if is_whole else 1)


def index_under(x: Fraction, is_whole: bool = False) -> int:
    """Of the last point that is at most x, which is within the grid."""
    x = x / WHOLE_GRID if is_whole else x
    if x.numerator in (2**1024, -(2**1024)) and x.denominator == 1:
        return INFINITY_INDEX if x > 0 else -INFINITY_INDEX
    index: int = struct.unpack("q", struct.pack("d", abs(float(x))))[0]
    index = index if x >= 0 else -index
    return index - (value_at(index) > x)


def place_of(low: Fraction, high: Fraction) -> str:
    """An interval, for an error message."""
    first, last = (f"{float(end):.6g}" if abs(end) < 2**1023 else "inf" if end > 0 else "-inf" for end in (low, high))
    return f"near x = {first}" if first == last else f"between x = {first} and {last}"


def advice_on_constants(curve: Curve, low: Fraction, high: Fraction) -> str:
    return f". {ROUNDED_CONSTANTS}" if high - low < abs(low) * _NARROW and not curve.is_whole else ""


def refuse_fault(curve: Curve, is_undefined: bool, low: Fraction, high: Fraction) -> NoReturn:
    fault = "undefined (NaN, or a division by zero)" if is_undefined else "negative"
    advice = f"guard that with np.where, or leave it out of support{advice_on_constants(curve, low, high)}"
    raise ValueError(f"{curve.name} is {fault} {place_of(*curve.ends(low, high))}; {advice}")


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
    """`masses` has the rows of masses.pyx, for the part of each box inside `support`, a pair of indices."""

    curve: Curve
    support: tuple[int, int]
    starts: Indices
    shifts: Indices
    masses: Doubles

    @classmethod
    def at(cls, curve: Curve, support: tuple[int, int], starts: Indices, shifts: Indices) -> "Boxes":
        """It raises if the density is proved negative or undefined on one."""
        inside = (starts < support[1]) & (starts + ((1 << shifts) - 1) >= support[0]) & (support[0] < support[1])
        boxes = cls(curve, support, starts[inside], shifts[inside], np.empty(0))
        boxes.masses = masses_of(curve.ranges, curve.is_whole, *boxes.ends())
        are_undefined = boxes.masses[:, DOMAIN] == Domain.OUTSIDE
        for box in np.flatnonzero((boxes.most[0] < 0) | are_undefined)[:1]:
            refuse_fault(curve, are_undefined[box], *boxes.extent(box))
        return boxes

    @property
    def least(self) -> Doubles:
        """The factors, and the exponents."""
        return self.masses[:, LEAST].T

    @property
    def most(self) -> Doubles:
        return self.masses[:, MOST].T

    def ends(self) -> tuple[Indices, Indices]:
        lasts = np.minimum(self.starts + ((1 << self.shifts) - 1), self.support[1] - 1)
        return np.maximum(self.starts, self.support[0]), lasts + 1

    def extent(self, box: Any) -> tuple[Fraction, Fraction]:
        start, is_whole = int(self.starts[box]), self.curve.is_whole
        stop = start + 2 ** int(self.shifts[box])
        return value_at(max(start, self.support[0]), is_whole), value_at(min(stop, self.support[1]), is_whole)

    def are_slow(self) -> Flags:
        """Which span binades, or reach out of the support."""
        lows, highs = self.ends()
        slow: Flags = (self.shifts > BINADE_SHIFT) | (highs - lows < 1 << self.shifts)
        return slow

    def quick_shifts(self) -> Indices:
        """Each as the entry of blocks.pxd would have it. A whole number that is too large for one has 0."""
        if not self.curve.is_whole:
            return self.shifts
        return np.where(abs(self.starts) < 1 << BINADE_SHIFT, self.shifts + LEAST_QUICK_SHIFT, 0)

    def are_quick(self) -> Flags:
        """Which one word can draw from."""
        return ~self.are_slow() & (self.quick_shifts() >= LEAST_QUICK_SHIFT) & (self.quick_shifts() <= MOST_QUICK_SHIFT)

    def only(self, chosen: Any) -> "Boxes":
        return Boxes(self.curve, self.support, self.starts[chosen], self.shifts[chosen], self.masses[chosen])

    def halves(self) -> "Boxes":
        shifts = self.shifts - 1
        starts = np.append(self.starts, self.starts + (1 << shifts))
        return Boxes.at(self.curve, self.support, starts, np.tile(shifts, 2))

    def joined(self, other: "Boxes") -> "Boxes":
        starts, shifts = np.append(self.starts, other.starts), np.append(self.shifts, other.shifts)
        return Boxes(self.curve, self.support, starts, shifts, np.concatenate([self.masses, other.masses]))

    def doubts(self) -> Doubles:
        """The rough logarithms of the masses between the two bounds."""
        (low, low_exponents), (high, exponents) = self.least, self.most
        return rough_logs(high - relative(low, low_exponents - exponents, 0), exponents)

    def needs(self) -> Doubles:
        """Each box is to be halved if this is over the rough logarithm of all the mass that is sure."""
        masses = rough_logs(*self.most)
        gaps = (self.masses[:, OVER] - self.masses[:, UNDER]).sum(axis=1) / 2
        between_lines = rough_logs(self.most[0] * gaps, self.most[1])
        if self.curve.is_costly:
            needs = np.maximum(self.doubts() + COSTLY_DOUBT_BITS, between_lines + COSTLY_LINE_BITS)
        else:
            over_floors = np.where(self.quick_shifts() > MOST_QUICK_SHIFT, masses, self.doubts())
            needs = np.maximum(over_floors + DOUBT_BITS, between_lines + LINE_BITS)
        return np.where(self.shifts > 0, np.where(self.are_slow(), masses + SLOW_BITS, needs), -math.inf)

    def sure_log(self) -> float:
        """The rough logarithm of the sum of the lower bounds."""
        total, exponent = rough_total(*self.least)
        return float(rough_logs(np.array(float(total)), np.array(float(exponent))))


def cover(curve: Curve, support: tuple[int, int]) -> Boxes:
    """Boxes that leave little doubt, or the most that the limits allow."""
    eighths = np.arange(-4, 4, dtype=np.int64)
    boxes = Boxes.at(curve, support, eighths << 61, np.full(8, 61))
    needs = boxes.needs()
    limit = max(min(MAX_BOXES + BOXES_FOR_A_KNOT * curve.knots, MAX_WORK // (2 * curve.ranges.cost)), LEAST_LIMIT)
    least_splits = _LEAST_COSTLY_SPLITS if curve.is_costly else _LEAST_SPLITS
    while len(needs) < limit and len(urgent := np.flatnonzero(needs > boxes.sure_log())):
        alike = min(np.count_nonzero(needs > needs.max() - _ALIKE_BITS), len(needs) // _ALIKE_SPLIT_SHARE)
        count = max(least_splits, len(needs) // _SPLIT_SHARE, alike)
        stays = np.ones(len(needs), bool)
        stays[urgent[np.argsort(-needs[urgent], kind="stable")[:count]]] = False
        halves = boxes.only(~stays).halves()
        boxes, needs = boxes.only(stays).joined(halves), np.append(needs[stays], halves.needs())
    _search_for_faults(boxes)
    return boxes


def _search_for_faults(boxes: Boxes) -> None:
    """Look closer wherever the density may be negative or undefined, however little mass is there."""
    width = min(_SEARCH_WIDTH, _SEARCH_WORK // boxes.curve.ranges.cost + 1)
    while len(suspects := np.flatnonzero((boxes.least[0] < 0) | (boxes.masses[:, DOMAIN] != Domain.INSIDE))):
        suspects = suspects[boxes.shifts[suspects] > 0]
        boxes = boxes.only(suspects[:: len(suspects) // width + 1]).halves()
