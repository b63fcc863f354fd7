"""Boxes that are not on the float grid: inside the gap between two floats, and past the largest one.

Towards a pole or an infinite end, a *tail* has boxes that each halve or double the distance. Those are worked out
until they have little mass. What lies past them cannot be proved. It rests on one condition, on the density times
distance**(1 - 1/256) towards a pole, or times distance**(1 + 1/256) towards infinity: that this stays under its
largest value on the last of those boxes. Then the j-th further box has under 4 * 2**-(j // 256) times its mass.
"""

import heapq
import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from flint import arb

from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import ZERO, Range
from exactrand._engines.density.boxes import ROUNDED_CONSTANTS, SLOW_BITS, place_of, refuse_fault
from exactrand._engines.density.curve import Curve

FLIGHT = 256  # boxes of a tail that share a bound
FIRST_FLIGHT_MASS = 4  # that bound, over the mass of the last box that was worked out
TAIL_MASS = 2 * FLIGHT * FIRST_FLIGHT_MASS

MAX_FINE_WORK = 200_000  # operations on intervals in Arb

_MOST_TAIL_BOXES = 256
_PROBES = (4, 8, 16, 32, 64, 128, 256, 1024, 4096)  # boxes of a tail at which the condition is checked
_MOST_PARTS = 64

# A rounded constant can put a pole beside a float, and not on it. So this many further boxes must have some bound.
_POLE_FREE_BOXES = 128


class Mass(NamedTuple):
    """factor * 2**exponent, as `Ranges.masses` has it."""

    factor: float
    exponent: float

    @classmethod
    def of(cls, x: Any, side: int) -> "Mass":
        """A bound on an exact Arb number: from above for a side of 1, and from below for -1."""
        if x <= 0 or not x.is_finite():
            return cls(0.0 if x <= 0 else math.inf, 0.0)
        digits, exponent = map(int, x.man_exp())
        exponent += digits.bit_length() - 1
        if abs(exponent) >= 2**50:
            is_huge = exponent > 0
            if is_huge == (side > 0):
                return cls(math.inf if is_huge else 0.0, 0.0)
            return cls(1.0, 2.0**50 if is_huge else -(2.0**50))
        return cls(((digits << 21 >> digits.bit_length()) + (side > 0)) / 2**20, float(exponent))

    @property
    def log(self) -> float:
        """Roughly, in base 2."""
        return self.exponent + self.factor - 1 if self.factor else -math.inf


class FineBox(NamedTuple):
    low: Fraction
    high: Fraction
    least: Mass
    most: Mass


@dataclass(frozen=True)
class Tail:
    """Box j is from `anchor` + `distance` * `ratio`**j to the same for j + 1."""

    anchor: Fraction
    distance: Fraction
    ratio: Fraction

    def extent(self, box: int) -> tuple[Fraction, Fraction]:
        low, high = sorted(self.anchor + self.distance * self.ratio**j for j in (box, box + 1))
        return low, high

    def refuse(self) -> NoReturn:
        end = (
            place_of(self.anchor, self.anchor)
            if self.ratio < 1
            else f"towards x = {math.copysign(math.inf, self.side)}"
        )
        raise ValueError(
            f"pdf is not integrable {end}, or too nearly so: it must be no heavier there than "
            + (f"distance**(-1 + 1/256). {ROUNDED_CONSTANTS}" if self.ratio < 1 else "abs(x)**(-1 - 1/256)")
        )

    @property
    def side(self) -> int:
        return 1 if self.distance > 0 else -1


def refuse_loose(low: Fraction, high: Fraction) -> NoReturn:
    raise ValueError(
        f"pdf has no bound that is tight enough {place_of(low, high)}, within the limit of work. Either it is not "
        "integrable there, or its terms cancel. If the law has no mass to speak of there, give a support that stops "
        "short of it; otherwise write pdf so that no terms cancel, as with np.expm1, np.log1p or a product"
    )


class FineCover:
    """`sure_log` is the rough logarithm of the mass that is sure on the float grid."""

    def __init__(self, curve: Curve, sure_log: float) -> None:
        self.curve, self.sure_log = curve, sure_log
        self.work = 0
        self.boxes: list[FineBox] = []
        self.tails: list[tuple[Tail, Mass]] = []  # each with the mass of all its boxes

    def _mass(self, low: Fraction, high: Fraction, width: Fraction) -> Range:
        self.work += len(self.curve.nodes)
        if self.work > MAX_FINE_WORK:
            refuse_loose(low, high)
        mass = self.curve.range_over(low, high, width)
        if mass.domain == Domain.OUTSIDE or mass.high < 0:
            refuse_fault(mass.domain == Domain.OUTSIDE, low, high)
        return mass if mass.domain == Domain.INSIDE else mass._replace(low=ZERO)

    def _box(self, low: Fraction, high: Fraction, parts: int = 1) -> FineBox:
        """Its bounds are the widest of those of its equal parts."""
        ends = [low + (high - low) * part / parts for part in range(parts + 1)]
        masses = [self._mass(*pair, high - low) for pair in itertools.pairwise(ends)]
        least, most = min(mass.low for mass in masses), max(mass.high for mass in masses)
        return FineBox(low, high, Mass.of(least, -1), Mass.of(most, 1))

    def _is_slight(self, mass: Mass) -> bool:
        return mass.factor == 0 or mass.log + TAIL_MASS.bit_length() < self.sure_log - SLOW_BITS

    def _tail_box(self, tail: Tail, index: int) -> FineBox:
        parts = 1
        while True:
            box = self._box(*tail.extent(index), parts)
            if self._is_slight(box.most) or box.most.log < max(box.least.log, self.sure_log) + 4:
                return box
            if parts == _MOST_PARTS:
                return box if box.most.factor < math.inf else refuse_loose(box.low, box.high)
            parts *= 8

    def add_tail(self, tail: Tail) -> None:
        for index in range(_MOST_TAIL_BOXES):
            self.boxes.append(last := self._tail_box(tail, index))
            self.sure_log = max(self.sure_log, last.least.log)
            if self._is_slight(last.most):
                break
        rest = Tail(tail.anchor, tail.distance * tail.ratio ** (index + 1), tail.ratio)
        if tail.ratio < 1:
            self._refuse_poles_in(rest, 0, _POLE_FREE_BOXES - 1)
        for box in _PROBES:
            low, high = rest.extent(box)
            seen = self._mass(low, low, high - low).low
            if seen > arb(FIRST_FLIGHT_MASS * last.most.factor) * arb((1, int(last.most.exponent) - box // FLIGHT)):
                rest.refuse()
        self.tails.append((rest, Mass(last.most.factor, last.most.exponent + TAIL_MASS.bit_length() - 1)))

    def _refuse_poles_in(self, tail: Tail, first: int, last: int) -> None:
        ends = *tail.extent(first), *tail.extent(last)
        if self._box(min(ends), max(ends)).most.factor < math.inf:
            return
        if first < last:
            middle = (first + last) // 2
            self._refuse_poles_in(tail, first, middle)
            self._refuse_poles_in(tail, middle + 1, last)
        elif self._box(*tail.extent(first), _MOST_PARTS).most.factor == math.inf:
            raise ValueError(f"pdf has no bound between two floats {place_of(*ends[:2])}. {ROUNDED_CONSTANTS}")

    def add_gap(self, low: Fraction, high: Fraction) -> None:
        """Where the density has no bound on a gap, a pole may be at either end."""
        whole = self._box(low, high)
        if whole.most.factor < math.inf:
            self.boxes.append(whole)
            return
        middle = (low + high) / 2
        for end in low, high:
            half = self._box(min(end, middle), max(end, middle))
            if half.most.factor < math.inf:
                self.boxes.append(half)
            else:
                self.add_tail(Tail(end, middle - end, Fraction(1, 2)))

    def tighten(self) -> None:
        """Halve the boxes until the loose ones have less mass than is sure, so that most attempts are kept."""
        heap = [(-box.most.log, box) for box in self.boxes]
        heapq.heapify(heap)
        self.boxes = []
        while heap:
            box = heapq.heappop(heap)[1]
            self.sure_log = max(self.sure_log, box.least.log)
            is_slight = box.most.log + (len(heap) + len(self.boxes)).bit_length() < self.sure_log
            if box.most.factor == 0 or is_slight or box.most.log < box.least.log + 1:
                self.boxes.append(box)
                continue
            middle = (box.low + box.high) / 2
            for half in self._box(box.low, middle), self._box(middle, box.high):
                heapq.heappush(heap, (-half.most.log, half))
