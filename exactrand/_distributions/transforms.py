"""Laws that are a plain function of a few basic variates."""

import math

from exactrand._distributions.tracing import Draw, formula, non_negative, positive, real
from exactrand._engines.formula.graph import Node, Operand, exp, expm1, log, sqrt, square, where

_location_and_scale = formula(real("loc"), non_negative("scale"), units=("loc", "scale"))


@_location_and_scale
def laplace(draw: Draw, loc: Node, scale: Node) -> Node:
    return loc + scale * draw.laplace()


@_location_and_scale
def logistic(draw: Draw, loc: Node, scale: Node) -> Node:
    u = draw.uniform()
    return loc + scale * log(u / (1 - u))


@_location_and_scale
def gumbel(draw: Draw, loc: Node, scale: Node) -> Node:
    return loc + (-scale) * log(draw.exponential())


@formula(real("mean"), non_negative("sigma"))
def lognormal(draw: Draw, mean: Node, sigma: Node) -> Node:
    return exp(mean + sigma * draw.normal())


@formula(positive("a"), regime=lambda a: (a < 1 / 32,))
def pareto(draw: Draw, a: Node, overflows: bool) -> Node:
    """exp(t) - 1. As a product with a factor exp(t), it can pass the largest float."""
    t = draw.exponential() * (1 / a)
    return -expm1(-t) * exp(t) if overflows else expm1(t)


@formula(positive("a"))
def power(draw: Draw, a: Node) -> Node:
    return exp(draw.exponential() * (-1 / a))


@formula(non_negative("scale"), units=("scale",))
def rayleigh(draw: Draw, scale: Node) -> Node:
    return scale * sqrt(2) * sqrt(draw.exponential())


@formula(non_negative("a"), regime=lambda a: (a == 0,))
def weibull(draw: Draw, a: Node, zero: bool) -> Operand:
    e = draw.exponential()  # also where it is not needed, so that a = 0 pairs with its neighbours
    return 0 if zero else exp(log(e) * (1 / a))


@formula()
def standard_cauchy(draw: Draw) -> Node:
    return draw.normal() / draw.normal()


@formula(
    real("left"),
    real("mode"),
    real("right"),
    refuse=(
        lambda left, mode, right: (left > mode) | (mode > right) | (left == right),
        "left <= mode <= right and left < right must hold",
    ),
    regime=lambda left, mode, right: (left == -math.inf,),
    units=("left", "mode", "right"),
)
def triangular(draw: Draw, left: Node, mode: Node, right: Node, unbounded: bool) -> Node:
    """Its CDF, inverted."""
    if unbounded:
        return left
    u, root = draw.uniform(), sqrt(right - left)
    rising = u < (mode - left) / (right - left)
    slope = where(rising, root * sqrt(mode - left), -root * sqrt(right - mode))
    return where(rising, left, right) + slope * sqrt(where(rising, u, 1 - u))


@formula(positive("mean"), positive("scale"))
def wald(draw: Draw, mean: Node, scale: Node) -> Node:
    """Michael, Schucany and Haas (1976): a chi-square fixes two roots, mean / w and mean * w."""
    y = square(draw.normal()) * (mean / (2 * scale))
    w = 1 + y + sqrt(y * (y + 2))
    return mean * where(draw.uniform(short=True) * (w + 1) < w, 1 / w, w)
