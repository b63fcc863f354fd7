"""erfc in elementary steps, for the filters that have no kernel for it.

For y >= 0, erfc(y) is the integral of (y / pi) exp(-y**2 - t**2) / (y**2 + t**2) over all t. Take the midpoint rule
with the step h, and let a = pi / h. By Poisson's summation formula its sum is erfc(y), plus over m >= 1

    (-1)**m (exp(-2 a m y) erfc(y - a m) + exp(2 a m y) erfc(y + a m)).

Where y < a, write each erfc(y - a m) as 2 - erfc(a m - y); the 2s add up to -2 / (1 + exp(2 a y)). What is left is, for
any y, under 2**6 exp(-a**2) of erfc(y). If the first point that is left out is t, all such add under exp(-t**2) of the
sum.
"""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from exactrand._language.forms import branch, pi
from exactrand._language.graph import Node, as_node
from exactrand._language.lowering import near

_REACH = 2**64


class Rule(NamedTuple):
    """`points` are those on one side. `error` is relative to erfc(|x|)."""

    step: Fraction
    points: int
    error: float


# Each term is positive and has a `near` factor, which covers the error of the fine rule.
FINE = Rule(Fraction(11, 32), 25, 2.0**-109)
COARSE = Rule(Fraction(17, 32), 10, 2.0**-43)


def _near(constant: Any) -> Any:
    return near(as_node(constant))


@cache
def _points(rule: Rule) -> list[tuple[Fraction, Node]]:
    """The square of each, and its weight. The smallest weights come first."""
    squares = [((k + Fraction(1, 2)) * rule.step) ** 2 for k in reversed(range(rule.points))]
    return [(square, _near(2 * rule.step / pi() * np.exp(as_node(-square)))) for square in squares]


def erfc(x: Node, rule: Rule = FINE) -> Any:
    y, a = x if x.is_unsigned else abs(x), _near(pi() / rule.step)
    square = np.square(y)
    first, *others = (weight / (square + point) for point, weight in _points(rule))
    fading = np.exp(-2 * a * y)
    poles = branch(a - y, _near(2) * fading / (1 + fading), 0)
    value = branch(_REACH - y, y * sum(others, first) * np.exp(-square) + poles, Node("unknown"))
    return value if x.is_unsigned else branch(x, value, 2 - value)


def erf(x: Node) -> Any:
    return 1 - Node("erfc", x)
