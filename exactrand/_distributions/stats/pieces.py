"""Steps that several laws share. Each is written so that nothing cancels, and nothing overflows early."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from exactrand._distributions import transforms
from exactrand._distributions.tracing import Draw

_COARSE_STEPS = 1024

standard_cauchy = transforms.standard_cauchy.define


def bent(c: Any, t: Any) -> Any:
    """(exp(c t) - 1) / c, which is t at c = 0."""
    return np.expm1(c * t) / c if c != 0 else t


def log_expm1(t: Any) -> Any:
    """log(exp(t) - 1), for t > 0."""
    return t + np.log(-np.expm1(-t))


def minus_log_complement(t: Any) -> Any:
    """-log(1 - exp(-t)), for t > 0."""
    return np.log1p(np.exp(-t) / -np.expm1(-t))


def root(x: Any, degree: Any) -> Any:
    """x ** (1 / degree), for x > 0."""
    return np.exp(np.log(x) / degree)


def exp_arcsinh(t: Any) -> Any:
    """t + sqrt(1 + t**2), for t >= 0."""
    return t + np.sqrt(1 + t**2)


def coarse(x: Any) -> Any:
    """A little under x. Where x is only a guess, this saves the filters from working it out to all its digits."""
    return np.floor(x * _COARSE_STEPS) / _COARSE_STEPS


def standard_logistic(draw: Draw, *, short: bool = False) -> Any:
    u = draw.uniform(short=short)
    return np.log(u / (1 - u))


def cut_exponential(draw: Draw, rate: Any, width: Any) -> Any:
    """By inversion, the density in proportion to exp(-rate x) on (0, width). The rate is not 0."""
    u = draw.uniform()
    if width >= math.inf:
        return -np.log1p(-u) / rate
    if rate > 0:
        return -np.log1p(u * np.expm1(-abs(rate) * abs(width))) / rate
    return np.log1p(u * np.expm1(abs(rate) * abs(width))) / -rate


def under_two_tangents(
    draw: Draw, log_density: Callable[[Any], Any], slope: Callable[[Any], Any], middle: Any, left: Any, right: Any
) -> Any:
    """A variate whose log density is concave, by rejection. Its mode must be from middle - left to middle + right.

    The tangent at each of those ends lies over the log density, and is used on its side of the middle. It is first
    raised and turned up a little, to a height and a slope that need few digits. The three numbers only set how many
    attempts are kept; if the mode is not between the ends, a logarithm is undefined.
    """

    def tangent(reach: Any, direction: int) -> tuple[Any, Any]:
        """Its height at the middle, and the distance in which it falls by 1."""
        end = middle + direction * reach
        fall = -direction * reach * slope(end)
        return -coarse(-log_density(end) - fall), reach / coarse(fall)

    (left_top, left_width), (right_top, right_width) = tangent(left, -1), tangent(right, 1)
    odds = np.exp(right_top - left_top + np.log(right_width) - np.log(left_width))
    is_right = draw.uniform(short=True) < odds / (1 + odds)
    drop = draw.exponential()
    x = middle + drop * np.where(is_right, right_width, -left_width)
    draw.require_chance(np.where(is_right, right_top, left_top) - drop - log_density(x))
    return x
