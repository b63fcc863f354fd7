"""The logarithm of a lowered graph in x, as a sum whose like terms are collected.

A range of exp(x) / exp(x)**1.01 is of no use on a wide interval. Its logarithm, -0.01 x, has an exact one.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from exactrand._language.forms import branch, inverse_size, softplus, undefined
from exactrand._language.graph import Node, Rewriter, as_node, in_order

ONE, ZERO = as_node(1), as_node(0)

_MOST_MULTIPLIED_OUT = 3  # terms of a factor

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


def zero_of(node: Node) -> Node | None:
    """The one x at which a node is 0, if it is a multiple of x or of x less something."""
    while len(parts := _scaled_operands(node)) == 1:
        node = parts[0][0]
    if node.operation == "x":
        return ZERO
    if node.operation not in ("add", "subtract", "excess"):
        return None
    other, x = sorted(node.operands, key=lambda operand: operand.has_x)
    return None if x.operation != "x" or other.has_x else -other if node.operation == "add" else other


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
    "absolute": lambda a: (abs(a.sign), a.log),
    "square": lambda a: (abs(a.sign), 2 * a.log),
    "sqrt": lambda a: (abs(a.sign), a.log / 2),
    "inverse_size": lambda a: (abs(a.sign), -a.log),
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


def _is_factored(node: Node) -> bool:
    return node.operation == "branch" or (node.has_x and node.operation in _PRODUCTS)


def factored(root: Node) -> Factored:
    """The sign is undefined wherever a root or a choice in the product is."""
    parts: dict[Node, Factored] = {}
    for node in in_order([root], through=_is_factored):
        sign = ONE if node.is_unsigned else branch(-node, -1, 1)
        log = np.log(abs(node))
        if node.has_x and node.operation in _PRODUCTS:
            sign, log = _PRODUCTS[node.operation](*(parts[x] for x in node.operands))
            if node.operation == "sqrt" and not node.operands[0].is_unsigned:
                sign = branch(-node.operands[0], undefined("the root of a negative number"), sign)
        elif node.operation == "branch":
            condition, a, b = node.operands
            logs = [parts[x].log for x in (a, b) if x.operation != "undefined"] or [log]
            sign, log = branch(condition, parts[a].sign, parts[b].sign), branch(condition, logs[0], logs[-1])
        elif node.has_x and node.operation == "erfc":
            log = Node("log_erfc", *node.operands)
        elif node.has_x and node.operation == "add":
            log = _log_of_sum(node.operands[0], node.operands[1], log)
        parts[node] = Factored(sign, log)
    return parts[root]


def _is_positive(node: Node) -> bool:
    return node.operation in ("exp", "sigmoid") and node.operands[0].operation == "x"


def _as_exponentials(node: Node, lower: Rewriter) -> list[tuple[Node, Node]] | None:
    """The c and u of each term, if a node is a short sum of c exp(u)."""
    summands = {term: c for term, c in summands_of(node, lower).items() if c is not ZERO}
    if len(summands) > _MOST_MULTIPLIED_OUT or not all(term is ONE or term.operation == "exp" for term in summands):
        return None
    return [(c, ZERO if term is ONE else term.operands[0]) for term, c in summands.items()]


def _multiplied_out(node: Node, lower: Rewriter) -> Any:
    """A product, a square or a quotient of such sums, as one."""
    operands = node.operands * 2 if node.operation == "square" else node.operands
    if node.operation not in ("multiply", "multiply_freely", "square", "divide") or not operands[1].has_x:
        return None
    first, second = (_as_exponentials(x, lower) for x in operands)
    if not first or not second or (node.operation == "divide" and len(second) > 1):
        return None
    if node.operation == "divide":
        second = [(1 / c, -u) for c, u in second]
    return sum(c * d * np.exp(sum_of(summands_of(lower(u + v), lower), lower)) for c, u in first for d, v in second)


def _without_kink(node: Node, lower: Rewriter) -> Any:
    """softplus(c |u|) is softplus(c u) + c (|u| - u) / 2, and a term in |u| beside it may then cancel."""
    summands = summands_of(node.operands[0], lower) if node.operation == "softplus" else {}
    if len(summands) != 2 or summands.pop(ONE) is not ZERO or (size := next(iter(summands))).operation != "absolute":
        return None
    half, inner = summands[size] / 2, size.operands[0]
    return softplus(summands[size] * inner) + half * size - half * inner


def log_size(root: Node, lower: Rewriter, *, for_bend: bool = False) -> Node:
    """log|root|, where the root is defined and no factor of it is infinite. No product in it is under a log.

    `for_bend` shows the sign of its second derivative more often, but may cancel far out. It drops a constant term.
    """

    def rule(node: Node) -> Node:
        operation, operands = node.operation, node.operands
        if not node.has_x:
            return node
        if operation == "log":
            return lower(factored(operands[0]).log)
        if operation == "log1p":
            node = lower(_log_of_sum(ONE, operands[0], node))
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
        for rewrite in (_multiplied_out, _without_kink) if for_bend and node.has_x else ():
            if (better := rewrite(node, lower)) is not None:
                return lower(better)
        return lower(node)

    expanded = Rewriter(collected)(Rewriter(rule)(lower(np.log(abs(root)))))
    return sum_of(summands_of(expanded, lower) | ({ONE: ZERO} if for_bend else {}), lower)
