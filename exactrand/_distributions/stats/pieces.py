"""Steps that several laws share. Each is written so that nothing cancels, and nothing overflows early."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from exactrand._distributions.tracing import Draw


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


def standard_cauchy(draw: Draw) -> Any:
    return draw.normal() / draw.normal()


def standard_logistic(draw: Draw, *, short: bool = False) -> Any:
    u = draw.uniform(short=short)
    return np.log(u / (1 - u))


def has_odds(draw: Draw, log_odds: Any) -> Any:
    """A condition that holds with those odds."""
    return np.log(draw.exponential(short=True) / draw.exponential(short=True)) < log_odds


def cut_exponential(draw: Draw, rate: Any, width: Any) -> Any:
    """By inversion, the density in proportion to exp(-rate x) on (0, width). The rate may have either sign."""
    u = draw.uniform()
    if width >= math.inf:
        return -np.log1p(-u) / rate
    if rate > 0:
        return -np.log1p(u * np.expm1(-abs(rate) * abs(width))) / rate
    if rate < 0:
        return np.log1p(u * np.expm1(abs(rate) * abs(width))) / -rate
    return width * u


def under_two_tangents(
    draw: Draw, log_density: Callable[[Any], Any], slope: Callable[[Any], Any], left: Any, middle: Any, right: Any
) -> Any:
    """A variate whose log density is concave, by rejection. `left` and `right` must be on either side of the mode.

    Each tangent lies over the log density. That at `left` is used up to `middle`, and the other from there. The points
    only set how many attempts are kept; on a wrong side, the logarithm of a slope is undefined.
    """
    rise, fall = slope(left), -slope(right)
    left_top = log_density(left) + rise * (middle - left)
    right_top = log_density(right) + fall * (right - middle)
    is_right = has_odds(draw, (right_top - np.log(fall)) - (left_top - np.log(rise)))
    drop = draw.exponential()
    x = middle + drop * np.where(is_right, 1 / fall, -1 / rise)
    draw.require_chance(np.where(is_right, right_top, left_top) - drop - log_density(x))
    return x
