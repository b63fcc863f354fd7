"""A density as a lowered graph, and its exact range on an interval."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import precision_for
from exactrand._arithmetic.exact.rationals import length_of
from exactrand._language.graph import Node, Rewriter, as_node
from exactrand._language.lowering import checked_order, lowering
from exactrand._language.ranges import ranges_of

X = Node("x")


def trace(pdf: Callable[[Any], Any]) -> Node:
    return as_node(pdf(X))


def _freely(node: Node) -> Node:
    return Node("multiply_freely", *node.operands) if node.operation == "multiply" else node


class Curve:
    """In a density 0 times inf is 0, so that a truth may switch off a term that is infinite."""

    def __init__(self, written: Node) -> None:
        self.root = Rewriter(_freely)(lowering()(written))
        self.nodes = checked_order([self.root])

    def range_over(self, low: Fraction, high: Fraction, factor: Fraction, exponent: int = 0) -> Range:
        """Of the function times factor * 2**exponent. The precision grows with the length of the ends."""
        bits = precision_for(max(length_of(low), length_of(high)))
        found = ranges_of(self.nodes, bits, given={X: Range(*interval.span(low, high, bits)[:2])})[self.root]
        power = arb((1, exponent))
        scale = interval.multiply(interval.of(factor, bits), Range(power, power), bits)
        return interval.multiply_freely(found, scale, bits)
