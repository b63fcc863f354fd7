"""Lowering for a density, with forms whose terms do not cancel far out in a tail.

In a density 0 times inf is 0, so that a truth may switch off a term that is infinite.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from exactrand._language import forms
from exactrand._language.calculus.logarithms import ONE, ZERO, factored, sum_of, summands_of
from exactrand._language.forms import sigmoid, softplus
from exactrand._language.graph import Node, Rewriter, in_order
from exactrand._language.lowering import lowering


def _beside_one(node: Node) -> tuple[int, Node] | None:
    """The sign and the u of 1 + u or 1 - u."""
    if node.operation == "add" and any(x.value == 1 for x in node.operands):
        return 1, node.operands[node.operands[0].value == 1]
    return (-1, node.operands[1]) if node.operation == "subtract" and node.operands[0].value == 1 else None


def _squared(node: Node) -> Node | None:
    is_square = node.operation == "square" or (node.operation == "power" and node.operands[1].value == 2)
    is_square |= node.operation == "multiply" and node.operands[0] is node.operands[1]
    return node.operands[0] if is_square else None


def _as_written(node: Node) -> Any:
    """These must be seen before their operands are lowered."""
    operation, operands = node.operation, node.operands
    if not node.has_x:
        return node
    if operation == "logit" and operands[0].operation == "sigmoid":
        return operands[0].operands[0]
    if operation == "logaddexp":
        base, other = sorted(operands, key=lambda x: x.has_x)
        return base + softplus(other - base) if base.value is not None and abs(base.value) < np.inf else node
    if (found := _beside_one(node)) is None:
        return node
    sign, other = found
    if other.operation == "tanh":
        return 2 * sigmoid(2 * sign * other.operands[0])
    if other.operation == "cosh" and sign > 0:
        return 2 * np.square(np.cosh(other.operands[0] / 2))
    if other.operation == "erf":
        return Node("erfc", -sign * other.operands[0])
    if other.operation == "ndtr" and sign < 0:
        return forms.ndtr(-other.operands[0])
    if sign < 0 and (root := _squared(other)) is not None and root.operation == "tanh":
        return 4 * sigmoid(2 * root.operands[0]) * sigmoid(-2 * root.operands[0])
    return node


def _exponent_beside_one(node: Node) -> Node | None:
    """The u of 1 + exp(u)."""
    sign, other = _beside_one(node) or (0, node)
    return other.operands[0] if sign > 0 and other.operation == "exp" else None


def _rest_of_share(node: Node) -> Node | None:
    """The b of a / (a + b), if neither is ever negative."""
    if node.operation != "divide" or not node.is_unsigned or node.operands[1].operation != "add":
        return None
    part, (first, second) = node.operands[0], node.operands[1].operands
    return second if part is first else first if part is second else None


def _lowered(node: Node) -> Any:
    operation, operands = node.operation, node.operands
    if operation in ("multiply", "multiply_freely") and any(x is ZERO for x in operands):
        return 0
    if operation == "branch" and operands[1] is operands[2] is ZERO:
        return 0
    if not node.has_x:
        return None
    if operation == "cosh":
        return (np.exp(operands[0]) + np.exp(-operands[0])) / 2
    if operation == "log" and (rest := _rest_of_share(operands[0])) is not None:
        return -np.log1p(rest * forms.inverse_size(operands[0].operands[0]))
    if operation in ("divide", "inverse_size") and (exponent := _exponent_beside_one(operands[-1])) is not None:
        top = operands[0] if operation == "divide" else ONE
        return sigmoid(exponent) if top is Node("exp", exponent) else top * sigmoid(-exponent)
    if operation == "subtract" and operands[0] is ONE and operands[1].operation == "sigmoid":
        return sigmoid(-operands[1].operands[0])
    if operation == "log" and operands[0].operation == "sigmoid":
        return -softplus(-operands[0].operands[0])
    if operation == "log1p" and operands[0].operation == "exp":
        return softplus(*operands[0].operands)
    if operation == "log1p" and operands[0].operation == "negative" and operands[0].operands[0].operation == "sigmoid":
        return -softplus(*operands[0].operands[0].operands)
    return None


def density_lowering() -> Rewriter:
    return lowering(_lowered)


def lowered_density(written: Node, lower: Rewriter) -> Node:
    return lower(Rewriter(_as_written)(written))


def multiplied_freely(root: Node) -> Node:
    """The last step, as forms do not know that operation."""
    return Rewriter(lambda node: Node("multiply_freely", *node.operands) if node.operation == "multiply" else node)(
        root
    )


def has_several_gammas(root: Node) -> bool:
    return sum(node.has_x and node.operation == "log_gamma" for node in in_order([root])) > 1


def _paired_in_sum(root: Node, lower: Rewriter) -> Node | None:
    """log_gamma(u + c) is log_gamma(u) + log_rising(u, c). So in a ratio of gammas, the vast parts cancel."""
    summands = summands_of(root, lower)
    alike: dict[Any, list[tuple[Node, Node]]] = defaultdict(list)
    for term in summands:
        if term.operation == "log_gamma":
            parts = summands_of(term.operands[0], lower)
            constant = parts.pop(ONE)
            alike[frozenset((id(x), id(coefficient)) for x, coefficient in parts.items())].append((term, constant))
    for terms in alike.values():  # from the least, so that no digit of it is lost
        (first, start), *others = sorted(terms, key=lambda term: np.inf if term[1].value is None else term[1].value)
        for term, constant in others:
            coefficient = summands.pop(term)
            summands[first] += coefficient
            summands[Node("log_rising", first.operands[0], constant - start)] = coefficient
    return sum_of(summands, lower) if any(len(terms) > 1 for terms in alike.values()) else None


def with_gammas_paired(root: Node, lower: Rewriter) -> Node:
    def rule(node: Node) -> Node:
        paired = None
        if node.has_x and node.operation in ("add", "subtract"):
            paired = _paired_in_sum(node, lower)
        elif node.has_x and node.operation in ("multiply", "divide"):
            sign, log = factored(node)
            if (exponent := _paired_in_sum(lower(log), lower)) is not None:
                paired = lower(sign * np.exp(exponent))
        return lower(node) if paired is None else paired

    return Rewriter(rule)(root)
