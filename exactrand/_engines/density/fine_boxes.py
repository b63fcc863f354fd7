"""Boxes that are not on the float grid: inside the gap between two floats, and past the largest one.

Towards a pole or an infinite end, boxes that each halve or double the distance lead on to a point from which tails.py
proves a bound that is tight, or has little mass. Failing that, the rest is *assumed* to be no heavier than the last of
those boxes suggests: the user is warned, and the assumption is checked at some points much further on.
"""

import heapq
import itertools
import math
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, TypeGuard

from flint import arb

from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import ZERO, Range
from exactrand._engines.density.boxes import ROUNDED_CONSTANTS, SLOW_BITS, advice_on_constants, place_of, refuse_fault
from exactrand._engines.density.curve import Curve
from exactrand._engines.density.tails import ASSUMED_DECAY, BoundError, Tail, bounds_on

MAX_FINE_WORK = 200_000  # operations on intervals in Arb

_MOST_TAIL_BOXES = 256
_PROOFS_AT = (0, 8, 32, 96, _MOST_TAIL_BOXES)  # boxes after which a proof is tried
_PROBES = (4, 8, 16, 32, 64, 128, 256, 1024, 4096)  # boxes of an assumed tail at which it is checked
_ASSUMED_BITS = 12  # such a tail has 2**this times the mass of the last box, which is 16 / ASSUMED_DECAY
_TIGHT_BITS = 8  # a bound is tight if its doubt is under 2**-this of its mass
_MOST_PARTS = 64
_ROUGH_COST = 100  # times as many operations can be done in far numbers

# A rounded constant can put a pole beside a float, and not on it. So this many further boxes must have some bound.
_POLE_FREE_BOXES = 128


class Mass(NamedTuple):
    """factor * 2**exponent, as masses.pyx has it."""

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


class BoundedTail(NamedTuple):
    tail: Tail
    least: Mass
    most: Mass

    @property
    def is_tight(self) -> bool:
        if not (self.least.factor > 0 and self.most.factor < math.inf):
            return False
        least = math.ldexp(self.least.factor, int(max(self.least.exponent - self.most.exponent, -2)))
        return self.most.factor - least < 2.0**-_TIGHT_BITS


class LooseError(BoundError):
    """A density has no bound that is tight enough."""


def refuse_loose(curve: Curve, low: Fraction, high: Fraction) -> NoReturn:
    raise LooseError(
        f"{curve.name} has no bound that is tight enough {place_of(*curve.ends(low, high))}, within the limit of work. "
        "Either it is not integrable there, or far narrower than a float, or its terms cancel. If the law has no mass "
        f"to speak of there, give a support that stops short of it; otherwise write {curve.name} so that no terms "
        f"cancel, as with np.expm1, np.log1p or a product{advice_on_constants(curve, low, high)}"
    )


class FineCover:
    """`sure_log` is the rough logarithm of the mass that is sure on the float grid."""

    def __init__(self, curve: Curve, sure_log: float) -> None:
        self.curve, self.sure_log = curve, sure_log
        self.work = 0
        self.boxes: list[FineBox] = []
        self.tails: list[BoundedTail] = []
        self.assumed: list[Tail] = []

    def _mass(self, low: Fraction, high: Fraction, width: Fraction) -> Range:
        mass = self.curve.rough_range_over(low, high, width)
        if mass is not None and self._is_slight(Mass.of(mass.high, 1)):
            self.work += self.curve.ranges.cost // _ROUGH_COST
            return mass
        self.work += self.curve.ranges.cost
        if self.work > max(MAX_FINE_WORK, 4 * self.curve.ranges.cost):
            refuse_loose(self.curve, low, high)
        mass = self.curve.range_over(low, high, width)
        if mass.domain == Domain.OUTSIDE or mass.high < 0:
            refuse_fault(self.curve, mass.domain == Domain.OUTSIDE, low, high)
        return mass if mass.domain == Domain.INSIDE else mass._replace(low=ZERO)

    def _box(self, low: Fraction, high: Fraction, parts: int = 1) -> FineBox:
        """Its bounds are the widest of those of its equal parts."""
        ends = [low + (high - low) * part / parts for part in range(parts + 1)]
        masses = [self._mass(*pair, high - low) for pair in itertools.pairwise(ends)]
        least, most = min(mass.low for mass in masses), max(mass.high for mass in masses)
        return FineBox(low, high, Mass.of(least, -1), Mass.of(most, 1))

    def _is_slight(self, mass: Mass) -> bool:
        return mass.factor == 0 or mass.log + _ASSUMED_BITS < self.sure_log - SLOW_BITS

    def _tail_box(self, tail: Tail, index: int) -> FineBox:
        parts = 1
        while True:
            box = self._box(*tail.extent(index), parts)
            if self._is_slight(box.most) or box.most.log < max(box.least.log, self.sure_log) + 4:
                return box
            if parts == _MOST_PARTS:
                return box if box.most.factor < math.inf else refuse_loose(self.curve, box.low, box.high)
            parts *= 8

    def _is_enough(self, bound: BoundedTail) -> bool:
        return bound.is_tight or self._is_slight(bound.most)

    def _serves(self, bound: BoundedTail | None) -> TypeGuard[BoundedTail]:
        """It may be loose, but many attempts are still kept."""
        return bound is not None and (
            self._is_enough(bound) or bound.most.log < max(self.sure_log, bound.least.log + 2)
        )

    def best_bound(self, tail: Tail) -> BoundedTail | None:
        found = []
        for proved, masses in bounds_on(self.curve, tail):
            found.append(BoundedTail(proved, Mass.of(masses.low, -1), Mass.of(masses.high, 1)))
            if self._is_enough(found[-1]):
                return found[-1]
        return min(found, key=lambda bound: bound.most.log, default=None)

    def add_proved(self, bound: BoundedTail) -> None:
        self.tails.append(bound)
        self.sure_log = max(self.sure_log, bound.least.log)

    def add_tail(self, tail: Tail) -> None:
        """Once a box is slight or a bound serves, more boxes may take only half of the work that is left."""
        boxes: list[FineBox] = []
        spare_work = (MAX_FINE_WORK + self.work) // 2
        has_slight_box = False
        bound = None
        while True:
            if (
                len(boxes) in _PROOFS_AT
                and (bound := self.best_bound(tail.later(len(boxes))))
                and self._is_enough(bound)
            ):
                break
            if len(boxes) == _MOST_TAIL_BOXES or (self.work > spare_work and (has_slight_box or self._serves(bound))):
                bound = self.best_bound(tail.later(len(boxes))) if len(boxes) not in _PROOFS_AT else bound
                break
            boxes.append(self._tail_box(tail, len(boxes)))
            self.sure_log = max(self.sure_log, boxes[-1].least.log)
            has_slight_box = has_slight_box or self._is_slight(boxes[-1].most)
        self.boxes += boxes
        if self._serves(bound):
            self.add_proved(bound)
        else:
            self._assume(tail.later(len(boxes)), boxes[-1].most)

    def _assume(self, tail: Tail, last: Mass) -> None:
        if tail.is_pole:
            self._refuse_poles_in(tail, 0, _POLE_FREE_BOXES - 1)
        for box in _PROBES:
            low, high = tail.extent(box)
            seen = self._mass(low, low, high - low).low
            if seen > arb(4 * last.factor) * arb((1, int(last.exponent) - int(box * ASSUMED_DECAY))):
                tail.refuse(self.curve)
        self.assumed.append(tail)
        self.tails.append(BoundedTail(tail, Mass(0.0, 0.0), Mass(last.factor, last.exponent + _ASSUMED_BITS)))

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
        """Where the density has no bound on a gap, a pole may be at either end. A costly curve tries proofs first."""
        middle = (low + high) / 2
        rough = self.curve.rough_range_over(low, high, high - low)
        has_no_bound = rough is not None and not rough.high.is_finite() and not self.curve.is_whole
        if not has_no_bound and (whole := self._box(low, high)).most.factor < math.inf:
            self.boxes.append(whole)
            return
        if self.curve.is_whole:
            refuse_loose(self.curve, low, high)
        if zeros := self.curve.zeros_between(low, high):
            for part in itertools.pairwise([low, *zeros, high]):
                self.add_gap(*part)
            return
        for end in low, high:
            tail = Tail(end, middle - end, is_pole=True)
            if has_no_bound and (bound := self.best_bound(tail)) and self._is_enough(bound):
                self.add_proved(bound)
            elif (half := self._box(min(end, middle), max(end, middle))).most.factor < math.inf:
                self.boxes.append(half)
            else:
                self.add_tail(tail)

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
