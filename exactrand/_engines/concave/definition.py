"""A point is drawn evenly under the blocks of an envelope, and its t is kept if it lies under the density too.

    the first word      | the side 16 | the first digits of the height 48 |
    the block           on a side that has a tail: the number of zero bits before a one
    two words           the place of t in its block, counted away from the mode

While the point is in doubt, its place, its height and the operands each get a word. Parameters for which there is no
envelope in any variable take the draw of their table.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.ideal import LEAST_BITS, Ideal
from exactrand._arithmetic.exact.interval import ENDLESS, MINUS_ENDLESS, Range
from exactrand._arithmetic.exact.prefix import Prefix, count_zeros, until_accepted
from exactrand._arithmetic.exact.rationals import Exact, approximate, as_fraction, length_of
from exactrand._arithmetic.exact.rounding import FLOAT64
from exactrand._engines.concave.envelope import SHARES, envelope_of
from exactrand._engines.concave.family import Family, Shape
from exactrand._engines.density import definition as tabled
from exactrand._engines.density.curve import UNSIGNED_X, X
from exactrand._language.ranges import ranges_of
from exactrand._source.words import Stream, stuck_source

HEIGHT_BITS = 48
MOST_ATTEMPTS = 1 << 17  # over 1 in 150 is kept, so all of them fail with a chance under 2**-1200

_MOST_REPEATS = 32  # of a first word among those, which is as unlikely, and shows a stuck source far sooner
_OUTSIDE = interval.of(-1, LEAST_BITS)
_OPEN = Range(MINUS_ENDLESS, ENDLESS, Domain.DOUBTFUL)


def _value_of(parameter: Ideal) -> Exact:
    found = parameter.enclose(LEAST_BITS)
    return float(found.low) if found.ratio is None else as_fraction(found.ratio)


def _as_doubles(family: Family, operands: Sequence[Ideal], stream: Stream) -> tuple[list[float], int]:
    """The nearest to each, and a bit for each that may not be it."""
    doubles, inexact = [], 0
    for place, (node, operand) in enumerate(zip(family.operands, operands, strict=True)):
        if node.is_random:
            nearest = operand.decide(partial(interval.as_float, to=FLOAT64), stream)
            is_exact = node.leaf.is_whole and abs(nearest) < 2**52
        else:
            nearest, rest = approximate(_value_of(operand))
            is_exact = rest == 0
        doubles.append(nearest)
        inexact |= (not is_exact) << place
    return doubles, inexact


def _margin(shape: Shape, given: dict[Any, Ideal], top: float, t: Ideal, level: Ideal, bits: int) -> Range:
    """By how much the density over exp(top) is above the level. Outside the support that is negative."""
    known = {leaf: operand.enclose(bits) for leaf, operand in given.items()}
    known[X] = known[UNSIGNED_X] = place = t.enclose(bits)
    found = ranges_of(shape.nodes, bits, given=known)
    low, high, log = found[shape.roots.low], found[shape.roots.high], found[shape.roots.log]
    if place.high < low.low or place.low > high.high:
        return _OUTSIDE
    if place.low < low.high or place.high > high.low:
        return _OPEN
    density = interval.exp(interval.subtract(log, interval.of(top, bits), bits), bits)
    return interval.subtract(density, level.enclose(bits), bits)


def _attempt(
    family: Family,
    shape: Shape,
    envelope: dict[str, Any],
    operands: Sequence[Ideal],
    stream: Stream,
    seen: Counter[int],
) -> Ideal | None:
    seen[word := stream.word()] += 1
    if seen[word] > _MOST_REPEATS:
        raise stuck_source()
    is_right = word * SHARES >> 64 < envelope["right"]["share"]
    side, height = envelope["right" if is_right else "left"], Prefix(word % 2**HEIGHT_BITS, HEIGHT_BITS)
    block = count_zeros(stream) if side["has_tail"] else 0
    place = Prefix().extend(stream, 2)
    mode, width = Fraction(envelope["mode"]), Fraction(side["width"])

    if family.is_whole:
        steps = tabled.BoxPoint(block * width, (block + 1) * width, place).whole(stream)
        t = Ideal.of(mode + steps if is_right else mode - 1 - steps)
    else:
        step = width if is_right else -width

        def enclose(bits: int) -> Range:
            least, most = sorted(mode + step * (block + u) for u in place.bounds())
            return interval.span(least, most, bits)

        t = Ideal(enclose, [place], length_of(mode) + length_of(width))

    lift = Fraction(envelope["lift"]) * side["share"] / (width * (1 + side["has_tail"]) * 2**block)
    if height.bounds()[0] * lift > 1:  # which is over the top
        return None
    level = Ideal.of(height).then(lambda h, bits: interval.multiply(h, interval.of(lift, bits), bits))
    given = dict(zip(family.leaves, operands, strict=True))
    reals = {id(real): real for ideal in (t, level, *operands) for real in ideal.reals}
    length = max(ideal.length for ideal in (t, *operands))
    margin = Ideal(partial(_margin, shape, given, envelope["top"], t, level), [*reals.values()], length)
    return t if margin.decide(interval.is_positive, stream) else None


def variate(family: Family, shapes: Sequence[Shape], stream: Stream, operands: Sequence[Ideal]) -> tuple[Ideal, int]:
    """t, and the place of its variable among the shapes."""
    doubles, inexact = _as_doubles(family, operands, stream)
    for place, shape in enumerate(shapes):
        if (envelope := envelope_of(shape.ranges, doubles, inexact, family.is_whole)) is not None:
            return until_accepted(
                partial(_attempt, family, shape, envelope, operands, stream, Counter()), MOST_ATTEMPTS
            ), place
    if any(node.is_random for node in family.operands):
        raise ValueError(
            f"a {family.name} that depends on an earlier draw must be integrable, and log-concave in x, log x or logit "
            "x. That could not be shown for one of those draws. Write a random location or scale outside the density"
        )
    return tabled.variate(family.table([*map(_value_of, operands)]).table, stream), 0
