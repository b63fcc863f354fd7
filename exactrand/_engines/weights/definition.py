"""A draw from the alias table of table.pyx.

    a word    | the column's digits 32 | unit 32 |

The column is the upper half of its digits times the number of columns. A product whose lower half is under
2**32 modulo that number is rejected, which leaves each column the same number of ways (Lemire).
"""

from fractions import Fraction
from functools import partial

from exactrand._arithmetic.exact.prefix import Prefix, until_accepted
from exactrand._coins.counts.algorithms import bernoulli, integer
from exactrand._coins.counts.irrational import bernoulli_of_bounds
from exactrand._engines.weights.table import WeightedTable
from exactrand._source.digits import DigitSource
from exactrand._source.words import Stream

_UNITS = 1 << 32  # of a column
_LAST_UNIT = _UNITS - 1


def draw(table: WeightedTable, stream: Stream) -> int:
    def attempt() -> int | None:
        digits, unit = divmod(stream.word(), _UNITS)
        index, rest = divmod(digits * table.count, _UNITS)
        if rest < _UNITS % table.count:
            return None
        if unit == _LAST_UNIT:
            return index if Prefix().is_below(partial(table.fraction, index), stream) else None
        threshold, alias = table.column(index)
        return index if unit < threshold else alias

    return until_accepted(attempt)


def draw_from_digits(table: WeightedTable, source: DigitSource) -> int:
    """A fair column, and then coins for its own part, its alias's, and its last unit."""

    def attempt() -> int | None:
        index = integer(source, table.count)
        threshold, alias = table.column(index)
        if bernoulli(source, Fraction(threshold, _UNITS)):
            return index
        if bernoulli(source, Fraction(_LAST_UNIT - threshold, _UNITS - threshold)):
            return alias
        return index if bernoulli_of_bounds(source, partial(table.fraction, index)) else None

    with source.lock:
        return until_accepted(attempt)
