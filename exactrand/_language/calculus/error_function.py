"""erfc in elementary steps, for the filters that have no kernel for it.

For y >= 0, erfc(y) is the integral of (y / pi) exp(-y**2 - t**2) / (y**2 + t**2) over all t. Take the midpoint rule
with the step h, and let a = pi / h. By Poisson's summation formula its sum is erfc(y), plus over m >= 1

    (-1)**m (exp(-2 a m y) erfc(y - a m) + exp(2 a m y) erfc(y + a m)).

Where y < a, write each erfc(y - a m) as 2 - erfc(a m - y); the 2s add up to -2 / (1 + exp(2 a y)). What is left is, for
any y, under 2**7 exp(-a**2) of erfc(y). That is 2**-113. The points that are left out add under 2**-110 of the sum.
Each term is positive, and has a `near` factor, which covers both.
"""

from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from exactrand._language.forms import branch, pi
from exactrand._language.graph import Node, as_node
from exactrand._language.lowering import near

STEP = Fraction(11, 32)
POINTS = 25  # on each side
_REACH = 2**64


def _near(constant: Any) -> Any:
    return near(as_node(constant))


@cache
def _points() -> list[tuple[Fraction, Node]]:
    """The square of each, and its weight. The smallest weights come first."""
    squares = [((k + Fraction(1, 2)) * STEP) ** 2 for k in reversed(range(POINTS))]
    return [(square, _near(2 * STEP / pi() * np.exp(as_node(-square)))) for square in squares]


def erfc(x: Node) -> Any:
    y = x if x.is_unsigned else abs(x)
    square = np.square(y)
    first, *others = (weight / (square + point) for point, weight in _points())
    poles = _near(2) / (1 + np.exp(_near(2 * pi() / STEP) * y))
    value = y * sum(others, first) * np.exp(-square) + branch(_near(pi() / STEP) - y, poles, 0)
    value = branch(_REACH - y, value, Node("unknown"))
    return value if x.is_unsigned else branch(x, value, 2 - value)


def erf(x: Node) -> Any:
    return 1 - erfc(x)
