"""Laws of the least and the greatest of many normals, where the count need not be whole. Q is the normal's tail."""

from fractions import Fraction
from typing import Any

import numpy as np

from exactrand._distributions.stats.declaring import DEFINITION, FINITE_POSITIVE, OWN, continuous
from exactrand._distributions.stats.from_gammas import mean_square
from exactrand._distributions.stats.pieces import coarse, under_two_tangents
from exactrand._distributions.tracing import Draw
from exactrand._language.graph import Node

_LARGE_FACTOR = 2**14
_TANGENT_TAILS = 0.15, 0.7, 1.9  # -log of the mass above each of three points; at the mode that is from 1/2 to 1


def _tail(x: Any) -> Any:
    return Node("erfc", x * np.sqrt(Draw.exact(Fraction(1, 2)))) / 2


def _minus_log_tail(x: Any, factor: Any) -> Any:
    """The two forms are equal. The second is slower, but keeps the digits that a large factor brings out."""
    smaller = _tail(abs(x))
    if factor < _LARGE_FACTOR:
        return -np.log(np.where(x > 0, smaller, 1 - smaller))
    return -np.where(x > 0, np.log(smaller), np.log1p(-smaller))


def _about_quantile(t: Any) -> Any:
    """Within 0.003 of the x at which Q(x) = exp(-t), by Abramowitz and Stegun's 26.2.22. Only speed rests on that."""
    is_upper = t > 0.6875
    s = np.sqrt(2 * np.where(is_upper, t, -np.log(-np.expm1(-t))))
    size = s - (2.30753 + 0.27061 * s) / (1 + s * (0.99229 + 0.04481 * s))
    return np.where(is_upper, size, -size)


@continuous(OWN, c=FINITE_POSITIVE)
def powernorm(draw: Draw, c: Any) -> Any:
    """its density, under two tangents

    The slope of the log density is -x - (c - 1) h, where h is the normal's hazard. As 0 < h' < 1, it falls.
    """

    def log_density(x: Any) -> Any:
        return -(x**2) / 2 - (c - 1) * _minus_log_tail(x, c)

    def slope(x: Any) -> Any:
        return -x - (c - 1) * np.exp(-(x**2) / 2) / (np.sqrt(2 * draw.pi) * _tail(x))

    low, middle, high = (_about_quantile(e / c) for e in _TANGENT_TAILS)
    return under_two_tangents(draw, log_density, slope, coarse(middle), coarse(middle - low), coarse(high - middle))


@continuous(DEFINITION, c=FINITE_POSITIVE)
def powerlognorm(draw: Draw, c: Any, s: Any) -> Any:
    """exp(s `powernorm(c)`)"""
    return np.exp(s * powernorm(draw, c))


def _wide_range(draw: Draw, k: Any) -> Any:
    """Propose the two ends apart, each as the extreme of k - 1 normals. That puts Q(x) Q(-y) in place of D, which is
    larger by Q(-x) Q(y). Of the pairs, (k - 1) / k are kept.
    """
    least, most = powernorm(draw, k - 1), -powernorm(draw, k - 1)
    draw.require(least < most)
    below, above = _tail(-least), _tail(most)
    draw.require_chance((2 - k) * np.log1p(-below * above / ((1 - below) * (1 - above))))
    return most - least


def _narrow_range(draw: Draw, k: Any) -> Any:
    """About the middle m, over the range r, D is phi(m) r times the mean of exp(-m t - t**2 / 2) for |t| < r / 2.

    By Jensen's inequality that mean is over exp(-r**2 / 24). With that in its place, m is normal and r**2 is gamma.
    The mean is also under exp((m r)**2 / 8), which keeps a tiny range without D, whose terms would cancel.
    """
    m = draw.normal() / np.sqrt(k)
    r = np.sqrt(draw.gamma(abs(k - 1) / 2, boost=True) * (24 / (4 + k)))
    mean = (_tail(abs(m) - r / 2) - _tail(abs(m) + r / 2)) / r * np.sqrt(2 * draw.pi) * np.exp(m**2 / 2)
    e = draw.exponential(short=True)
    draw.require((e > r**2 * (m**2 / 8 + Fraction(1, 24))) | (e > (2 - k) * (np.log(mean) + r**2 / 24)))
    return r


@continuous(OWN, k={"above": 1, "finite": True})
def studentized_range(draw: Draw, k: Any, df: Any) -> Any:
    """the range of k normals, over √(2 G(df / 2) / df)

    The ends x < y have a density in proportion to phi(x) phi(y) D ** (k - 2), where D = Q(x) - Q(y).
    """
    return (_wide_range(draw, k) if k > 2 else _narrow_range(draw, k)) / np.sqrt(mean_square(draw, df))
