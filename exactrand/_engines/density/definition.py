"""A point is drawn evenly under the boxes, and its x is the sample if it lies under the density too.

    the coarse word     | column and unit 17 | ... | the first digits of the place of x, one more than the shift |

A place is counted away from 0. If that word chooses no box's floor, two more follow:

    the fine word       | column and unit 40 | the first digits of the height above the floor 24 |
    the place word      the first digits of the place of x in its box, or of the u of a tail

If the point is between its box's lines, the height gets one more word. While the point is still in doubt, x and the
height each get a word, and the range of the density is worked out in Arb.
"""

import math
from fractions import Fraction

from flint import arb

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import Prefix, precision_for, refine_until, until_accepted
from exactrand._arithmetic.exact.rationals import length_of
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._engines.density.boxes import refuse_fault
from exactrand._engines.density.curve import Curve
from exactrand._engines.density.table import HEIGHT_BITS, PLACE_BITS, Table
from exactrand._engines.density.tails import Tail
from exactrand._source.words import Stream

_MOST_REFINEMENTS = 256  # which reach the units of the largest whole numbers
_MOST_NEARNESS = 1 << 22  # to a pole, in bits. Even the heaviest tail is nearer with a chance of only 2**-1024.


class BoxPoint:
    def __init__(self, low: Fraction, high: Fraction, place: Prefix) -> None:
        self.low, self.high, self.place = low, high, place

    def bounds(self) -> tuple[Fraction, Fraction]:
        width = self.high - self.low
        ends = [self.low + width * u if self.high > 0 else self.high - width * u for u in self.place.bounds()]
        return min(ends), max(ends)

    def mass(self, curve: Curve, factor: Fraction, exponent: int) -> Range:
        """The density over that of its proposal, times factor * 2**exponent."""
        return curve.range_over(*self.bounds(), (self.high - self.low) * factor, exponent)

    def whole(self, stream: Stream) -> int:
        def decide() -> int | None:
            least, most = self.bounds()
            return math.floor(least) if most <= math.floor(least) + 1 else None

        return refine_until(decide, [self.place], stream, _MOST_REFINEMENTS)

    def rounded(self, to: FloatFormat | int, stream: Stream) -> float | int:
        """Past the limit of a whole number, only its sign matters."""
        if isinstance(to, FloatFormat):
            return refine_until(lambda: round_interval(*self.bounds(), to), [self.place], stream)
        return math.floor(self.low) if self.low >= to or self.high <= -to else self.whole(stream)

    def ideal(self, is_whole: bool, stream: Stream) -> Ideal:
        if is_whole:
            return Ideal.of(self.whole(stream))
        length = max(length_of(self.low), length_of(self.high))
        return Ideal(lambda bits: interval.span(*self.bounds(), bits), [self.place], length)


class TailPoint:
    def __init__(self, tail: Tail, place: Prefix) -> None:
        self.tail, self.place = tail, place

    def bounds(self) -> tuple[Fraction, Fraction]:
        """For an error message."""
        return self.tail.extent(0)

    def _bits(self) -> int:
        """Enough to tell x from an anchor that is not 0."""
        nearness = (self.place.places - self.place.digits.bit_length() + 1) / self.tail.decay if self.tail.anchor else 0
        return precision_for(self.place.places + length_of(self.tail.distance)) + min(
            math.ceil(nearness), _MOST_NEARNESS
        )

    def _x(self, bits: int) -> Range:
        return interval.add(interval.of(self.tail.anchor, bits), self._offsets(bits), bits)

    def _offsets(self, bits: int) -> Range:
        return self.tail.offsets(interval.of_prefix(self.place), bits)

    def mass(self, curve: Curve, factor: Fraction, exponent: int) -> Range:
        """The proposal has the density decay * u / distance."""
        bits, power = self._bits(), arb((1, exponent))
        spread = interval.divide(interval.absolute(self._offsets(bits), bits), interval.of_prefix(self.place), bits)
        scale = interval.multiply(interval.of(factor / self.tail.decay, bits), Range(power, power), bits)
        return interval.multiply_freely(
            curve.range_at(self._x(bits), bits), interval.multiply(spread, scale, bits), bits
        )

    def rounded(self, to: FloatFormat | int, stream: Stream) -> float | int:
        if isinstance(to, FloatFormat):
            return self.ideal(False, stream).decide(lambda x: interval.as_float(x, to), stream)
        return self.ideal(True, stream).decide(lambda x: interval.as_integer(x, to), stream)

    def ideal(self, is_whole: bool, stream: Stream) -> Ideal:
        x = Ideal(self._x, [self.place], self._bits())
        return x.then(interval.floor) if is_whole else x


Point = BoxPoint | TailPoint


def _line_at(line: list[int], place: Prefix) -> int:
    start, rise = line
    return start + (rise * (place.digits >> place.places - PLACE_BITS) >> PLACE_BITS)


def _is_under(table: Table, outcome: int, point: Point, height: Prefix) -> bool | None:
    mass = point.mass(table.curve, Fraction(table.scale), table.exponent)
    if mass.domain == Domain.OUTSIDE or mass.high < 0:
        refuse_fault(table.curve, mass.domain == Domain.OUTSIDE, *point.bounds())
    floor, depth = int(table.floors[outcome]), int(table.units[outcome]) * Fraction(table.fine_unit)
    bits = precision_for(height.places)
    if isinstance(point, TailPoint) and mass.low > interval.of(depth, bits).high:
        point.tail.refuse(table.curve)
    least, most = (floor + depth * end for end in height.bounds())
    level = interval.span(least, most, bits)
    if mass.domain == Domain.INSIDE and level.high <= mass.low:
        return True
    return False if level.low >= mass.high else None


def _attempt(table: Table, stream: Stream) -> Point | None:
    word = stream.word()
    if (chosen := table.coarse.outcome_of(word)) is not None:
        box = table.floored[chosen]
        places = int(table.boxes.shifts[box]) + (not table.curve.is_whole)
        return BoxPoint(*table.extent(box), Prefix(word % 2**places, places))

    word, place = stream.word(), Prefix().extend(stream)
    if (outcome := table.fine.outcome_of(word)) is None:
        return None
    tail, height = table.tail(outcome), Prefix(word % 2**HEIGHT_BITS, HEIGHT_BITS)
    point = BoxPoint(*table.extent(outcome), place) if tail is None else TailPoint(tail, place)
    if height.digits < _line_at(table.under[outcome].tolist(), place):
        return point
    if height.digits >= _line_at(table.over[outcome].tolist(), place):
        return None
    height.extend(stream)
    is_kept = refine_until(lambda: _is_under(table, outcome, point, height), [place, height], stream, _MOST_REFINEMENTS)
    return point if is_kept else None


def sample(table: Table, to: FloatFormat | int, stream: Stream) -> float | int:
    return until_accepted(lambda: _attempt(table, stream)).rounded(to, stream)


def variate(table: Table, stream: Stream) -> Ideal:
    """The draw of a formula. A real's place gets one more word."""
    point = until_accepted(lambda: _attempt(table, stream))
    if not table.curve.is_whole:
        point.place.extend(stream)
    return point.ideal(table.curve.is_whole, stream)
