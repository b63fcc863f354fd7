"""Laws that are a plain function of a few basic variates."""

import math
from typing import Any

import numpy as np

from exactrand._distributions.tracing import Draw, formula, non_negative, positive, real

_location_and_scale = formula(real("loc"), non_negative("scale"))


@_location_and_scale
def laplace(draw: Draw, loc: Any, scale: Any) -> Any:
    return loc + scale * draw.laplace()


@_location_and_scale
def logistic(draw: Draw, loc: Any, scale: Any) -> Any:
    u = draw.uniform()
    return loc + scale * np.log(u / (1 - u))


@_location_and_scale
def gumbel(draw: Draw, loc: Any, scale: Any) -> Any:
    return loc - scale * np.log(draw.exponential())


@formula(real("mean"), non_negative("sigma"))
def lognormal(draw: Draw, mean: Any, sigma: Any) -> Any:
    return np.exp(mean + sigma * draw.normal())


@formula(positive("a"))
def pareto(draw: Draw, a: Any) -> Any:
    return np.expm1(draw.exponential() / a)


@formula(positive("a"))
def power(draw: Draw, a: Any) -> Any:
    return np.exp(draw.exponential() / -a)


@formula(non_negative("scale"))
def rayleigh(draw: Draw, scale: Any) -> Any:
    return scale * np.sqrt(draw.exact(2)) * np.sqrt(draw.exponential())


@formula(non_negative("a"))
def weibull(draw: Draw, a: Any) -> Any:
    e = draw.exponential()  # also where it is not needed, so that a = 0 pairs with its neighbours
    return e ** (1 / a) if a > 0 else 0


@formula()
def standard_cauchy(draw: Draw) -> Any:
    return draw.normal() / draw.normal()


@formula(real("left"), real("mode"), real("right"))
def triangular(draw: Draw, left: Any, mode: Any, right: Any) -> Any:
    """Its CDF, inverted."""
    if left > mode or mode > right or left >= right:
        raise ValueError("left <= mode <= right and left < right must hold")
    if left <= -math.inf:
        return left
    u, root = draw.uniform(), np.sqrt(right - left)
    rising = u < (mode - left) / (right - left)
    slope = np.where(rising, root * np.sqrt(mode - left), -root * np.sqrt(right - mode))
    return np.where(rising, left, right) + slope * np.sqrt(np.where(rising, u, 1 - u))


@formula(positive("mean"), positive("scale"))
def wald(draw: Draw, mean: Any, scale: Any) -> Any:
    """Michael, Schucany and Haas (1976): a chi-square fixes two roots, mean / w and mean * w."""
    y = draw.normal() ** 2 * (mean / (2 * scale))
    w = 1 + y + np.sqrt(y * (y + 2))
    return mean * np.where(draw.uniform(short=True) * (w + 1) - w < 0, 1 / w, w)
