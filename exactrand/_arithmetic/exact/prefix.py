"""A real of which some binary digits are known, and whose other digits are the stream's next words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._source.words import Stream, stuck_source

T = TypeVar("T")

# A decision with fewer than 2**64 boundaries is still open after n more words with chance about
# 2**(64 - 64 n). This many leave a wide margin under 2**-1000, and reach the least subnormal.
MAX_REFINEMENTS = 64

# Every rejection loop accepts with chance above 1/5, and (4/5)**4096 < 2**-1300.
MAX_ATTEMPTS = 4096


Bounds = Callable[[int], tuple[Fraction, Fraction]]  # on a real, to about so many bits


def precision_for(places: int) -> int:
    """The bits to work out an irrational to, so that it hardly widens a range that has so many places."""
    return 256 + 2 * places


@dataclass(slots=True)
class Prefix:
    """A real uniform on sign * (digits, digits + 1) / 2**places."""

    digits: int = 0
    places: int = 0
    sign: int = 1

    def extend(self, stream: Stream, words: int = 1) -> "Prefix":
        for _ in range(words):
            self.digits = self.digits << 64 | stream.word()
            self.places += 64
        return self

    def bounds(self) -> tuple[Fraction, Fraction]:
        near = Fraction(self.sign * self.digits, 1 << self.places)
        far = Fraction(self.sign * (self.digits + 1), 1 << self.places)
        return (near, far) if self.sign > 0 else (far, near)

    def is_below(self, bound: Bounds, stream: Stream) -> bool:
        def compare() -> bool | None:
            low, high = self.bounds()
            least, most = bound(precision_for(self.places))
            return True if high <= least else False if low >= most else None

        return refine_until(compare, [self], stream)

    def round(self, to: FloatFormat, stream: Stream, *, down: bool = False) -> float:
        return refine_until(lambda: round_interval(*self.bounds(), to, down=down), [self], stream)


def refine_until(
    decide: Callable[[], T | None], reals: Sequence[Prefix], stream: Stream, limit: int = MAX_REFINEMENTS
) -> T:
    """Give each real one more word, in order, for as long as the digits in hand leave `decide` open."""
    while (decision := decide()) is None:
        if limit == 0:
            raise stuck_source()
        limit -= 1
        for real in reals:
            real.extend(stream)
    return decision


def until_accepted(
    attempt: Callable[[], T | None], limit: int = MAX_ATTEMPTS, error: Callable[[], Exception] = stuck_source
) -> T:
    """Repeat an attempt that returns None when it is rejected."""
    for _ in range(limit):
        if (result := attempt()) is not None:
            return result
    raise error()


def count_zeros(stream: Stream) -> int:
    """The number of zero bits before the first one: k with chance 2**-(k + 1)."""
    x = Prefix().extend(stream)
    return refine_until(lambda: x.places - x.digits.bit_length() if x.digits else None, [x], stream)
