"""The definition of a Poisson or binomial count whose parameter is an ideal real.

The parameter lies between the two neighbours of its nearest double. A count is drawn at the lower one, and topped
up. Think of each event as having a uniform mark. The events whose marks fall between the neighbours are nearly
always none. Each of them counts if its mark is under the parameter, and so they are a binomial count in their turn.

Nearly every such count reads LEAST_WORDS, so that a filter knows where the next sample starts. For that, the first
draw skips those of its words that it does not need, and a top-up is drawn even of no trials.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.rounding import FLOAT64
from exactrand._engines.counts import definition, unbounded
from exactrand._engines.counts.filter import Binomial, Poisson
from exactrand._source.words import Stream

LEAST_WORDS = 5  # two attempts under a staircase, and a top-up
MAX_RATE = 1e300
MAX_TRIALS = 2**63 - 1
_MOST_PLANNED = 2.0**62  # of a rate that the compiled plans take

_POISSON, _BINOMIAL = Poisson(), Binomial()


def _neighbours(x: Ideal, most: float, stream: Stream) -> tuple[float, float]:
    nearest = x.decide(partial(interval.as_float, to=FLOAT64), stream)
    return max(math.nextafter(nearest, -math.inf), 0.0), min(math.nextafter(nearest, math.inf), most)


def _past(x: Ideal, low: float, width: float) -> Ideal:
    """(x - low) / width."""

    def enclose(found: Range, bits: int) -> Range:
        return interval.divide(interval.subtract(found, interval.of(low, bits), bits), interval.of(width, bits), bits)

    return Ideal(x.then(enclose).enclose, x.reals, x.length + FLOAT64.precision)


class _Counted:
    """A stream that counts its words."""

    def __init__(self, stream: Stream) -> None:
        self.stream, self.count = stream, 0

    def word(self) -> int:
        self.count += 1
        return self.stream.word()


def _padded(draw: Callable[[Any], int], stream: Stream) -> int:
    count = draw(counted := _Counted(stream))
    while counted.count < LEAST_WORDS - 1:
        counted.word()
    return count


def _plain_poisson(rate: float, stream: Stream) -> int:
    plan = _POISSON.plan([rate]) if rate <= _MOST_PLANNED else unbounded.plan_for(definition.poisson_law(rate))
    return definition.poisson(stream, plan, rate)


def _plain_binomial(n: int, p: float | Fraction, stream: Stream) -> int:
    return definition.binomial(stream, _BINOMIAL.plan([n, p]), n, p)


def poisson(stream: Stream, rate: Ideal) -> int:
    """Where the neighbours are over 1 apart, the top-up is a Poisson count at what is left of the rate."""
    low, high = _neighbours(rate, math.inf, stream)
    if low >= MAX_RATE:
        raise OverflowError(f"the rate of draw.poisson is limited to {MAX_RATE}, got about {high:.3g}")
    count = _padded(partial(_plain_poisson, low), stream)
    if high - low > 1:
        return count + poisson(stream, _past(rate, low, 1))
    events = _plain_poisson(high - low, stream)
    return count + (_thinned(events, _past(rate, low, high - low), stream) if events else 0)


def _thinned(n: int, p: Ideal, stream: Stream) -> int:
    count = 0
    while True:
        low, high = _neighbours(p, 1.0, stream)
        successes = _padded(partial(_plain_binomial, n, low), stream)
        count += successes
        between = (Fraction(high) - Fraction(low)) / (1 - Fraction(low))
        n = _plain_binomial(n - successes, between, stream)
        if n == 0:
            return count
        p = _past(p, low, high - low)


def binomial(stream: Stream, n: Ideal, p: Ideal) -> int:
    trials = n.decide(partial(interval.as_integer, limit=MAX_TRIALS + 1), stream)
    if trials > MAX_TRIALS:
        raise OverflowError(f"the n of draw.binomial is limited to {MAX_TRIALS}, got more")
    return _thinned(trials, p, stream)
