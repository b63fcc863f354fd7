"""Laws that are a plain function of uniforms."""

import math
from typing import Any

import numpy as np

from exactrand._distributions.stats.declaring import (
    CHANCE,
    DEFINITION,
    FINITE,
    FINITE_POSITIVE,
    INVERSION,
    NOT_NEGATIVE,
    continuous,
)
from exactrand._distributions.stats.pieces import (
    cut_exponential,
    root,
    standard_logistic,
)
from exactrand._distributions.tracing import Draw
from exactrand._engines.uniform.sums import UniformSum

_MOST_WRITTEN_OUT = 12  # terms of a sum
MOST_TERMS = 2**22

_UNIFORM_SUMS = {most: UniformSum(most) for most in (2**7, 2**12, 2**17, MOST_TERMS)}


@continuous(INVERSION, down=True)
def uniform(draw: Draw) -> Any:
    """U. As in `Generator.uniform`, the sample is rounded down."""
    return draw.uniform()


@continuous(DEFINITION, n={"at_least": 1, "at_most": MOST_TERMS, "whole": True})
def irwinhall(draw: Draw, n: Any) -> Any:
    """the sum of n uniforms"""
    for count in range(1, _MOST_WRITTEN_OUT + 1):
        if n <= count:
            return sum(draw.uniform() for _ in range(count))
    return draw.variate(next(own for most, own in _UNIFORM_SUMS.items() if most == MOST_TERMS or n <= most), n)


@continuous(INVERSION, c=CHANCE)
def triang(draw: Draw, c: Any) -> Any:
    """√(c U) where U < c, and else 1 − √((1 − c)(1 − U))"""
    u = draw.uniform()
    side = np.sqrt(np.where(u < c, c * u, (1 - c) * (1 - u)))
    return np.where(u < c, side, 1 - side)


@continuous(INVERSION, c=CHANCE, d=CHANCE)
def trapezoid(draw: Draw, c: Any, d: Any) -> Any:
    """a root on each slope, and a line between"""
    if d < c:
        raise ValueError("c must be at most d")
    u, bases = draw.uniform(), 1 + (d - c)
    rising, falling = u * bases < c, (1 - u) * bases < 1 - d
    side = np.sqrt(np.where(rising, c * bases * u, (1 - d) * bases * (1 - u)))
    return np.where(rising, side, np.where(falling, 1 - side, (bases * u + c) / 2))


@continuous(INVERSION)
def logistic(draw: Draw) -> Any:
    """log(U / (1 − U))"""
    return standard_logistic(draw)


@continuous(INVERSION)
def fisk(draw: Draw, c: Any) -> Any:
    """(U / (1 − U))^(1/c)"""
    return np.exp(standard_logistic(draw) / c)


@continuous(INVERSION, lam=FINITE)
def tukeylambda(draw: Draw, lam: Any) -> Any:
    """(U^lam − (1 − U)^lam) / lam"""
    u = draw.uniform()
    gap = np.log(u / (1 - u))
    if lam == 0:
        return gap
    larger = np.maximum(u, 1 - u) if lam > 0 else np.minimum(u, 1 - u)  # its power is the larger
    size = -np.expm1(-abs(lam) * abs(gap)) / abs(lam)
    return np.where(gap > 0, size, -size) * np.exp(lam * np.log(larger))


@continuous(INVERSION, c=FINITE_POSITIVE)
def bradford(draw: Draw, c: Any) -> Any:
    """((1 + c)^U − 1) / c"""
    return np.expm1(draw.uniform() * np.log1p(c)) / c


@continuous(INVERSION, b=FINITE_POSITIVE)
def loguniform(draw: Draw, a: Any, b: Any) -> Any:
    """a (b / a)^U"""
    if b <= a:
        raise ValueError("b must be above a")
    return a * np.exp(draw.uniform() * np.log(b / a))


@continuous(INVERSION, b=FINITE_POSITIVE)
def reciprocal(draw: Draw, a: Any, b: Any) -> Any:
    """`loguniform`"""
    return loguniform(draw, a, b)


@continuous(INVERSION)
def truncexpon(draw: Draw, b: Any) -> Any:
    """−log(1 − (1 − exp(−b)) U)"""
    return cut_exponential(draw, 1, b)


@continuous(INVERSION, b=FINITE, c={"above": 1})
def truncpareto(draw: Draw, b: Any, c: Any) -> Any:
    """(1 − (1 − c^(−b)) U)^(−1/b)"""
    if b == 0:
        raise ValueError("b must not be 0")
    if c < math.inf:
        return np.exp(cut_exponential(draw, b, np.log1p(abs(c - 1))))
    if b < 0:
        raise ValueError("c must be finite where b is negative")
    return np.exp(cut_exponential(draw, b, math.inf))


@continuous(INVERSION, c=FINITE_POSITIVE, a=NOT_NEGATIVE)
def truncweibull_min(draw: Draw, c: Any, a: Any, b: Any) -> Any:
    """(a^c + T)^(1/c), where T is `truncexpon(b^c − a^c)`"""
    if b <= a:
        raise ValueError("b must be above a")
    start = np.exp(c * np.log(a)) if a > 0 else 0
    if b >= math.inf:
        return root(start + cut_exponential(draw, 1, math.inf), c)
    share = -np.expm1(-c * np.log1p(abs(b - a) / a)) if a > 0 else 1  # of b**c
    return root(start - np.log1p(draw.uniform() * np.expm1(-share * np.exp(c * np.log(b)))), c)


@continuous(INVERSION)
def halflogistic(draw: Draw) -> Any:
    """log((1 + U) / (1 − U))"""
    u = draw.uniform()
    return np.log((1 + u) / (1 - u))


@continuous(INVERSION)
def genhalflogistic(draw: Draw, c: Any) -> Any:
    """(1 − exp(−c H)) / c, where H is `halflogistic`"""
    return -np.expm1(-c * halflogistic(draw)) / c
