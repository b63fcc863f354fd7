"""The definition of a draw from a cell table."""

from fractions import Fraction

from exactrand._arithmetic.exact.prefix import Prefix, count_zeros, refine_until, until_accepted
from exactrand._source.words import Stream
from exactrand._engines.cells.table import STRIP_OUTCOME, TAIL_OUTCOME, CellTable

_DIGITS = 46  # of x, in its first word


def draw(table: CellTable, signed: bool, long: bool, stream: Stream) -> Prefix:
    """Pick a point under the envelope, and return its x once the point lies under the density too.

    A `long` variate follows each of the two words that can choose an outcome by a word of further digits.
    """

    def digits_of(word: int, count: int) -> Prefix:
        digits = Prefix(word & (1 << count) - 1, count)
        return digits.extend(stream) if long else digits

    def attempt() -> Prefix | None:
        word = stream.word()
        cell, digits = table.coarse_outcome(word), digits_of(word >> 1, _DIGITS)
        if cell is None:
            fine = stream.word()
            x = _slow(table, fine, digits, digits_of(fine, 28), stream)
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
    threshold, alias = table.fine_column(word >> 52)
    outcome = word >> 52 if word >> 28 & 0xFFFFFF < threshold else alias
    if outcome > TAIL_OUTCOME:
        return None
    sure, doubtful = table.piece(outcome)
    box = doubtful * table.fine_unit
    if outcome == STRIP_OUTCOME:
        left, width = Fraction(0), table.edge(0)
    elif outcome == TAIL_OUTCOME:  # step k of the tail is 1 wide, and has 2**-(k + 1) of its units
        step = count_zeros(stream)
        left, width, box = table.edge(STRIP_OUTCOME) + step, Fraction(1), box / (2 << step)
    else:
        left, width = _extent(table, outcome)
    x = _inside(left, width, digits)

    def under_density() -> bool | None:
        from exactrand._arithmetic.exact import interval

        exponents = [interval.rational(-end * end / 2 if table.gaussian else -end) for end in x.bounds()]
        density = interval.apply("exp", [(exponents[1], exponents[0])], 256 + 2 * y.places)
        height = tuple(interval.rational((sure + box * end) / (table.height * width)) for end in y.bounds())
        return interval.is_positive(interval.apply("subtract", [density, height], y.places))

    return x if refine_until(under_density, [x, y], stream) else None
