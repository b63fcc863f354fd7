"""Laws of an angle, and those whose inverse CDF is trigonometric."""

from typing import Any

import numpy as np

from exactrand._distributions import circular
from exactrand._distributions.stats.declaring import INVERSION, NOT_NEGATIVE, OWN, Limits, continuous
from exactrand._distributions.stats.pieces import standard_cauchy
from exactrand._distributions.tracing import Draw

_SKEW: Limits = {"above": -1, "below": 1}


@continuous(INVERSION)
def anglit(draw: Draw) -> Any:
    """arcsin(2U − 1) / 2"""
    u = draw.uniform()
    return np.arctan((u - 0.5) / np.sqrt(u * (1 - u))) / 2


@continuous(INVERSION)
def arcsine(draw: Draw) -> Any:
    """sin(π U / 2)²"""
    return np.sin(draw.pi / 2 * draw.uniform()) ** 2


@continuous(INVERSION, a=_SKEW)
def skewcauchy(draw: Draw, a: Any) -> Any:
    """w tan(π T / w), where T = U − (1 − a) / 2, and w = 1 + a sign(T)"""
    t = draw.uniform() - (1 - a) / 2
    width = np.where(t > 0, 1 + a, 1 - a)
    return width * np.tan(t * np.where(t > 0, draw.pi / (1 + a), draw.pi / (1 - a)))


@continuous(OWN)
def cosine(draw: Draw) -> Any:
    """2 arctan(Z / √(2 G(3/2)))

    The ratio has a density in proportion to 1 / (1 + t**2)**2. So its arctan has cos**2.
    """
    return 2 * np.arctan(draw.normal() / np.sqrt(draw.normal() ** 2 + 2 * draw.exponential()))


@continuous(INVERSION, c={"above": 0, "below": 1})
def wrapcauchy(draw: Draw, c: Any) -> Any:
    """2 arctan(C (1 − c) / (1 + c)), taken in (0, 2π)"""
    x = standard_cauchy(draw)
    angle = 2 * np.arctan((1 - c) / (1 + c) * abs(x))
    return np.where(x > 0, angle, 2 * draw.pi - angle)


@continuous(OWN, kappa=NOT_NEGATIVE)
def vonmises_line(draw: Draw, kappa: Any) -> Any:
    """as `Generator.vonmises`, about 0"""
    return circular.deviation(draw, kappa)


@continuous(OWN, kappa=NOT_NEGATIVE)
def vonmises(draw: Draw, kappa: Any, loc: Any, scale: Any) -> Any:
    """loc + scale `vonmises_line`. At a scale of 1, it is taken in [−π, π)."""
    angle = circular.deviation(draw, kappa)
    return circular.turned(loc, angle) if loc != 0 and scale == 1 else loc + scale * angle
