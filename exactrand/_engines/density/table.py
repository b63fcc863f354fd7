"""The boxes of a density, dealt out in the units of two alias tables.

One scale turns mass into *coarse* units, of which there are 2**17. A box's `floor` is a whole number of those that lies
under the density, and one word draws from it. The coarse units that are left over stand for all that is above the
floors, and are cut into 2**40 *fine* units. A box has enough of those to reach over the density.
"""

import contextlib
import math
from fractions import Fraction

import numpy as np

from exactrand._arithmetic.exact.arb import Domain
from exactrand._engines.alias import paired
from exactrand._engines.density import boxes as grid
from exactrand._engines.density.boxes import Boxes, Doubles, Flags, Indices
from exactrand._engines.density.curve import Curve, Support, is_finite
from exactrand._engines.density.fine_boxes import FineCover, LooseError, refuse_loose
from exactrand._engines.density.tails import ASSUMED_DECAY, Tail
from exactrand._engines.supervision import InexactWarning, warn

COARSE_BITS = 17  # of a column and a unit in it
FINE_BITS = 40
HEIGHT_BITS = 24  # of the height of a point, in its fine word
PLACE_BITS = 16  # of its place, that the lines look at

_LEAST_COLUMN_BITS = 10
_MOST_COARSE_COLUMN_BITS = 14
_SLACK = 2.0**-46  # covers the roundings of a few products and sums
_MOST_LINE = 2**29  # of its ends
_LEAST_KEPT = 1 / 4.5  # of all attempts; every rejection loop here must keep over 1 in 5
_MOST_GAPS = 4096
_POLE_REACH = 2**30  # floats beside a pole, that its tail takes over if it is tight there
_EARLY_REACHES = (20, 8)  # as powers of two, times the finite end
_MOST_EARLY_END = 1000  # likewise
_TRIED_SHARES = np.array([0.2, 0.5, 0.8])  # of all the doubt, at which a point must be able to settle
_ODD_PLACE = Fraction(0.6180339887498949)  # in a box, where no jump is likely to be


class Columns:
    """An alias table of 2**bits units. Those that are left over go to an outcome past the last."""

    def __init__(self, units: Indices, bits: int) -> None:
        self.column_bits = max((len(units) - 1).bit_length(), _LEAST_COLUMN_BITS)
        self.unit_bits = bits - self.column_bits
        self.columns = paired(units, self.column_bits, self.unit_bits)
        self.count = len(units)

    def outcome_of(self, word: int) -> int | None:
        """By its first bits."""
        column, unit = divmod(word >> 64 - self.column_bits - self.unit_bits, 1 << self.unit_bits)
        alias, threshold = divmod(int(self.columns[column]), 2**32)
        outcome = column if unit < threshold else alias
        return outcome if outcome < self.count else None


class Table:
    """The first outcomes are the `boxes` on the grid. The others are the `extras`: intervals and tails.

    A mass m is m * `scale` * 2**`exponent` coarse units, and a fine unit is `fine_unit` of those. The outcomes of
    `coarse` are the boxes in `floored`. `under` and `over` have each box's lines: a height at its near end, and a
    rise.
    """

    def __init__(self, curve: Curve, support: Support, reach: Fraction | None = None) -> None:
        """An infinite end gives way to a tail at the `reach`, or else at the end of the grid."""
        self.curve, self.reach = curve, reach or grid.value_at(grid.INFINITY_INDEX, curve.is_whole)
        self.extras: list[tuple[Fraction, Fraction] | Tail] = []
        self.assumed: list[Tail] = []
        masses = self._cover(support)
        if not len(masses):
            raise ValueError(f"{curve.name} is zero everywhere {grid.place_of(*curve.ends(*self._finite(support)))}")
        least, most = masses[:, grid.LEAST].T, masses[:, grid.MOST].T
        worst = int(grid.rough_logs(*most).argmax())
        if most[0][worst] == math.inf:
            refuse_loose(curve, *self.extent(worst))

        total, exponent = grid.rough_total(*most)
        self.exponent = -exponent
        self.scale = (2**COARSE_BITS - 1) / (total + len(masses)) * (1 - 2 * _SLACK)
        tops = grid.relative(most[0], most[1], exponent) * self.scale
        sure = np.where(least[1] - exponent > -1000, grid.relative(least[0], least[1], exponent), 0) * self.scale
        if math.fsum(sure) < _LEAST_KEPT * 2**COARSE_BITS:
            refuse_loose(curve, *self.extent(int((tops - sure).argmax())))
        doubts = abs(tops * (masses[:, grid.OVER] - masses[:, grid.UNDER]).sum(axis=1)).cumsum()
        for outcome in np.searchsorted(doubts, doubts[-1] * _TRIED_SHARES).tolist():
            if not self.tail(outcome) and not self._narrows_in(outcome):
                refuse_loose(curve, *self.extent(outcome))

        self._lay_floors(sure * (1 - _SLACK))
        self.fine_unit = (2**COARSE_BITS - int(self.floors.sum())) / 2**FINE_BITS
        self.units = ((tops * (1 + _SLACK) - self.floors) / self.fine_unit).astype(np.int64) + 1
        self.fine = Columns(self.units, FINE_BITS)
        self.under = self._lines(tops, np.where(sure[:, None] > 0, masses[:, grid.UNDER], 0), -1)
        self.over = self._lines(tops, masses[:, grid.OVER], 1)

    def _lay_floors(self, sure: Doubles) -> None:
        quick = np.flatnonzero(self.boxes.are_quick() & (sure[: len(self.boxes.starts)] >= 1))
        self.floored = np.sort(quick[np.argsort(-sure[quick], kind="stable")[: 2**_MOST_COARSE_COLUMN_BITS]])
        self.floors = np.zeros(len(sure), np.int64)
        self.floors[self.floored] = sure[self.floored]
        self.coarse = Columns(self.floors[self.floored], COARSE_BITS)

    def _lines(self, tops: Doubles, shares: Doubles, side: int) -> Indices:
        """In steps of the height. Each is moved outward by the most that it changes within one step of the place."""
        levels = tops[:, None] * (shares + side * _SLACK * (1 + abs(shares).sum(axis=1, keepdims=True)))
        ends = (levels - self.floors[:, None]) / (self.units * self.fine_unit / 2**HEIGHT_BITS)[:, None]
        ends = np.maximum(side * ends, -_MOST_LINE) * side
        ends = np.where((abs(ends) <= _MOST_LINE).all(axis=1, keepdims=True), ends, side * _MOST_LINE)
        rise = ends[:, 1] - ends[:, 0]
        return np.stack([ends[:, 0] + side * (abs(rise) / 2**PLACE_BITS + 4), rise], axis=1).astype(np.int64)

    def _narrows_in(self, outcome: int) -> bool:
        """Whether more digits can settle a point in a box. They cannot where terms cancel to 0 in a root or a test."""
        low, high = self.extent(outcome)
        point, width = low + (high - low) * _ODD_PLACE, high - low
        arguments = point, point + width / 2**200, width * Fraction(self.scale), self.exponent
        for find in self.curve.rough_range_over, self.curve.range_over:
            units = find(*arguments)
            if units is not None and units.domain == Domain.INSIDE and units.high - units.low < 2.0**-10:
                return True
        return False

    def _finite(self, support: Support) -> tuple[Fraction, Fraction]:
        low, high = (Fraction(end) if is_finite(end) else self.reach * (1 if end > 0 else -1) for end in support)
        return low, high + (self.curve.is_whole and support[1] < math.inf)

    def _beside_poles(self, boxes: Boxes, fine: FineCover) -> Flags:
        """Gives `fine` the tails that are tight far from their poles, and returns the boxes that those take over."""
        lows, highs = boxes.ends()
        taken = np.zeros(len(lows), bool)
        poles = [] if self.curve.is_whole else lows[(boxes.shifts == 0) & (boxes.most[0] == math.inf)].tolist()
        for start in poles[:_MOST_GAPS]:
            for anchor, side in (start, 1), (start + 1, -1):
                first, last = sorted([anchor, anchor + side * _POLE_REACH])
                near = (lows >= first) & (highs <= last)
                others = grid.rough_logs(*boxes.most[:, near & (boxes.most[0] < math.inf)])
                if taken[near].any() or others.max(initial=-math.inf) < fine.sure_log - grid.SLOW_BITS:
                    continue
                end = int(highs[near].max() if side > 0 else lows[near].min())
                tail = Tail(grid.value_at(anchor), grid.value_at(end) - grid.value_at(anchor), is_pole=True)
                if (bound := fine.best_bound(tail)) is not None and bound.is_tight:
                    fine.add_proved(bound)
                    taken |= near
        return taken

    def _cover(self, support: Support) -> Doubles:
        """Set `boxes` and `extras`, and return their masses. The floats just inside the support end the grid."""
        curve, (low, high) = self.curve, self._finite(support)
        first, last = -grid.index_under(-low, curve.is_whole), grid.index_under(high, curve.is_whole)
        boxes = grid.cover(curve, (first, last))
        fine = FineCover(curve, boxes.sure_log())
        boxes = boxes.only(~self._beside_poles(boxes, fine))

        are_gaps = (boxes.shifts == 0) & (boxes.doubts() > fine.sure_log - 5)
        gaps = [boxes.extent(box) for box in np.flatnonzero(are_gaps)[: _MOST_GAPS + 1]]
        for box in np.flatnonzero((boxes.most[0] == math.inf) & ~are_gaps)[:1]:
            refuse_loose(curve, *boxes.extent(box))
        if len(gaps) > _MOST_GAPS:
            refuse_loose(curve, *gaps[0])
        inner_low, inner_high = (grid.value_at(index, curve.is_whole) for index in (first, last))
        gaps += [(low, high)] if first > last else [(low, inner_low), (inner_high, high)]
        for gap in gaps:
            if gap[0] < gap[1]:
                fine.add_gap(*gap)
        for end, given in zip((low, high), support, strict=True):
            if not is_finite(given):
                fine.add_tail(Tail(Fraction(0), end, is_pole=False))
        fine.tighten()

        self.boxes, self.assumed = boxes.only(~are_gaps & (boxes.most[0] > 0)), fine.assumed
        extras = [((box.low, box.high), box.least, box.most) for box in fine.boxes] + fine.tails
        extras = [extra for extra in extras if extra[2].factor]
        self.extras = [extra[0] for extra in extras]
        masses = np.ones((len(extras), self.boxes.masses.shape[1]))
        masses[:, grid.LEAST], masses[:, grid.MOST] = (np.reshape([x[i] for x in extras], (-1, 2)) for i in (1, 2))
        (least, least_exponents), (most, exponents) = masses[:, grid.LEAST].T, masses[:, grid.MOST].T
        shares = np.where(least_exponents - exponents > -1000, grid.relative(least, least_exponents - exponents, 0), 0)
        masses[:, grid.UNDER] = (shares / most)[:, None]
        return np.concatenate([self.boxes.masses, masses])

    def extent(self, outcome: int) -> tuple[Fraction, Fraction]:
        """For a tail, that of its first box."""
        if outcome < len(self.boxes.starts):
            return self.boxes.extent(outcome)
        extra = self.extras[outcome - len(self.boxes.starts)]
        return extra.extent(0) if isinstance(extra, Tail) else extra

    def tail(self, outcome: int) -> Tail | None:
        extra = self.extras[outcome - len(self.boxes.starts)] if outcome >= len(self.boxes.starts) else None
        return extra if isinstance(extra, Tail) else None

    def warn_of_assumptions(self) -> None:
        for tail in self.assumed:
            warn(
                f"{self.curve.name} could not be bounded {tail.place}",
                f": its samples are exact only if it has no further peak there, and is no heavier than "
                f"{tail.limit(ASSUMED_DECAY)}. For a proof, write it so that no terms cancel there, or give a support "
                "that stops short of it",
                InexactWarning,
            )


def table_for(curve: Curve, support: Support) -> Table:
    """Terms that cancel far out defeat the boxes there. An earlier start of the tails may do, if those are proved."""
    try:
        return Table(curve, support)
    except LooseError:
        size = max([1, *(abs(math.ceil(end)) for end in support if is_finite(end))]).bit_length()
        for bits in _EARLY_REACHES if not all(map(is_finite, support)) and size < _MOST_EARLY_END else ():
            with contextlib.suppress(ValueError):
                if not (table := Table(curve, support, Fraction(2 ** (size + bits)))).assumed:
                    return table
        raise
