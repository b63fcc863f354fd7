"""The definition of a draw from a count law, in exact arithmetic. count_law.pxd makes the plan."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import prod
from typing import Any, NamedTuple

from exactrand._arithmetic.exact.prefix import Prefix, count_zeros, refine_until, until_accepted
from exactrand._source.words import Stream
from exactrand._engines.counts.table import describe

Plan = tuple[int, int, tuple[int, int, int] | None]  # origin, direction, (staircase, centre, width)
Number = float | int | Fraction
_TAIL = 255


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
            top, bottom = self.z.numerator, self.z.denominator * prod(start + k for start in self.below)
            for numerator, denominator, step in above:
                top, bottom = top * (numerator + step * k * denominator), bottom * denominator
            yield top, bottom

    def later_ratios(self, top: int, bottom: int) -> tuple[int, int]:
        """A bound on a ratio and all that follow it: they fall, or else they rise towards z."""
        rising = self.above and self.above[0][1] > 0 and self.above[0][0] < 1
        return self.z.as_integer_ratio() if rising else (top, bottom)


def poisson(stream: Stream, plan: Plan, rate: Number) -> int:
    return _draw(stream, plan, Law(Fraction(rate)))


def binomial(stream: Stream, plan: Plan, n: int, p: Number) -> int:
    p = Fraction(p) if plan[1] > 0 else 1 - Fraction(p)
    return _draw(stream, plan, Law(p / (1 - p), ((n, -1),), top=n))


def negative_binomial(stream: Stream, plan: Plan, n: Number, p: Number) -> int:
    return _draw(stream, plan, Law(1 - Fraction(p), ((Fraction(n), 1),)))


def hypergeometric(stream: Stream, plan: Plan, good: int, bad: int, drawn: int) -> int:
    rare, n = min(good, bad), min(drawn, good + bad - drawn)
    law = Law(Fraction(1), ((rare, -1), (n, -1)), (1, good + bad - rare - n + 1), min(rare, n))
    return _draw(stream, plan, law)


def _draw(stream: Stream, plan: Plan, law: Law) -> int:
    origin, direction, stairs = plan
    if stairs is not None:
        return origin + direction * until_accepted(lambda: _propose(stream, law, *stairs))
    uniform = Prefix().extend(stream)
    return origin + direction * refine_until(lambda: _invert(law, uniform), [uniform], stream)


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


def _propose(stream: Stream, law: Law, staircase: int, centre: int, width: int) -> int | None:
    """A point under the staircase, kept if it is under the law too."""
    peak, units, columns = describe(staircase)
    word, (place, remainder) = stream.word(), divmod(stream.word() * width, 1 << 64)
    threshold, alias = columns[word >> 56]
    step = word >> 56 if word >> 33 & 0x7FFFFF < threshold else alias
    if step > _TAIL or remainder < (1 << 64) % width:
        return None
    height = Fraction(units[step], peak)
    if step == _TAIL:  # flights of 16 steps, each half as high as the last
        flight = count_zeros(stream)
        step, height = step + 16 * flight + (stream.word() >> 60), height / (32 << flight)
    offset = step * width + place
    k = centre + (~offset if word >> 32 & 1 else offset)
    if k < 0 or (law.top is not None and k > law.top):
        return None
    uniform = Prefix(word & 0xFFFFFFFF, 32)
    return k if refine_until(lambda: _is_under(law, centre, k, height, uniform), [uniform], stream) else None


def _is_under(law: Law, centre: int, k: int, height: Fraction, uniform: Prefix) -> bool | None:
    """Whether uniform * height < P(k) / P(centre), a product that gamma functions give in a few terms."""
    from exactrand._arithmetic.exact.arb import enclose
    from exactrand._arithmetic.exact.interval import apply, is_positive, of_prefix, rational

    bits = 768 + 2 * uniform.places
    terms: list[tuple[int, str, Any]] = [(k - centre, "log", law.z), (-1, "log", height)]
    for sign, start, step in [(1, *factor) for factor in law.above] + [(-1, x, 1) for x in law.below]:
        for end, side in (k, 1), (centre, -1):
            terms.append((sign * step * side, "lgamma", start + end if step > 0 else start + 1 - end))
    low = high = rational(0)
    for weight, function, x in terms:
        ends = [weight * end for end in enclose(function, rational(x), bits)]
        low, high = low + min(ends), high + max(ends)
    return is_positive(apply("subtract", [apply("exp", [(low, high)], bits), of_prefix(uniform)], bits))
