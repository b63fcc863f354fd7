"""From the operations that a user wrote to primitives, and on to those that a filter has kernels for.

No rewriting changes a value. One may give a value where there was none: x - x is 0 even where x is undefined.
"""

import math
from collections.abc import Callable, Container, Sequence
from typing import Any

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.ideal import LEAST_BITS
from exactrand._arithmetic.exact.rationals import as_fraction
from exactrand._language.graph import MAX_CONSTANT_BITS, OPERATIONS, Node, Rewriter, Source, as_node, in_order
from exactrand._language.ranges import ranges_of
from exactrand._language.symbols import MAX_STEPS, LimitError

_FOLDING_BITS = 64  # only exact results are kept
_NEAR_BITS = 200
_NEAR_REACH = 4096  # as a power of two


def _plain_constant(ratio: object) -> Node:
    """Once lowered, 1, 1.0 and True are one node."""
    value = as_fraction(ratio)
    return as_node(value.numerator if value.denominator == 1 else value)


def _folded(node: Node) -> Node | None:
    """The constant that a constant is, or that a primitive on constants is, if that is a rational or infinite."""
    if node.operation != "constant" and (
        node.operation not in OPERATIONS
        or OPERATIONS[node.operation].enclosure is None
        or any(x.value is None for x in node.operands)
    ):
        return None
    found = ranges_of([*node.operands, node], _FOLDING_BITS)[node]
    if found.domain != Domain.INSIDE:
        return None
    if found.is_infinite:
        return as_node(math.inf if found.low > 0 else -math.inf)
    is_short = found.ratio is not None and found.ratio.height_bits() <= MAX_CONSTANT_BITS
    return _plain_constant(found.ratio) if is_short else None


def lowering(first_form: Callable[[Node], Any] | None = None) -> Rewriter:
    """It gives the same value in primitives. What it remembers makes later graphs that share steps quicker.

    `first_form` is tried on each node before the form in the table.
    """

    def rule(node: Node) -> Node:
        result = _folded(node)
        if result is None:
            form = OPERATIONS[node.operation].form if node.operation in OPERATIONS else None
            better = None if first_form is None else first_form(node)
            better = form(*node.operands) if better is None and form is not None else better
            result = node if better is None else lower(as_node(better))
        lower.known[result] = result
        return result

    lower = Rewriter(rule)
    return lower


def checked_order(roots: Sequence[Node]) -> list[Node]:
    nodes = in_order(roots)
    if len(nodes) > MAX_STEPS:
        raise LimitError(f"a traced function is limited to {MAX_STEPS} operations, got {len(nodes)}")
    return nodes


def as_test(condition: Node) -> tuple[Node, bool]:
    """For a lowered condition: a real that is positive just where the condition has the truth given with it."""
    if condition.operation == "branch":
        test, *truths = condition.operands
        if {truth.value for truth in truths} == {0, 1}:
            return test, truths[0].value == 1
    return condition, True


def near(node: Node) -> Node | None:
    """An irrational constant as a leaf, if it is neither too far from 1 nor a sum that cancels."""
    found = ranges_of(in_order([node]), LEAST_BITS)[node]
    if found.domain != Domain.INSIDE or found.low <= 0 <= found.high:
        return None
    low, high = (interval.clamped(end, MAX_CONSTANT_BITS) for end in found[:2])
    is_moderate = abs(low) < 2**_NEAR_REACH and abs(low) * 2**_NEAR_REACH > 1
    is_narrow = (high - low) * 2**_NEAR_BITS <= abs(low)
    return Node("near", leaf=as_fraction(low)) if is_moderate and is_narrow else None


def for_filter(roots: Sequence[Node], kernels: Container[str]) -> list[Node]:
    """Lowered graphs with their constants worked out, and with finite forms for primitives that lack a kernel."""

    def rule(node: Node) -> Node:
        entry = OPERATIONS.get(node.operation)
        if entry is None or entry.finite_form is None or node.operation in kernels:
            return node
        return rewrite(entry.finite_form(*node.operands))

    rewrite = Rewriter(rule)
    nodes = in_order([*roots, Node("pi")])
    used = {*roots, Node("pi"), *(x for node in nodes if node.source > Source.CONSTANTS for x in node.operands)}
    for node in nodes:
        is_worked_out = node.source == Source.CONSTANTS and node.operation in OPERATIONS and node in used
        if is_worked_out and (leaf := near(node)) is not None:
            rewrite.known[node] = leaf
        elif node.operation == "draw":
            rewrite.known[node] = node
    return [rewrite(root) for root in roots]
