"""The uniform on [0, 1): its binary digits are the stream's bits, each word read from its top."""

from fractions import Fraction

from exactrand._arithmetic.exact.prefix import Prefix, refine_until
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._source.words import Stream

# A little over half of a word's range. With round bounds, the very ends of that range often map to floats, and
# no filter could tell them from points just beside. The ends of this one hardly ever do.
REACH = Fraction(float.fromhex("0x1.2d413cccp-65"))


def draw(stream: Stream, words: int) -> Prefix:
    uniform = Prefix()
    for _ in range(words):
        uniform.extend(stream)
    return uniform


def sample(stream: Stream, to: FloatFormat) -> float:
    """Rounded down. It reads a further word only while it has too few significant digits."""
    return draw(stream, 1).round(to, stream, down=True)


def sample_between(low: float | Fraction, high: float | Fraction, stream: Stream, to: FloatFormat) -> float:
    """low + (high - low) U, rounded down. One word serves if all within REACH of its range's middle rounds alike."""
    start, width = Fraction(low), Fraction(high) - Fraction(low)

    def rounded(least: Fraction, most: Fraction) -> float | None:
        return round_interval(start + width * least, start + width * most, to, down=True)

    uniform = draw(stream, 1)
    middle = sum(uniform.bounds()) / Fraction(2)
    if (result := rounded(middle - REACH, middle + REACH)) is not None:
        return result
    return refine_until(lambda: rounded(*uniform.bounds()), [uniform.extend(stream)], stream)
