"""A point is drawn evenly under the boxes, and its x is the sample if it lies under the density too.

    the first word      | column | unit 31 | ... | digits of the height 17 |
    the second word     the place of x in its box, counted away from 0
    a third word        more digits of the height, unless the first ones are under the box's sure part

Then a box on the grid tries the range of the density in far numbers, on the gap between floats that x is in. While
the point is still in doubt, x and the height each get a word, and the range is worked out in Arb.
"""

from collections.abc import Callable
from fractions import Fraction

from flint import arb

from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.prefix import Prefix, count_zeros, refine_until, until_accepted
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._engines.density.boxes import refuse_fault
from exactrand._engines.density.fine_boxes import FLIGHT
from exactrand._engines.density.table import HEIGHT_BITS, Table
from exactrand._source.words import Stream

# The outcome of a first word, or None for a spare unit; and the verdict of far numbers on the three words.
OutcomeOf = Callable[[int], int | None]
Verdict = Callable[[int, int, int], bool | None]


def sample(table: Table, outcome_of: OutcomeOf, verdict: Verdict, to: FloatFormat, stream: Stream) -> float:
    def attempt() -> float | None:
        first, second = stream.word(), stream.word()
        if (outcome := outcome_of(first)) is None:
            return None
        height, place = Prefix(first % 2**HEIGHT_BITS, HEIGHT_BITS), Prefix(second, 64)
        (low, high), units = table.extent(outcome), Fraction(int(table.units[outcome]))
        if (tail := table.tail(outcome)) is not None:  # each flight has half of the units that are left
            flight = count_zeros(stream)
            low, high = tail.extent(FLIGHT * flight + stream.word() % FLIGHT)
            units /= 2 * FLIGHT << flight

        def range_of_x() -> tuple[Fraction, Fraction]:
            ends = [low + (high - low) * u if high > 0 else high - (high - low) * u for u in place.bounds()]
            return min(ends), max(ends)

        def is_under() -> bool | None:
            least, most = range_of_x()
            in_units = (high - low) * Fraction(table.scale) / units
            density = table.curve.range_over(least, most, in_units, table.exponent)
            if density.domain == Domain.OUTSIDE or density.high < 0:
                refuse_fault(density.domain == Domain.OUTSIDE, least, most)
            if tail is not None and density.low > 1:
                tail.refuse()
            if density.domain == Domain.INSIDE and arb((height.digits + 1, -height.places)) <= density.low:
                return True
            return False if arb((height.digits, -height.places)) >= density.high else None

        kept: bool | None = True
        if height.digits >= table.sure[outcome]:
            kept = verdict(first, second, height.extend(stream).digits % 2**64)
        if kept is None:
            kept = refine_until(is_under, [place, height], stream)
        if not kept:
            return None
        return refine_until(lambda: round_interval(*range_of_x(), to), [place], stream)

    return until_accepted(attempt)
