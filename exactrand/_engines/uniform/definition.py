"""The uniform on [0, 1): its binary digits are the stream's bits, each word read from its top."""

from fractions import Fraction
from functools import partial

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import Prefix, refine_until
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._source.words import Stream


def draw(stream: Stream, words: int) -> Prefix:
    uniform = Prefix()
    for _ in range(words):
        uniform.extend(stream)
    return uniform


def draw_sum(stream: Stream, count: Ideal) -> Ideal:
    """Of so many uniforms, each of which starts with two words. They are always extended together."""
    terms = [draw(stream, 2) for _ in range(count.decide(partial(interval.as_integer, limit=2**53), stream))]

    def enclose(bits: int) -> Range:
        least, unit = sum(term.digits for term in terms), 1 << terms[0].places
        return interval.hull(*(interval.of(Fraction(end, unit), bits) for end in (least, least + len(terms))), bits)

    return Ideal(enclose, terms)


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
