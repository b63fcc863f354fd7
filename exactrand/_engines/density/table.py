"""The boxes of a density, each with a whole number of the units of an alias table.

One scale turns mass into units. A box has more units than the density has mass under its top.
"""

import math
from fractions import Fraction

import numpy as np

from exactrand._arithmetic.exact.arb import Domain
from exactrand._engines.density import boxes as grid
from exactrand._engines.density.curve import Curve
from exactrand._engines.density.fine_boxes import FineCover, Tail, refuse_loose
from exactrand._engines.density.ranges import Ranges

UNIT_BITS = 31  # of a column
HEIGHT_BITS = 17  # of the height of a point, in its first word

_SLACK = 2.0**-50  # covers the roundings of a few products
_LEAST_KEPT = 1 / 4.5  # of all attempts; every rejection loop here must keep over 1 in 5
_MOST_GAPS = 4096
_ODD_PLACE = Fraction(0.6180339887498949)  # in a box, where no jump is likely to be

End = Fraction | float


class Table:
    """The first outcomes are the `boxes` on the grid. The others are the `extras`: intervals and tails.

    A mass m is m * `scale` * 2**`exponent` units. A point of a box whose first digits of height are under its
    `sure` is under the density.
    """

    def __init__(self, curve: Curve, support: tuple[End, End]) -> None:
        self.curve, self.ranges = curve, Ranges(curve.root)
        self.extras: list[tuple[Fraction, Fraction] | Tail] = []
        masses = self._cover(support)
        least, most = (masses[:, 0], masses[:, 1]), (masses[:, 2], masses[:, 3])
        if not len(masses):
            raise ValueError(f"pdf is zero everywhere {grid.place_of(*(_finite(end) for end in support))}")
        worst = int(grid.rough_logs(*most).argmax())
        if masses[worst, 2] == math.inf:
            refuse_loose(*self.extent(worst))

        self.column_bits = len(masses).bit_length()
        if self.column_bits + UNIT_BITS + HEIGHT_BITS > 64:
            refuse_loose(*self.extent(len(masses) - 1))
        total, exponent = grid.rough_total(*most)
        self.exponent = -exponent
        self.scale = ((1 << self.column_bits + UNIT_BITS) - 2 * len(masses)) / (total + len(masses)) * (1 - _SLACK)
        self.units = (grid.relative(*most, exponent) * (self.scale * (1 + _SLACK))).astype(np.int64) + 1
        sure_units = (grid.relative(*least, exponent) * (self.scale * (1 - _SLACK))).astype(np.int64)
        worst = int((self.units - sure_units).argmax())
        if sure_units.sum() < _LEAST_KEPT * self.units.sum() or not self._narrows_in(worst):
            refuse_loose(*self.extent(worst))
        self.sure = (sure_units / self.units * ((1 - _SLACK) * 2**HEIGHT_BITS)).astype(np.int64)

    def _narrows_in(self, outcome: int) -> bool:
        """Whether more digits can settle a point in a box. They cannot where terms cancel to 0 in a root or a test."""
        low, high = self.extent(outcome)
        point, width = low + (high - low) * _ODD_PLACE, high - low
        units = self.curve.range_over(point, point + width / 2**200, width * Fraction(self.scale), self.exponent)
        return units.domain == Domain.INSIDE and bool(units.high - units.low < 1)

    def _cover(self, support: tuple[End, End]) -> grid.Doubles:
        """Set `boxes` and `extras`, and return their masses. The floats just inside the support end the grid."""
        low, high = map(_finite, support)
        first, last = -grid.index_under(-low), grid.index_under(high)
        boxes = grid.cover(self.ranges, (first, last))
        fine = FineCover(self.curve, boxes.sure_log())

        are_gaps = (boxes.shifts == 0) & (boxes.doubts() > fine.sure_log - 5)
        gaps = [boxes.extent(box) for box in np.flatnonzero(are_gaps)[: _MOST_GAPS + 1]]
        for box in np.flatnonzero((boxes.masses[:, 2] == math.inf) & ~are_gaps)[:1]:
            refuse_loose(*boxes.extent(box))
        if len(gaps) > _MOST_GAPS:
            refuse_loose(gaps[0][0], gaps[0][1])
        gaps += [(low, high)] if first > last else [(low, grid.value_at(first)), (grid.value_at(last), high)]
        for gap in gaps:
            if gap[0] < gap[1]:
                fine.add_gap(*gap)
        for end, given in zip((low, high), support, strict=True):
            if end != given:
                fine.add_tail(Tail(Fraction(0), end, Fraction(2)))
        fine.tighten()

        self.boxes = boxes.only(~are_gaps & (boxes.masses[:, 2] > 0))
        extras = [((box.low, box.high), (*box.least, *box.most)) for box in fine.boxes if box.most.factor]
        tails = [(tail, (0.0, 0.0, *mass)) for tail, mass in fine.tails if mass.factor]
        self.extras = [*(extent for extent, _ in extras), *(tail for tail, _ in tails)]
        return np.concatenate([self.boxes.masses[:, :4], np.reshape([mass for _, mass in (*extras, *tails)], (-1, 4))])

    def extent(self, outcome: int) -> tuple[Fraction, Fraction]:
        """For a tail, that of its first box."""
        if outcome < len(self.boxes.starts):
            return self.boxes.extent(outcome)
        extra = self.extras[outcome - len(self.boxes.starts)]
        return extra.extent(0) if isinstance(extra, Tail) else extra

    def tail(self, outcome: int) -> Tail | None:
        extra = self.extras[outcome - len(self.boxes.starts)] if outcome >= len(self.boxes.starts) else None
        return extra if isinstance(extra, Tail) else None


def _finite(end: End) -> Fraction:
    """An infinite end gives way to 2**1024, where its tail starts."""
    return Fraction(end) if -math.inf < end < math.inf else Fraction(2**1024 if end > 0 else -(2**1024))
