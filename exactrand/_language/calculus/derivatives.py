"""The slope of a lowered graph in x."""

from typing import Any

from exactrand._language.calculus.logarithms import ZERO, zero_of
from exactrand._language.calculus.slopes import unknown
from exactrand._language.graph import OPERATIONS, Node, Rewriter, as_node, in_order, replaced

_SMOOTH = {"x", "add", "subtract", "multiply", "multiply_freely", "divide", "negative", "square", "exp", "softplus"}


def _without_zeros(root: Node, lower: Rewriter) -> Node:
    """0 over anything is 0, where that is defined."""
    return Rewriter(lambda node: ZERO if node.operation == "divide" and node.operands[0] is ZERO else lower(node))(root)


def _arms_meet(choice: Node, lower: Rewriter) -> bool:
    """Whether they are plainly one finite number where the condition changes, so that there is no step."""
    condition, a, b = choice.operands
    if not condition.has_x or (place := zero_of(condition)) is None or condition.is_term:
        return False
    nodes = in_order([a, b], through=lambda node: node.has_x)
    has_pole = any(node.operation == "divide" and node.operands[1].has_x for node in nodes)
    if has_pole or any(node.has_x and node.operation not in _SMOOTH for node in nodes):
        return False
    at_place = {node: place for node in nodes if node.operation == "x"}
    first, second = (_without_zeros(lower(replaced(arm, at_place)), lower) for arm in (a, b))
    return first is second


def slope_of(root: Node, lower: Rewriter) -> Node:
    """On an interval where the root is defined, the range of the result holds the slope of every chord."""
    slopes: dict[Node, Node] = {}
    for node in in_order([root], through=lambda node: node.has_x):
        found: Any
        if node.operation == "x" or not node.has_x:
            found = int(node.has_x)
        elif node.operation == "branch" and _arms_meet(node, lower):
            found = node.on(node.operands[0], *(slopes[x] for x in node.operands[1:]))
        elif (rule := OPERATIONS[node.operation].slope) is not None:
            found = rule(node, *node.operands, *(slopes[x] for x in node.operands))
        else:
            found = sum(unknown(x) for x in node.operands if x.has_x)
        slopes[node] = lower(as_node(found))
    return slopes[root]
