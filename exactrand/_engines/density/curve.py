"""A density as a lowered graph, and its range on an interval."""

import math
from fractions import Fraction
from functools import cached_property
from numbers import Rational

from flint import arb

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import ENDLESS, MINUS_ENDLESS, Range
from exactrand._arithmetic.exact.prefix import precision_for
from exactrand._arithmetic.exact.rationals import Exact, length_of
from exactrand._engines.density.ranges import Ranges
from exactrand._language.calculus.derivatives import slope_of
from exactrand._language.calculus.expansions import BITS
from exactrand._language.calculus.identities import (
    density_lowering,
    has_several_gammas,
    lowered_density,
    multiplied_freely,
    with_gammas_paired,
)
from exactrand._language.calculus.logarithms import ONE, log_size, summands_of
from exactrand._language.graph import Node, Rewriter, doubles_in, in_order, replaced
from exactrand._language.lowering import checked_order
from exactrand._language.ranges import ranges_of
from exactrand._language.sharpening import chosen_operand

X, UNSIGNED_X = Node("x"), Node("x", leaf=True)

# The roots of a curve's `ranges`.
VALUE = 0
LOG = 1
LOG_SLOPE = 2

Support = tuple[Exact, Exact]

_COSTLY = 1000  # operations, from which a curve is worked out as seldom as it can be
_SUPPORT_BITS = 128
_SUMS = ("add", "subtract", "excess")


def is_finite(end: Exact) -> bool:
    return -math.inf < end < math.inf


def _settled(root: Node, x: Node, support: Support, lower: Rewriter) -> Node:
    """With each choice made that goes one way on all of the support."""
    nodes = in_order([root])
    given = {node: Range(MINUS_ENDLESS, ENDLESS) for node in nodes if node.operation == "total"}
    ranges = ranges_of(nodes, _SUPPORT_BITS, given={**given, x: interval.span(*support, _SUPPORT_BITS)})
    known: dict[Node, Node] = {}
    for node in nodes:
        chosen = None if node.is_term else chosen_operand(node, ranges) if node.operation != "total" else None
        operands = [known[x] for x in node.operands]
        known[node] = lower(node.on(*operands)) if chosen is None else operands[chosen]
    return known[root]


class Curve:
    """If it `is_whole`, the function is a mass function. That is a density too, with the value at floor(x)."""

    def __init__(self, written: Node, support: Support, is_whole: bool = False) -> None:
        self.is_whole, self.name = is_whole, "pmf" if is_whole else "pdf"
        self.x = UNSIGNED_X if support[0] >= 0 else X
        lower = density_lowering()
        root = lowered_density(replaced(written, {X: self.x}), lower)
        checked_order([root])
        if has_several_gammas(root):
            root = with_gammas_paired(_settled(root, self.x, support, lower), lower)
        self.root = multiplied_freely(root)
        self.nodes = in_order([self.root])
        log = log_size(root, lower)
        self.ranges = Ranges([self.root, log, slope_of(log, lower)])
        self.is_costly = self.ranges.cost > _COSTLY
        self.knots = sum(len(doubles_in(node.leaf)) // 2 for node in self.nodes if node.operation == "interp")

    @cached_property
    def fixed(self) -> dict[Node, Range]:
        """The ranges of the steps that are free of x."""
        return ranges_of([node for node in self.nodes if not node.has_x], BITS)

    def zeros_between(self, low: Fraction, high: Fraction) -> list[Fraction]:
        """Of the steps that are lines in x. A pole that is no float is at one of these."""
        lower, zeros = density_lowering(), set()
        for node in [node for node in self.nodes if node.has_x and not node.is_term and node.operation in _SUMS]:
            summands = summands_of(Node("subtract", *node.operands) if node.operation == "excess" else node, lower)
            values = [summands[term].value if term in summands else None for term in (ONE, self.x)]
            if len(summands) == 2 and all(isinstance(value, Rational) for value in values):
                zeros.add(-Fraction(values[0]) / values[1])  # type: ignore[arg-type, operator]
        return sorted(zero for zero in zeros if low < zero < high)

    def range_at(self, x: Range, bits: int) -> Range:
        return ranges_of(self.nodes, bits, given={self.x: interval.floor(x, bits) if self.is_whole else x})[self.root]

    def ends(self, low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
        """For a mass function, the first and the last whole number of an interval that is open above."""
        return (Fraction(low // 1), Fraction(max(-(-high // 1) - 1, low // 1))) if self.is_whole else (low, high)

    def range_over(self, low: Fraction, high: Fraction, factor: Fraction = Fraction(1), exponent: int = 0) -> Range:
        """Of the function times factor * 2**exponent. The precision grows with the length of the ends."""
        bits = precision_for(max(length_of(low), length_of(high)))
        x = interval.span(*self.ends(low, high), bits)
        return _scaled(self.range_at(x if self.is_whole else Range(x.low, x.high), bits), factor, exponent, bits)

    def rough_range_over(self, low: Fraction, high: Fraction, factor: Fraction, exponent: int = 0) -> Range | None:
        """The same in far numbers, for a costly curve that those show to be a density there."""
        if not self.is_costly:
            return None
        found = self.ranges.between(*self.ends(low, high), VALUE)
        return _scaled(found, factor, exponent, BITS) if found.domain == Domain.INSIDE and found.low >= 0 else None


def _scaled(found: Range, factor: Fraction, exponent: int, bits: int) -> Range:
    power = arb((1, exponent))
    return interval.multiply_freely(
        found, interval.multiply(interval.of(factor, bits), Range(power, power), bits), bits
    )
