"""The stable laws, from an angle T = pi (U - 1/2) and an exponential."""

from typing import Any

import numpy as np

from exactrand._distributions.stats.declaring import continuous
from exactrand._distributions.tracing import Draw

_SOURCE = "Chambers, Mallows and Stuck (1976)"
_stable = continuous(_SOURCE, alpha={"above": 0, "at_most": 2}, beta={"at_least": -1, "at_most": 1})

# Within this of 1, alpha takes the form in which nothing large cancels. Both forms have the same value.
_NEAR_ONE = 1 / 8


def _at_one(draw: Draw, beta: Any) -> Any:
    """With H = pi / 2 + beta T, it is (2 / pi) (H tan T - beta log((pi / 2) E cos T / H))."""
    turn, e = draw.uniform() - 0.5, draw.exponential()
    lever, cosine = 1 + 2 * beta * turn, np.cos(draw.pi * turn)
    return lever * np.sin(draw.pi * turn) / cosine - (2 / draw.pi * beta) * np.log(e * cosine / lever)


def _off_one(draw: Draw, alpha: Any, beta: Any, is_centred: bool) -> Any:
    """With zeta = beta tan(pi alpha / 2) and gap = 1 - alpha, it is R (sin(alpha T) + zeta cos(alpha T)) / cos T.

    Here R = ((cos(gap T) + zeta sin(gap T)) / (E cos T)) ** (gap / alpha). One that `is_centred` is that less zeta.
    """
    angle, e = draw.pi * (draw.uniform() - 0.5), draw.exponential()
    gap, cosine = 1 - alpha, np.cos(angle)
    zeta = beta * np.sin(draw.pi / 2 * np.minimum(alpha, 2 - alpha)) / np.sin(draw.pi / 2 * gap) if alpha < 2 else 0
    log_r = gap / alpha * np.log((np.cos(gap * angle) + zeta * np.sin(gap * angle)) / (e * cosine))
    if is_centred and abs(gap) < _NEAR_ONE:
        rise = 2 * np.sin((1 + alpha) / 2 * angle) * np.sin(gap / 2 * angle)  # cos(alpha T) - cos T
        return (np.sin(alpha * angle) + zeta * rise) / cosine * np.exp(log_r) + zeta * np.expm1(log_r)
    x = (np.sin(alpha * angle) + zeta * np.cos(alpha * angle)) / cosine * np.exp(log_r)
    return x - zeta if is_centred else x


@_stable
def levy_stable(draw: Draw, alpha: Any, beta: Any, loc: Any, scale: Any) -> Any:
    """a function of U and E, in either parameterization"""
    if alpha != 1:
        return loc + scale * _off_one(draw, alpha, beta, is_centred=False)
    drift = 2 / draw.pi * beta * np.log(scale) if scale > 0 else 0
    return loc + scale * (_at_one(draw, beta) + drift)


@_stable
def levy_stable_s0(draw: Draw, alpha: Any, beta: Any) -> Any:
    return _off_one(draw, alpha, beta, is_centred=True) if alpha != 1 else _at_one(draw, beta)


@continuous(_SOURCE)
def landau(draw: Draw) -> Any:
    """`levy_stable(1, 1)`"""
    return _at_one(draw, 1)
