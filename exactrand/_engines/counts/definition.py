"""The definition of a draw from a count law, in exact arithmetic. plan.pxd makes the plan.

An inverted law reads one word, as a uniform. An attempt under a staircase reads two:

    the first     | column 8 | unit 23 | side 1 | uniform 32 |
    the second    the place within the step
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import count
from typing import Any, NamedTuple, TypeVar

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import enclose
from exactrand._arithmetic.exact.prefix import Bounds, Prefix, count_zeros, precision_for, refine_until, until_accepted
from exactrand._arithmetic.exact.rationals import rational
from exactrand._engines.counts.table import describe
from exactrand._source.words import Stream

T = TypeVar("T")
Plan = tuple[int, int, tuple[int, int, int] | None]  # origin, direction, (staircase, centre, width)
ExactNumber = float | int | Fraction
_TAIL = 255  # the outcome past the last step
_FLIGHT = 16  # steps of the tail that share a height
_UNIT_BITS = 23
_UNIFORM_BITS = 32
_staircase = cache(describe)


class Law(NamedTuple):
    """P(k + 1) / P(k) is z times the factors (start + step k) `above`, over the factors (start + k) `below`."""

    z: Fraction
    above: tuple[tuple[Fraction | int, int], ...] = ()
    below: tuple[int, ...] = (1,)
    top: int | None = None

    def ratios(self) -> Iterator[tuple[int, int]]:
        """For k = 0, 1, ..., a numerator and a denominator."""
        above = [(*start.as_integer_ratio(), step) for start, step in self.above]
        for k in count():
            top, bottom = self.z.numerator, self.z.denominator * math.prod(start + k for start in self.below)
            for numerator, denominator, step in above:
                top, bottom = top * (numerator + step * k * denominator), bottom * denominator
            yield top, bottom

    def later_ratios(self, top: int, bottom: int) -> tuple[int, int]:
        """A bound on a ratio and all that follow it: they fall, or else they rise towards z."""
        rising = self.above and self.above[0][1] > 0 and self.above[0][0] < 1
        return self.z.as_integer_ratio() if rising else (top, bottom)


# From a precision: the law, or two laws whose z lie on either side of an irrational one.
Laws = Callable[[int], list[Law]]


def poisson_law(rate: ExactNumber) -> Law:
    return Law(Fraction(rate))


def negative_binomial_law(n: ExactNumber, p: ExactNumber) -> Law:
    return Law(1 - Fraction(p), ((Fraction(n), 1),))


def poisson(stream: Stream, plan: Plan, rate: ExactNumber) -> int:
    return draw(stream, plan, lambda _: [poisson_law(rate)])


def binomial(stream: Stream, plan: Plan, n: int, p: ExactNumber) -> int:
    success, failure = Fraction(p), 1 - Fraction(p)
    return weighted_binomial(stream, plan, n, lambda _: (success, success), lambda _: (failure, failure))


def weighted_binomial(stream: Stream, plan: Plan, n: int, success: Bounds, failure: Bounds) -> int:
    """The chances of a trial are in proportion to two weights."""
    rarer, commoner = (success, failure) if plan[1] > 0 else (failure, success)

    @cache
    def laws(bits: int) -> list[Law]:
        above, below = rarer(bits), commoner(bits)
        return [Law(z, ((n, -1),), top=n) for z in {above[0] / below[1], above[1] / below[0]}]

    return draw(stream, plan, laws)


def negative_binomial(stream: Stream, plan: Plan, n: ExactNumber, p: ExactNumber) -> int:
    return draw(stream, plan, lambda _: [negative_binomial_law(n, p)])


def hypergeometric(stream: Stream, plan: Plan, good: int, bad: int, drawn: int) -> int:
    rare, n = min(good, bad), min(drawn, good + bad - drawn)
    law = Law(Fraction(1), ((rare, -1), (n, -1)), (1, good + bad - rare - n + 1), min(rare, n))
    return draw(stream, plan, lambda _: [law])


def _decide(decision: Callable[[Law], T | None], laws: Laws, uniform: Prefix, stream: Stream) -> T:
    """Each decision is monotone in z. So where the laws on either side agree, the true one does too."""

    def agreed() -> T | None:
        first, *others = map(decision, laws(precision_for(uniform.places)))
        return first if all(other == first for other in others) else None

    return refine_until(agreed, [uniform], stream)


def draw(stream: Stream, plan: Plan, laws: Laws) -> int:
    origin, direction, stairs = plan
    if stairs is not None:
        return origin + direction * until_accepted(lambda: _propose(stream, laws, *stairs))
    uniform = Prefix().extend(stream)
    return origin + direction * _decide(lambda law: _invert(law, uniform), laws, uniform, stream)


def _invert(law: Law, uniform: Prefix) -> int | None:
    """Bound the partial sums of P(k) / P(0) in fixed point, until what is left is far below the last digit."""
    places = uniform.places
    low = high = 1 << (places + 128)
    lows, highs = [low], [high]
    for top, bottom in law.ratios():
        most, under = law.later_ratios(top, bottom)
        if most < under and (rest := -(-high * most // (under - most))) <= lows[-1] >> (places + 64):
            break
        low, high = low * top // bottom, -(-high * top // bottom)
        lows.append(lows[-1] + low)
        highs.append(highs[-1] + high)
    k = bisect_left(lows, -(-(uniform.digits + 1) * (highs[-1] + rest) >> places))
    if k == len(lows):
        if rest:
            return None
        k -= 1
    return k if k == 0 or highs[k - 1] << places <= uniform.digits * lows[-1] else None


def _propose(stream: Stream, laws: Laws, staircase: int, centre: int, width: int) -> int | None:
    """A point under the staircase, kept if it is under the law too."""
    peak, units, columns = _staircase(staircase)
    fields, digits = divmod(stream.word(), 1 << _UNIFORM_BITS)
    fields, on_left = divmod(fields, 2)
    column, unit = divmod(fields, 1 << _UNIT_BITS)
    spot = Prefix().extend(stream)
    while width >> spot.places:  # only a law that is far beyond int64 has steps so wide
        spot.extend(stream)
    place, remainder = divmod(spot.digits * width, 1 << spot.places)
    threshold, alias = columns[column]
    step = column if unit < threshold else alias
    if step > _TAIL or remainder < (1 << spot.places) % width:
        return None
    height = Fraction(units[step], peak)
    if step == _TAIL:  # each flight is half as high as the last
        flight = count_zeros(stream)
        step += _FLIGHT * flight + (stream.word() * _FLIGHT >> 64)
        height /= 2 * _FLIGHT << flight
    offset = step * width + place
    k = centre + (-1 - offset if on_left else offset)
    top = laws(precision_for(_UNIFORM_BITS))[0].top
    if k < 0 or (top is not None and k > top):
        return None
    uniform = Prefix(digits, _UNIFORM_BITS)
    return k if _decide(lambda law: _is_under(law, centre, k, height, uniform), laws, uniform, stream) else None


def _is_under(law: Law, centre: int, k: int, height: Fraction, uniform: Prefix) -> bool | None:
    """Whether uniform * height < P(k) / P(centre), a product that gamma functions give in a few terms."""
    sizes = [centre, *(math.ceil(start) for start, _ in law.above)]
    bits = 768 + 2 * uniform.places + max(sizes).bit_length()
    terms: list[tuple[int, str, Any]] = [(k - centre, "log", law.z), (-1, "log", height)]
    for sign, start, step in [(1, *factor) for factor in law.above] + [(-1, x, 1) for x in law.below]:
        for end, side in (k, 1), (centre, -1):
            terms.append((sign * step * side, "lgamma", start + end if step > 0 else start + 1 - end))
    low = high = rational(0)
    for weight, function, x in terms:
        ends = [weight * end for end in enclose(function, rational(x), bits)]
        low, high = low + min(ends), high + max(ends)
    chance = interval.exp(interval.span(low, high, bits), bits)
    return interval.is_positive(interval.subtract(chance, interval.of_prefix(uniform), bits))
