"""Each item of positive weight w gets an exponential E, and the items come in the order of their *times* E / w.

Of such times the least is an item's with chance in proportion to its weight, and the others have no memory of it.
So this is the order of successive draws (Efraimidis and Spirakis, 2006).

Each E is first drawn as a double, in the order of the items. That leaves it a range of reals. The items are then
sorted by the lower ends of their times. Where one of the places that are asked for overlaps the next, both items are
narrowed, in the order of their indices. That is repeated until none does.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import count, pairwise
from typing import Any

from exactrand._arithmetic.exact.arb import enclose
from exactrand._arithmetic.exact.prefix import MAX_REFINEMENTS, Prefix, precision_for, refine_until, until_accepted
from exactrand._arithmetic.exact.rationals import as_fraction, rational
from exactrand._source.words import Stream, stuck_source

# Two exponentials are one double with chance under 2**-52. So many of 2**27 are with chance under 2**-1500.
_STUCK_REPEATS = 64

LOWER, UPPER = 0, 1


@dataclass
class Item:
    """Its weight is given as it is, or as a logarithm. `share` says where E is among the reals that round to it."""

    index: int
    weight: Any
    rounded: float
    share: Prefix | None = None

    def __post_init__(self) -> None:
        below, above = (Fraction(math.nextafter(self.rounded, end)) for end in (0, math.inf))
        self.start, self.width = (Fraction(self.rounded) + below) / 2, (above - below) / 2
        self.weight = Fraction(self.weight)
        self.ends = self.start, self.start + self.width

    def narrow(self, stream: Stream) -> None:
        self.share = self.share.extend(stream) if self.share else until_accepted(lambda: self._propose(stream))
        low, high = self.share.bounds()
        self.ends = self.start + self.width * low, self.start + self.width * high

    def _propose(self, stream: Stream) -> Prefix | None:
        """Within the range, the density of E is exp(-width share) times its greatest."""
        share, height = Prefix().extend(stream), Prefix().extend(stream)

        def is_under() -> bool | None:
            bits = precision_for(height.places)
            most, least = (enclose("exp", rational(-self.width * end), bits) for end in share.bounds())
            low, high = height.bounds()
            return True if high <= as_fraction(least[0]) else False if low >= as_fraction(most[1]) else None

        return share if refine_until(is_under, [share, height], stream) else None


def _sign(x: Any) -> int:
    return int(x > 0) - int(x < 0)


def _compare(first: Item, first_end: int, second: Item, second_end: int, are_logs: bool) -> int:
    """The sign of one end of a time less another. The exp of a rational is irrational, but at 0; so this ends."""
    a, b = first.ends[first_end], second.ends[second_end]
    if not are_logs:
        return _sign(a * second.weight - b * first.weight)
    if first.weight == second.weight or not (a and b):
        return _sign(a - b)
    gap = rational(first.weight - second.weight)
    signs = ({_sign(end - gap) for end in enclose("log", rational(a / b), 128 << doublings)} for doublings in count())
    return next(found.pop() for found in signs if len(found) == 1)


def _doubted(items: list[Item], places: int, are_logs: bool) -> list[Item]:
    """It sorts them first."""
    items.sort(key=cmp_to_key(lambda x, y: _compare(x, LOWER, y, LOWER, are_logs) or x.index - y.index))
    neighbours = pairwise(items[: places + 1])
    return [item for x, y in neighbours if _compare(x, UPPER, y, LOWER, are_logs) > 0 for item in (x, y)]


def check_source(exponentials: Sequence[float]) -> None:
    """A filter asks this of each run, before the slow work on it."""
    if max(Counter(exponentials).values()) >= _STUCK_REPEATS:
        raise stuck_source()


def sort_runs(runs: Sequence[tuple[list[Item], int]], are_logs: bool, stream: Stream) -> None:
    """Put in order so many first places of each run. The definition has one run, of all the items.

    A filter may leave out items whose places are sure, and cut the rest into runs where no time overlaps the cut.
    """
    for _ in range(MAX_REFINEMENTS):
        doubted = {item.index: item for items, places in runs for item in _doubted(items, places, are_logs)}
        if not doubted:
            return
        for index in sorted(doubted):
            doubted[index].narrow(stream)
    raise stuck_source()
