"""Laws whose attempts are kept on a condition. At any shapes, over a fifth of them are kept."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from exactrand._distributions import truncated
from exactrand._distributions.stats.declaring import (
    ANY,
    DEFINITION,
    FINITE,
    FINITE_POSITIVE,
    OWN,
    Limits,
    continuous,
)
from exactrand._distributions.stats.pieces import (
    standard_logistic,
    under_two_tangents,
)
from exactrand._distributions.tracing import Draw
from exactrand._engines.density.curve import X
from exactrand._language.graph import Node

# Runs do not pair across it, so it is not round. Any value would give the same law.
_SMALL_CHI = 1.5713


@continuous("Robert (1995)", a=ANY, b=ANY)
def truncnorm(draw: Draw, a: Any, b: Any) -> Any:
    """as `Generator.truncated_normal`"""
    if b <= a:
        raise ValueError("b must be above a")
    return truncated.truncated_normal.define(draw, draw.exact(0), draw.exact(1), a, b)


@continuous(DEFINITION)
def alpha(draw: Draw, a: Any) -> Any:
    """1 / (a − Z), given Z < a"""
    z = draw.normal()
    draw.require(z < a)
    return 1 / (a - z)


@continuous(OWN, chi=FINITE_POSITIVE)
def argus(draw: Draw, chi: Any) -> Any:
    """√(1 − Y), where Y is a gamma variate that is cut at 1

    The density of Y is in proportion to sqrt(y) exp(-chi**2 y / 2). For a small chi, U ** (2/3) is proposed.
    """
    if chi < _SMALL_CHI:
        rest = -np.expm1(draw.exponential() * Fraction(-2, 3))
        draw.require_chance(chi**2 / 2 * (1 - rest))
        return np.sqrt(rest)
    y = (draw.normal() ** 2 + 2 * draw.exponential()) / chi**2
    draw.require(y < 1)
    return np.sqrt(1 - y)


@continuous(OWN, beta=FINITE_POSITIVE, m={"above": 1, "finite": True})
def crystalball(draw: Draw, beta: Any, m: Any) -> Any:
    """its power tail by inversion, or Z given Z > −beta

    Beside a whole normal of mass sqrt(2 pi), the tail has the mass exp(-beta**2 / 2) m / (beta (m - 1)).
    """
    in_tail = standard_logistic(draw, short=True) < np.log(m / (beta * (m - 1) * np.sqrt(2 * draw.pi))) - beta**2 / 2
    z, e = draw.normal(), draw.exponential()
    draw.require(np.where(in_tail, 1, z + beta) > 0)
    return np.where(in_tail, -beta - m / beta * np.expm1(e / abs(m - 1)), z)


@continuous(OWN, a=FINITE_POSITIVE, b=FINITE_POSITIVE, c=FINITE_POSITIVE)
def genexpon(draw: Draw, a: Any, b: Any, c: Any) -> Any:
    """the lesser of E / a and a time whose hazard is b (1 − exp(−c x))

    In y = c x, that hazard adds up to (b / c) H, where H = y - 1 + exp(-y). The proposal has g = y**2 / (2 + y) in
    place of H. As H >= g and H' <= (6/5) g', its density times 6/5 lies over the law's.
    """
    g = draw.exponential() * (c / b)
    y = (g + np.sqrt(g * (g + 8))) / 2
    slope = -np.expm1(-y)
    slopes = slope * (2 + y) ** 2 / (y * (4 + y))
    draw.require_chance(b / c * (2 * y / (2 + y) - slope) - np.log(slopes * Fraction(5, 6)))
    return np.minimum(draw.exponential() / a, y / c)


def _beyond_mode(growing: Any, fading: Any) -> Any:
    """Where growing (exp(y) - 1) + fading (1 - exp(-y)) is about 1 / y."""
    guess = np.log1p(1 / np.sqrt(growing) + 1 / growing)
    return np.minimum(np.log1p(1 / (growing * guess)), np.sqrt((1 + 1 / fading) / fading))


@continuous("after Devroye (2014)", p=FINITE, b=FINITE_POSITIVE)
def geninvgauss(draw: Draw, p: Any, b: Any) -> Any:
    """its logarithm, under two tangents

    Let A - B = p and 4 A B = b**2. In y = log(x b / (2 A)), the log density is
    -A (exp(y) - 1 - y) - B (exp(-y) - 1 + y), which is concave, and has its mode at 0.
    """
    larger = (abs(p) + np.hypot(p, b)) / 2
    smaller = b**2 / (4 * larger)
    up, down = (larger, smaller) if p >= 0 else (smaller, larger)
    y = under_two_tangents(
        draw,
        lambda y: -up * (np.expm1(y) - y) - down * (np.expm1(-y) + y),
        lambda y: down * np.expm1(-y) - up * np.expm1(y),
        0,
        _beyond_mode(down, up),
        _beyond_mode(up, down),
    )
    return 2 * up / b * np.exp(y)


@continuous("Barndorff-Nielsen (1977)", p=FINITE, a={"at_least": 0, "finite": True}, b=FINITE)
def genhyperbolic(draw: Draw, p: Any, a: Any, b: Any) -> Any:
    """b W + √W Z, where W is `geninvgauss(p, g) / g`, and g = √(a² − b²)"""
    if abs(b) < a:
        g = np.sqrt(abs(a - b) * abs(a + b))
        w = geninvgauss(draw, p, g) / g
    elif abs(b) <= a and p < 0:
        w = 1 / (2 * draw.gamma(-p))
    else:
        raise ValueError("abs(b) must be below a, or equal to it with a negative p")
    return np.sqrt(w) * (b * np.sqrt(w) + draw.normal())


_MOST_EXPONENT = 10**6
_EXPONENT: Limits = {"above": 0, "at_most": _MOST_EXPONENT}


@continuous(
    DEFINITION,
    a=_EXPONENT,
    b=_EXPONENT,
    c={"at_least": -_MOST_EXPONENT, "at_most": _MOST_EXPONENT},
    z={"above": -1, "finite": True},
)
def gausshyper(draw: Draw, a: Any, b: Any, c: Any, z: Any) -> Any:
    """its density, in the logit of x"""
    exponent = a * X - (a + b - c) * np.log1p(np.exp(X)) - c * np.log1p((1 + z) * np.exp(X))
    return Node("expit", draw.density(-math.inf, math.inf, np.exp(exponent)))


@continuous(OWN)
def kstwobign(draw: Draw) -> Any:
    """a term of one of its two series, and a point under that term

    The density is a sum over odd n of terms that are positive. Below x = 1, in g = (n pi / x)**2 / 8, the term is
    4 (sqrt(g) - 1 / (2 sqrt(g))) exp(-g) / (n sqrt(pi)). Above, in y = 2 x**2, it is
    2 n**2 exp(-n**2 y) - 2 (n + 1)**2 exp(-(n + 1)**2 y).

    n is proposed with a chance in proportion to exp(-n). Each `ratio` is a term over its proposal's density, times
    exp(n - 1). It is under 3/2 below, as sqrt(g) exp(-e) falls with e, and under 3/10 above.
    """
    n = 1 + 2 * np.floor(draw.exponential() / 2)
    is_below, e = draw.uniform(short=True) < Fraction(5, 6), draw.exponential()
    start = (n * draw.pi) ** 2 / 8
    g, y = start + 2 * e, 2 + e / n**2
    ratio_below = 4 * (2 * g - 1) / (n * np.sqrt(draw.pi * g)) * np.exp(n - 1 - start - e)
    ratio_above = 2 * np.exp(n - 1 - 2 * n**2) * (1 - ((n + 1) / n) ** 2 * np.exp(-(2 * n + 1) * y))
    chance = np.where(is_below, ratio_below * Fraction(2, 3), ratio_above * Fraction(10, 3))
    draw.require(draw.uniform(short=True) < chance)
    return np.sqrt(np.where(is_below, start / g, y / 2))
