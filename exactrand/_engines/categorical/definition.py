"""The index is the first whose partial sum of weights exceeds a uniform times their total.

The uniform reads one word, and more only while those in hand leave the index open.
"""

from exactrand._arithmetic.exact.prefix import Prefix, precision_for, refine_until
from exactrand._engines.weights.exact_rows import ExactRow
from exactrand._source.words import Stream


def draw(row: ExactRow, stream: Stream) -> int:
    uniform = Prefix().extend(stream)
    return refine_until(lambda: _bisect(row, uniform), [uniform], stream)


def _bisect(row: ExactRow, uniform: Prefix) -> int | None:
    """The uniform times the total is between `least` and `most` past the partial sum before `start`."""
    bits = precision_for(uniform.places)
    start, stop = 0, len(row)
    least, most = (end * total for end, total in zip(uniform.bounds(), row.total(start, stop, bits), strict=True))
    while stop - start > 1:
        middle = (start + stop) // 2
        low, high = row.total(start, middle, bits)
        if most <= low or row.total(middle, stop, bits)[1] == 0:
            stop = middle
        elif least >= high or high == 0:
            start = middle
            least, most = least - high, most - low
        else:
            return None
    return start
