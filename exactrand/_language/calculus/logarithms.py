"""The logarithm of a lowered graph in x, as a sum whose like terms are collected.

A range of exp(x) / exp(x)**1.01 is of no use on a wide interval. Its logarithm, -0.01 x, has an exact one.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from exactrand._language.forms import branch, inverse_size, softplus
from exactrand._language.graph import Node, Rewriter, as_node, in_order

ONE, ZERO = as_node(1), as_node(0)

Summands = dict[Node, Node]  # a sum: the coefficient of each term, which is free of x. The constant's term is ONE.


def _scaled_operands(node: Node) -> list[tuple[Node, Any]]:
    """Of a node that is linear in what depends on x."""
    if not node.has_x:
        return []
    if node.operation in ("add", "subtract"):
        return [(node.operands[0], 1), (node.operands[1], 1 if node.operation == "add" else -1)]
    if node.operation in ("multiply", "multiply_freely") and not all(x.has_x for x in node.operands):
        factor, other = sorted(node.operands, key=lambda x: x.has_x)
        return [(other, factor)]
    if node.operation == "divide" and not node.operands[1].has_x:
        return [(node.operands[0], 1 / node.operands[1])]
    return [(node.operands[0], -1)] if node.operation == "negative" else []


def summands_of(root: Node, lower: Rewriter) -> Summands:
    """Each node hands its coefficient down to its operands."""
    coefficients: dict[Node, Any] = defaultdict(lambda: ZERO, {root: ONE})
    found: Summands = {ONE: ZERO}
    for node in reversed(in_order([root], through=lambda node: bool(_scaled_operands(node)))):
        if node not in coefficients:
            continue
        coefficient = lower(coefficients[node])
        for operand, factor in (parts := _scaled_operands(node)):
            coefficients[operand] += coefficient * factor
        if not node.has_x:
            found[ONE] = lower(found[ONE] + coefficient * node)
        elif not parts and coefficient is not ZERO:
            found[node] = coefficient
    return found


def sum_of(summands: Summands, lower: Rewriter) -> Node:
    return lower(sum((coefficient * term for term, coefficient in summands.items()), ZERO))


class Factored(NamedTuple):
    """sign * exp(log). The sign may be anything where the value is 0."""

    sign: Any
    log: Any


# Each takes its operands, factored.
_PRODUCTS: dict[str, Callable[..., tuple[Any, Any]]] = {
    **dict.fromkeys(["multiply", "multiply_freely"], lambda a, b: (a.sign * b.sign, a.log + b.log)),
    "divide": lambda a, b: (a.sign * b.sign, a.log - b.log),
    "negative": lambda a: (-a.sign, a.log),
    "absolute": lambda a: (ONE, a.log),
    "square": lambda a: (ONE, 2 * a.log),
    "sqrt": lambda a: (ONE, a.log / 2),
    "inverse_size": lambda a: (ONE, -a.log),
}

# Each takes the factors beside the exps of its operands, and gives that of the result.
_COEFFICIENTS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(["multiply", "multiply_freely"], lambda a, b: a * b),
    "divide": lambda a, b: a / b,
    "absolute": abs,
    "square": np.square,
    "sqrt": np.sqrt,
    "inverse_size": inverse_size,
}


def _as_exponential(node: Node) -> tuple[Node, Node] | None:
    """The c and u of c exp(u), where c is free of x."""
    if not node.has_x:
        return node, ZERO
    if node.operation == "exp":
        return ONE, node.operands[0]
    parts = _scaled_operands(node)
    if len(parts) == 1 and parts[0][0].operation in ("exp", "multiply") and (inner := _as_exponential(parts[0][0])):
        return inner[0] * parts[0][1], inner[1]
    return None


def _log_of_sum(a: Node, b: Node, plain: Node) -> Any:
    """log|a + b|, which is `plain`. Two exps of one sign give a softplus."""
    first, second = (_as_exponential(x) for x in sorted((a, b), key=lambda x: x.has_x))
    if first is None or second is None:
        return plain
    start, end = (np.log(abs(factor)) + exponent for factor, exponent in (first, second))
    return branch(first[0] * second[0], start + softplus(end - start), plain)


def factored(root: Node) -> Factored:
    """Where the root is defined."""
    parts: dict[Node, Factored] = {}
    for node in in_order([root], through=lambda node: node.has_x and node.operation in (*_PRODUCTS, "branch")):
        sign = ONE if node.is_unsigned else branch(-node, -1, 1)
        log = np.log(abs(node))
        if node.has_x and node.operation in _PRODUCTS:
            sign, log = _PRODUCTS[node.operation](*(parts[x] for x in node.operands))
        elif node.has_x and node.operation == "branch":
            condition, a, b = node.operands
            sign, log = (branch(condition, *arms) for arms in zip(parts[a], parts[b], strict=True))
        elif node.has_x and node.operation == "add":
            log = _log_of_sum(node.operands[0], node.operands[1], log)
        parts[node] = Factored(sign, log)
    return parts[root]


def _is_positive(node: Node) -> bool:
    return node.operation in ("exp", "sigmoid") and node.operands[0].operation == "x"


def log_size(root: Node, lower: Rewriter) -> Node:
    """log|root|, where the root is defined and no factor of it is infinite. No product in it is under a log."""

    def rule(node: Node) -> Node:
        operation, operands = node.operation, node.operands
        if not node.has_x:
            return node
        if operation == "log":
            return lower(factored(operands[0]).log)
        if operation == "log1p":
            return lower(_log_of_sum(ONE, operands[0], node))
        if operation == "branch":  # c exp(x) has the sign of c
            summands = summands_of(operands[0], lower)
            if summands.pop(ONE) is ZERO and len(summands) == 1 and _is_positive(*summands):
                return lower(branch(*summands.values(), *operands[1:]))
        if operation in _COEFFICIENTS and all(parts := [_as_exponential(x) for x in operands]):
            factors, exponents = zip(*filter(None, parts), strict=True)
            exponent = _PRODUCTS[operation](*(Factored(ONE, x) for x in exponents))[1]
            return lower(_COEFFICIENTS[operation](*factors) * np.exp(exponent))
        return lower(node)

    def collected(node: Node) -> Node:
        if node.has_x and node.operation == "total":
            return lower(node.on(sum_of(summands_of(node.operands[0], lower), lower), node.operands[1]))
        return node

    expanded = Rewriter(collected)(Rewriter(rule)(lower(np.log(abs(root)))))
    return sum_of(summands_of(expanded, lower), lower)
