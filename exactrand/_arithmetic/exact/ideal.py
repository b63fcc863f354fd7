"""A real that is a function of some partly known ones, and decisions about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import Prefix
from exactrand._arithmetic.exact.rationals import Exact, length_of
from exactrand._source.words import Stream, stuck_source

T = TypeVar("T")

# No ball tells apart reals that are within 2**-480 of each other, relatively. So whatever a filter decides on the
# digits in hand, a range at this precision decides too.
LEAST_BITS = 640

SINGLE_WORDS = 8  # rounds that add one word to each real; later ones double the words so far
MOST_WORDS = 256  # that a decision adds to each, beside those that long parameters call for
_LENGTH_FOR_A_WORD = 16


class UndefinedError(Exception):
    """A real is undefined, whatever digits may follow."""


class UnsettledError(RuntimeError):
    """A decision is still open at the limit of digits. In a law of our own, only the source can be to blame."""


@dataclass(frozen=True)
class Ideal:
    """`enclose(bits)` is its range, given the digits that the `reals` have. `length` is its longest exact input's.

    `enclose_sharply` is a slower way to a range, which may be a single number where the first is not.
    """

    enclose: Callable[[int], Range]
    reals: Sequence[Prefix] = ()
    length: int = 0
    enclose_sharply: Callable[[int], Range] | None = None

    @classmethod
    def of(cls, x: Exact | Prefix) -> "Ideal":
        if isinstance(x, Prefix):
            return cls(lambda bits: interval.of_prefix(x), [x])
        return cls(partial(interval.of, x), (), length_of(x))

    def then(self, function: Callable[[Range, int], Range], *more: Prefix) -> "Ideal":
        """A function of its range and the bits, which may depend on more reals."""
        return Ideal(lambda bits: function(self.enclose(bits), bits), [*self.reals, *more], self.length)

    def precision(self, added_words: int = 0) -> int:
        """It grows with the words that are added even where there is no real to take them."""
        return LEAST_BITS + self.length + max((x.places for x in self.reals), default=0) + 64 * added_words

    def decide(self, read: Callable[[Range], T | None], stream: Stream | None, first_words: int = 0) -> T:
        """Add words to each real in turn, until `read` makes something of the range.

        If the digits in hand do not suffice, the first round adds `first_words` more than it would.
        """
        added = 0
        while True:
            found = self.enclose(self.precision(added))
            if found.domain == Domain.OUTSIDE:
                raise UndefinedError
            if (decision := read(found)) is not None:
                return decision
            past_first = max(added - first_words, 0)
            is_worth_more = added == 0 or past_first >= SINGLE_WORDS
            if is_worth_more and self.enclose_sharply is not None:
                sharp = self.enclose_sharply(self.precision(added))
                if sharp.ratio is not None and (decision := read(sharp)) is not None:
                    return decision
            if past_first >= MOST_WORDS + self.length // _LENGTH_FOR_A_WORD:
                raise UnsettledError(*stuck_source().args)
            words = first_words + 1 if added == 0 else 1 if past_first < SINGLE_WORDS else past_first
            for real in self.reals:
                assert stream is not None
                real.extend(stream, words)
            added += words
