"""The uniform on [0, 1): its binary digits are the stream's bits, each word read from its top."""

from fractions import Fraction

from exactrand._arithmetic.exact.prefix import Prefix, refine_until
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._source.words import Stream


def draw(stream: Stream, words: int) -> Prefix:
    uniform = Prefix()
    for _ in range(words):
        uniform.extend(stream)
    return uniform


def sample(stream: Stream, to: FloatFormat) -> float:
    """Rounded down. It reads a further word only while it has too few significant digits."""
    return draw(stream, 1).round(to, stream, down=True)


def sample_between(low: float | Fraction, high: float | Fraction, stream: Stream, to: FloatFormat) -> float:
    """low + (high - low) U, rounded down.

    U starts with two words. One would often do, but whether it does depends on the bounds, and would unpair two runs.
    """
    start, width = Fraction(low), Fraction(high) - Fraction(low)
    uniform = draw(stream, 2)

    def rounded() -> float | None:
        least, most = uniform.bounds()
        return round_interval(start + width * least, start + width * most, to, down=True)

    return refine_until(rounded, [uniform], stream)
