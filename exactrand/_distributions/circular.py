"""Laws of an angle in [-pi, pi), reduced by the true pi."""

import math
from typing import Any

import numpy as np

from exactrand._distributions.spec import Parameter
from exactrand._distributions.tracing import Draw, formula, non_negative, real
from exactrand._language.graph import Node

_FLAT_KAPPA = 0.4137  # runs do not pair across it, so it is no number that a user would start from
_MANY_TURNS = 64


def _wrap(angle: Any) -> Any:
    return Node("less_turns", angle, np.floor(angle / (2 * Draw.pi) + 0.5))


def turned(centre: Any, angle: Any) -> Any:
    """Their sum, less whole turns. A large centre loses its own first, or it would take the digits of the angle."""
    return _wrap((centre if -_MANY_TURNS < centre < _MANY_TURNS else _wrap(centre)) + angle)


def deviation(draw: Draw, kappa: Any) -> Any:
    """Von Mises's angle from its mean. Half of it has the density exp(-2 kappa sin(h)**2) on |h| < pi / 2.

    There |sin h| >= 2 |h| / pi, so a normal lies above it. That keeps over 3 in 5, and so does a uniform
    where kappa is small.
    """
    if kappa < _FLAT_KAPPA:
        half = (draw.uniform() - 0.5) * draw.pi
        draw.require_chance(2 * kappa * np.sin(half) ** 2)
    elif kappa < math.inf:
        z = draw.normal()
        half = z * (draw.pi / (4 * np.sqrt(kappa)))
        draw.require(z**2 < 4 * kappa)
        draw.require_chance(2 * kappa * np.sin(half) ** 2 - z**2 / 2)
    else:
        return 0
    return 2 * half


@formula(real("mu"), non_negative("kappa"))
def vonmises(draw: Draw, mu: Any, kappa: Any) -> Any:
    angle = deviation(draw, kappa)
    return turned(mu, angle) if kappa < math.inf else _wrap(mu)


@formula(Parameter("loc", finite=True, nan=True), Parameter("scale", at_least=0, finite=True, nan=True))
def wrapped_cauchy(draw: Draw, loc: Any, scale: Any) -> Any:
    return turned(loc, scale * (draw.normal() / draw.normal()))
