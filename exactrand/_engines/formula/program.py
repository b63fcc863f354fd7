"""A traced formula in order of evaluation."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._language.forms import where
from exactrand._language.graph import Node, Rewriter
from exactrand._language.lowering import as_test, checked_order
from exactrand._language.products import regrouped

_MOST_LINE_DEPTH = 8
_MOST_COEFFICIENT = 2**32


class Event(NamedTuple):
    """A draw, or a condition, as it was written."""

    node: Node
    is_draw: bool


class Root(NamedTuple):
    """A node as it was written, once lowered, and once regrouped too. The tiers work out the last."""

    written: Node
    plain: Node
    lowered: Node


@dataclass
class Stage:
    """Some draws, and then some conditions, each of which is a real that is positive where it holds.

    If it `is_gated`, its first draw is made by itself, or depends on earlier ones. So the conditions before it
    come first.
    """

    is_gated: bool
    draws: list[Root] = field(default_factory=list)
    conditions: list[Root] = field(default_factory=list)


def _test_of(condition: Node, lower: Rewriter) -> Node:
    truth = lower(where(condition, 1, 0))
    test, holds_if_positive = as_test(truth)
    return test if holds_if_positive else truth


class Program:
    """An attempt runs the stages in order, and is dropped at the first condition that fails.

    One that `is_atomless` promises that a result whose own parameters are finite is either plainly one number, or has
    no value with a chance of its own.
    """

    def __init__(
        self, events: Sequence[Event], results: Sequence[Node], lower: Rewriter, is_atomless: bool = False
    ) -> None:
        self.is_atomless = is_atomless
        lowered = [lower(node) if is_draw else _test_of(node, lower) for node, is_draw in events]
        better, self.may_undefine = regrouped([*lowered, *map(lower, results)], lower)
        self.stages = [Stage(is_gated=False)]
        for (node, is_draw), plain in zip(events, lowered, strict=True):
            if is_draw and (node.leaf.variate.is_gated or any(x.is_random for x in node.operands)):
                self.stages.append(Stage(is_gated=True))
            (self.stages[-1].draws if is_draw else self.stages[-1].conditions).append(Root(node, plain, better[plain]))
        self.results = [Root(node, lower(node), better[lower(node)]) for node in results]
        self.draws = [draw.lowered for stage in self.stages for draw in stage.draws]
        self.conditions = [condition.lowered for stage in self.stages for condition in stage.conditions]
        checked_order([*self.draws, *self.conditions, *(root.lowered for root in self.results)])


def as_line(node: Node, depth: int = _MOST_LINE_DEPTH) -> tuple[int, Fraction, Fraction] | None:
    """The place of a parameter, a slope and an intercept, if a lowered node is such a line and those are doubles."""
    if node.operation == "parameter":
        return node.leaf.place, Fraction(1), Fraction(0)
    if node.operation not in ("add", "subtract", "multiply", "divide") or depth == 0:
        return None
    left, right = node.operands
    constant, other = (right, left) if left.value is None else (left, right)
    if not isinstance(constant.value, (int, Fraction)) or (line := as_line(other, depth - 1)) is None:
        return None
    place, slope, intercept = line
    if node.operation == "add":
        intercept += constant.value
    elif node.operation == "subtract" and constant is left:
        slope, intercept = -slope, constant.value - intercept
    elif node.operation == "multiply" or (node.operation == "divide" and constant is right and constant.value):
        factor = constant.value if node.operation == "multiply" else 1 / Fraction(constant.value)
        slope, intercept = slope * factor, intercept * factor
    else:
        return None
    is_plain = all(approximate(x)[1] == 0 and abs(x) < _MOST_COEFFICIENT for x in (slope, intercept))
    is_plain &= abs(slope) * _MOST_COEFFICIENT > 1  # so a parameter that is past the doubles gives a vast shape
    return (place, slope, intercept) if is_plain else None
