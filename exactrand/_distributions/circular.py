"""Laws of an angle in [-pi, pi), reduced by the true pi."""

import math
from fractions import Fraction

from exactrand._arithmetic.exact.computed import PI
from exactrand._distributions.spec import Parameter
from exactrand._distributions.tracing import Draw, formula, non_negative, real
from exactrand._engines.formula.graph import Node, as_node, floor, sin, sqrt, square

_HALF = Fraction(1, 2)
_FLAT_KAPPA = 0.4137  # runs do not pair across it, so it is no number that a user would start from


def _wrap(angle: Node) -> Node:
    turn = 2 * as_node(PI)
    return angle - turn * floor(angle * (1 / turn) + _HALF)


@formula(real("mu"), non_negative("kappa"), regime=lambda mu, kappa: (kappa < _FLAT_KAPPA, kappa == math.inf))
def vonmises(draw: Draw, mu: Node, kappa: Node, flat: bool, infinite: bool) -> Node:
    """Half the angle from mu has density exp(-2 kappa sin(h)**2) on |h| < pi / 2.

    There |sin h| >= 2 |h| / pi, so a normal lies above it. That keeps over 3 in 5, and so does a uniform
    where kappa is small.
    """
    if infinite:
        return _wrap(mu)
    if flat:
        half = (draw.uniform() - _HALF) * PI
        draw.require_chance(2 * kappa * square(sin(half)))
    else:
        z = draw.normal()
        half, z_squared = z * (PI / (4 * sqrt(kappa))), square(z)
        draw.require(z_squared < 4 * kappa)
        draw.require_chance(2 * kappa * square(sin(half)) - z_squared * _HALF)
    return _wrap(mu + 2 * half)


@formula(Parameter("loc", finite=True, nan=True), Parameter("scale", at_least=0, finite=True, nan=True))
def wrapped_cauchy(draw: Draw, loc: Node, scale: Node) -> Node:
    return _wrap(loc + scale * (draw.normal() / draw.normal()))
