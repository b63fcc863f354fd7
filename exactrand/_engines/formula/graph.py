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


class Real:
    """A node of a formula. `leaf` is the value of a constant, the index of a parameter, or a variate."""

    __slots__ = ("leaf", "operands", "operation", "serial")

    def __init__(self, operation: str, *operands: Operand, leaf: Any = None) -> None:
        self.operation = operation
        self.operands: tuple[Real, ...] = tuple(map(as_real, operands))
        self.leaf = leaf
        self.serial = next(_serials)  # later than those of its operands

    def __add__(self, other: Operand) -> Real:
        return Real("add", self, other)

    def __sub__(self, other: Operand) -> Real:
        return Real("subtract", self, other)

    def __rsub__(self, other: Operand) -> Real:
        return Real("subtract", other, self)

    def __mul__(self, other: Operand) -> Real:
        return Real("multiply", self, other)

    def __truediv__(self, other: Operand) -> Real:
        return Real("divide", self, other)

    def __rtruediv__(self, other: Operand) -> Real:
        return Real("divide", other, self)

    def __neg__(self) -> Real:
        return Real("negate", self)

    def __gt__(self, other: Operand) -> Real:
        """A condition is a real that is positive where it holds."""
        return Real("excess", self, other)

    def __lt__(self, other: Operand) -> Real:
        return Real("excess", other, self)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch: use where() or require()")

    __radd__ = __add__
    __rmul__ = __mul__


Operand: TypeAlias = Real | int | float | Fraction | Computed


def as_real(x: Operand) -> Real:
    return x if isinstance(x, Real) else Real("constant", leaf=x)


def square(x: Operand) -> Real:
    return Real("square", x)


def sqrt(x: Operand) -> Real:
    return Real("sqrt", x)


def exp(x: Operand) -> Real:
    return Real("exp", x)


def expm1(x: Operand) -> Real:
    return Real("expm1", x)


def log(x: Operand) -> Real:
    return Real("log", x)


def log1p(x: Operand) -> Real:
    return Real("log1p", x)


def sin(x: Operand) -> Real:
    """For |x| <= pi / 2, and in conditions only: its fast enclosure is too wide for a result."""
    return Real("sin", x)


def floor(x: Operand) -> Real:
    return Real("floor", x)


def fraction(x: Operand) -> Real:
    """x - floor(x), which is in [0, 1) however little is known of x."""
    return Real("fraction", x)


def maximum(x: Operand, y: Operand) -> Real:
    return Real("maximum", x, y)


def minimum(x: Operand, y: Operand) -> Real:
    return -maximum(-as_real(x), -as_real(y))


def where(condition: Real, if_true: Operand, if_false: Operand) -> Real:
    return Real("select", condition, if_true, if_false)
