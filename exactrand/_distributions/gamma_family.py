"""Laws built from ideal gamma variates."""

from collections.abc import Callable
from typing import Any

import numpy as np

from exactrand._distributions.tracing import Draw, formula, non_negative, positive

_NEAR_ONE = 0.000731
# Of a noncentral chi-square. They must be over 1 and at least 3. Runs do not pair across them, so they are not round.
_FEW_DF, _SMALL_DF = 1.0137, 3.0137
_TINY_DF = 2**-10


def _nearly_exponential(draw: Draw, shape: Any) -> Any:
    """A shape of 1 gives an exponential E, which is far quicker. Its neighbours start from E too, so that they pair.

    Below 1, X = E**(1 / shape) is proposed. The density over its density is exp(E - X), and E - X <= 1 - shape.
    Above 1, X = shape E is proposed. That ratio is (E exp(1 - E))**(shape - 1), which is at most 1.
    """
    e, u = draw.exponential(), draw.uniform(short=True)
    if shape < 1:
        x = np.exp(np.log(e) / shape)
        draw.require(np.log(u) < (e - x) - (1 - shape))
        return x
    if shape > 1:
        draw.require(np.log(u) < (shape - 1) * (np.log(e) + 1 - e))
        return shape * e
    return e


def _gamma(draw: Draw, shape: Any) -> Any:
    if shape >= 1 + _NEAR_ONE:
        return draw.gamma(shape, boost=False)
    if shape > 1 - _NEAR_ONE:
        return _nearly_exponential(draw, shape)
    variate = draw.gamma(shape, boost=True)  # also where it is not needed, so that 0 pairs with its neighbours
    return variate if shape > 0 else shape


standard_gamma = formula(non_negative("shape"))(_gamma)


@formula(non_negative("shape"), non_negative("scale"))
def gamma(draw: Draw, shape: Any, scale: Any) -> Any:
    return scale * _gamma(draw, shape)


def half_chisquare(draw: Draw, df: Any, boost: bool | None = None) -> Any:
    return draw.gamma(df / 2, boost=bool(df < 2) if boost is None else boost)


@formula(positive("df"))
def chisquare(draw: Draw, df: Any) -> Any:
    return 2 * half_chisquare(draw, df)


@formula(positive("dfnum"), positive("dfden"))
def f(draw: Draw, dfnum: Any, dfden: Any) -> Any:
    return half_chisquare(draw, dfnum) / half_chisquare(draw, dfden) * (dfden / dfnum)


@formula(positive("df"))
def standard_t(draw: Draw, df: Any) -> Any:
    return draw.normal() * np.sqrt(df / 2) / np.sqrt(half_chisquare(draw, df))


def _noncentral(draw: Draw, df: Any, nonc: Any, divisor: Callable[[], Any]) -> Any:
    """A noncentral chi-square, over what is drawn after it. For df > 1, one squared normal carries all of nonc.

    For any df, add 2 to df for each arrival of a Poisson process before time nonc / 2. After a first arrival
    at E, that is 2 more degrees of freedom with the noncentrality nonc - 2 E.
    """
    if df >= _FEW_DF:
        central = 2 * half_chisquare(draw, df - 1, bool(df < _SMALL_DF))
        return (central + (draw.normal() + np.sqrt(nonc)) ** 2) / divisor()
    central = 2 * half_chisquare(draw, df, True)
    left = nonc - 2 * draw.exponential()
    extra = (draw.normal() + np.sqrt(left)) ** 2 + draw.normal() ** 2
    below = divisor()
    if df < _TINY_DF:  # both may be far out of range, which only a plain quotient of gammas can bear
        return np.where(left > 0, (central + extra) / below, central / below)
    return (central + np.where(left > 0, extra, 0)) / below


@formula(positive("df"), non_negative("nonc"))
def noncentral_chisquare(draw: Draw, df: Any, nonc: Any) -> Any:
    return _noncentral(draw, df, nonc, lambda: 1)


@formula(positive("dfnum"), positive("dfden"), non_negative("nonc"))
def noncentral_f(draw: Draw, dfnum: Any, dfden: Any, nonc: Any) -> Any:
    return _noncentral(draw, dfnum, nonc, lambda: half_chisquare(draw, dfden) * (dfnum / (dfden / 2)))


def beta_parts(draw: Draw, a: Any, b: Any) -> tuple[Any, Any]:
    """A shape of 1 is boosted if the other is at most 1 too, so that it pairs where numpy's does."""
    both_small = bool(a <= 1 and b <= 1)
    first = draw.gamma(a, boost=both_small or bool(a < 1))
    second = draw.gamma(b, boost=both_small or bool(b < 1))
    return first, second


@formula(positive("a"), positive("b"))
def beta(draw: Draw, a: Any, b: Any) -> Any:
    first, second = beta_parts(draw, a, b)
    return first / (first + second)
