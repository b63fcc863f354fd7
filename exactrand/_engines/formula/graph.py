"""Formulas, written once in Python and recorded as a graph of operations.

Both arithmetics take a range of values to be an open interval. So a formula must not put positive
probability on an end of a range that is compared, floored or rounded, unless that range is a single point.
"""

from __future__ import annotations

import itertools
from fractions import Fraction
from typing import Any, TypeAlias

from exactrand._arithmetic.exact.computed import Computed

_serials = itertools.count()


class Node:
    """A node of a formula. `leaf` is the value of a constant, the index of a parameter, or a variate."""

    __slots__ = ("is_positive", "is_random", "leaf", "operands", "operation", "serial")

    def __init__(self, operation: str, *operands: Operand, leaf: Any = None) -> None:
        self.operation = operation
        self.operands: tuple[Node, ...] = tuple(map(as_node, operands))
        self.leaf = leaf
        self.is_positive = False
        self.is_random: bool = operation == "draw" or any(x.is_random for x in self.operands)
        self.serial = next(_serials)  # later than those of its operands

    def __add__(self, other: Operand) -> Node:
        return Node("add", self, other)

    def __sub__(self, other: Operand) -> Node:
        return Node("subtract", self, other)

    def __rsub__(self, other: Operand) -> Node:
        return Node("subtract", other, self)

    def __mul__(self, other: Operand) -> Node:
        return Node("multiply", self, other)

    def __truediv__(self, other: Operand) -> Node:
        return Node("divide", self, other)

    def __rtruediv__(self, other: Operand) -> Node:
        return Node("divide", other, self)

    def __neg__(self) -> Node:
        return Node("negate", self)

    def __gt__(self, other: Operand) -> Node:
        """A condition is a real that is positive where it holds."""
        return Node("excess", self, other)

    def __lt__(self, other: Operand) -> Node:
        return Node("excess", other, self)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch: use where() or require()")

    __radd__ = __add__
    __rmul__ = __mul__


Operand: TypeAlias = Node | int | float | Fraction | Computed


def as_node(x: Operand) -> Node:
    return x if isinstance(x, Node) else Node("constant", leaf=x)


def square(x: Operand) -> Node:
    return Node("square", x)


def known_positive(x: Node) -> Node:
    """x itself, with the caller's promise that it is positive. Its fast error bounds are then relative."""
    x.is_positive = True
    return x


def cube(x: Operand) -> Node:
    return Node("cube", x)


def sqrt(x: Operand) -> Node:
    return Node("sqrt", x)


def exp(x: Operand) -> Node:
    return Node("exp", x)


def expm1(x: Operand) -> Node:
    return Node("expm1", x)


def log(x: Operand) -> Node:
    return Node("log", x)


def log1p(x: Operand) -> Node:
    return Node("log1p", x)


def sin(x: Operand) -> Node:
    """For |x| <= pi / 2, and in conditions only: its fast enclosure is too wide for a result."""
    return Node("sin", x)


def floor(x: Operand) -> Node:
    return Node("floor", x)


def fraction(x: Operand) -> Node:
    """x - floor(x), which is in [0, 1) however little is known of x."""
    return Node("fraction", x)


def maximum(x: Operand, y: Operand) -> Node:
    return Node("maximum", x, y)


def minimum(x: Operand, y: Operand) -> Node:
    return -maximum(-as_node(x), -as_node(y))


def where(condition: Node, if_true: Operand, if_false: Operand) -> Node:
    return Node("select", condition, if_true, if_false)


def as_line(x: Node) -> tuple[int | None, Fraction, Fraction]:
    """The (parameter, slope, intercept) of a node that is linear in at most one parameter."""
    if x.operation == "parameter":
        return x.leaf, Fraction(1), Fraction(0)
    if x.operation == "constant":
        return None, Fraction(0), Fraction(x.leaf)
    (first, a, b), (second, c, d) = map(as_line, x.operands)
    if first is None or second is None:
        parameter = second if first is None else first
        if x.operation == "multiply":
            return parameter, a * d + c * b, b * d
        if x.operation in ("add", "subtract"):
            sign = 1 if x.operation == "add" else -1
            return parameter, a + sign * c, b + sign * d
    raise TypeError("a gamma's shape must be linear in one parameter")
