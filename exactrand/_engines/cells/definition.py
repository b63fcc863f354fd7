"""The definition of a draw from a cell table.

a first word    | column 11 | unit 6 | digits of x 46 | sign 1 |
a fine word     | column 12 | unit 24 | digits of the height 28 |
"""

from fractions import Fraction

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.prefix import Prefix, count_zeros, precision_for, refine_until, until_accepted
from exactrand._engines.cells.table import STRIP_OUTCOME, TAIL_OUTCOME, CellTable
from exactrand._source.words import Stream

LONG_DIGITS = 53 + 52

_DIGITS = 46
_MORE_DIGITS = 51
_UNIT_BITS = 24
_HEIGHT_BITS = 28


def draw(table: CellTable, signed: bool, long: bool, stream: Stream) -> Prefix:
    """Pick a point under the envelope, and return its x once the point lies under the density too.

    A `long` variate follows each of the two words that can choose an outcome by another, whose first 51 bits are
    further digits. In a cell it then has LONG_DIGITS significant ones, which a pair of doubles holds.
    """

    def digits_of(word: int, count: int) -> Prefix:
        digits = Prefix(word & (1 << count) - 1, count)
        return (
            Prefix(digits.digits << _MORE_DIGITS | stream.word() >> (64 - _MORE_DIGITS), count + _MORE_DIGITS)
            if long
            else digits
        )

    def attempt() -> Prefix | None:
        word = stream.word()
        cell = table.coarse_outcome(word)
        digits = digits_of(word >> 1, _DIGITS)
        if cell is None:
            fine = stream.word()
            x = _slow(table, fine, digits, digits_of(fine, _HEIGHT_BITS), stream)
        else:
            x = _inside(*_extent(table, cell), digits)
        if x is not None and signed and word & 1:
            x.sign = -1
        return x

    return until_accepted(attempt)


def _extent(table: CellTable, cell: int) -> tuple[Fraction, Fraction]:
    return table.edge(cell), table.edge(cell + 1) - table.edge(cell)


def _inside(left: Fraction, width: Fraction, u: Prefix) -> Prefix:
    """left + width * u."""
    return Prefix(int(left / width) << u.places | u.digits, width.denominator.bit_length() - 1 + u.places)


def _slow(table: CellTable, word: int, digits: Prefix, y: Prefix, stream: Stream) -> Prefix | None:
    column, unit = divmod(word >> _HEIGHT_BITS, 1 << _UNIT_BITS)
    threshold, alias = table.fine_column(column)
    outcome = column if unit < threshold else alias
    if outcome > TAIL_OUTCOME:
        return None
    sure, doubtful = table.piece(outcome)
    box = doubtful * table.fine_unit
    if outcome == STRIP_OUTCOME:
        left, width = Fraction(0), table.edge(0)
    elif outcome == TAIL_OUTCOME:  # step k of the tail is 1 wide, and has 2**-(k + 1) of its units
        step = count_zeros(stream)
        left, width = table.edge(STRIP_OUTCOME) + step, Fraction(1)
        box /= 2 << step
    else:
        left, width = _extent(table, outcome)
    x = _inside(left, width, digits)

    def under_density() -> bool | None:
        bits = precision_for(y.places)
        most, least = (-end * end / 2 if table.gaussian else -end for end in x.bounds())
        density = interval.exp(interval.span(least, most, bits), bits)
        bottom, top = ((sure + box * end) / (table.height * width) for end in y.bounds())
        return interval.is_positive(interval.subtract(density, interval.span(bottom, top, bits), bits))

    return x if refine_until(under_density, [x, y], stream) else None


def lengthen(x: Prefix, stream: Stream) -> Prefix:
    """Give a long variate its LONG_DIGITS, which only one from the strip next to zero can lack."""
    return refine_until(lambda: x if x.digits.bit_length() >= LONG_DIGITS else None, [x], stream)
