"""Laws of an angle in [-pi, pi), reduced by the true pi."""

import math
from fractions import Fraction

from exactrand._arithmetic.exact.computed import PI
from exactrand._engines.formula.graph import Real, as_real, floor, sin, sqrt, square
from exactrand._distributions.spec import Parameter
from exactrand._distributions.tracing import Draw, formula, non_negative, real

_HALF = Fraction(1, 2)


def _wrap(angle: Real) -> Real:
    turn = 2 * as_real(PI)
    return angle - turn * floor(angle * (1 / turn) + _HALF)


@formula(real("mu"), non_negative("kappa"), regime=lambda mu, kappa: (5 * kappa < 2, kappa == math.inf))
def vonmises(draw: Draw, mu: Real, kappa: Real, flat: bool, infinite: bool) -> Real:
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
def wrapped_cauchy(draw: Draw, loc: Real, scale: Real) -> Real:
    return _wrap(loc + scale * (draw.normal() / draw.normal()))
