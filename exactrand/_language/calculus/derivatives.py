"""The slope of a lowered graph in x."""

from typing import Any

from exactrand._language.calculus.slopes import unknown
from exactrand._language.graph import OPERATIONS, Node, Rewriter, as_node, in_order


def slope_of(root: Node, lower: Rewriter) -> Node:
    """On an interval where the root is defined, the range of the result holds the slope of every chord."""
    slopes: dict[Node, Node] = {}
    for node in in_order([root], through=lambda node: node.has_x):
        found: Any
        if node.operation == "x" or not node.has_x:
            found = int(node.has_x)
        elif (rule := OPERATIONS[node.operation].slope) is not None:
            found = rule(node, *node.operands, *(slopes[x] for x in node.operands))
        else:
            found = sum(unknown(x) for x in node.operands if x.has_x)
        slopes[node] = lower(as_node(found))
    return slopes[root]
