"""Laws that are a plain function of gamma variates."""

import math
from typing import Any

import numpy as np

from exactrand._distributions import gamma_family
from exactrand._distributions.stats.declaring import (
    ANY,
    DEFINITION,
    DEVROYE,
    FINITE,
    FINITE_POSITIVE,
    NOT_NEGATIVE,
    continuous,
)
from exactrand._distributions.stats.pieces import (
    root,
)
from exactrand._distributions.tracing import Draw


def mean_square(draw: Draw, df: Any) -> Any:
    """A chi-square over its degrees of freedom, which tends to 1."""
    return gamma_family.half_chisquare(draw, df) / (df / 2) if df < math.inf else draw.exact(1)


@continuous(DEFINITION)
def gamma(draw: Draw, a: Any) -> Any:
    """G(a)"""
    return gamma_family.standard_gamma.define(draw, a)


@continuous(DEFINITION)
def erlang(draw: Draw, a: Any) -> Any:
    """G(a)"""
    return gamma(draw, a)


@continuous(DEFINITION)
def dgamma(draw: Draw, a: Any) -> Any:
    """±G(a)"""
    return np.where(draw.uniform(short=True) < 0.5, -1, 1) * gamma(draw, a)


@continuous(DEFINITION)
def invgamma(draw: Draw, a: Any) -> Any:
    """1 / G(a)"""
    return 1 / gamma(draw, a)


@continuous(DEFINITION)
def loggamma(draw: Draw, c: Any) -> Any:
    """log G(c)"""
    return np.log(gamma(draw, c))


@continuous("Stacy (1962)", c=ANY)
def gengamma(draw: Draw, a: Any, c: Any) -> Any:
    """G(a)^(1/c)"""
    if c == 0:
        raise ValueError("c must not be 0")
    return root(gamma(draw, a), c)


def _spread(draw: Draw, beta: Any) -> Any:
    """G(1 + 1 / beta) ** (1 / beta). Times U it is G(1 / beta) ** (1 / beta), as G(a) = G(1 + a) U ** (1 / a)."""
    return root(draw.gamma(1 + 1 / beta, boost=False), beta)


@continuous(DEVROYE)
def halfgennorm(draw: Draw, beta: Any) -> Any:
    """U G(1 + 1 / beta)^(1/beta)"""
    return draw.uniform() * _spread(draw, beta)


@continuous(DEVROYE)
def gennorm(draw: Draw, beta: Any) -> Any:
    """(2U − 1) G(1 + 1 / beta)^(1/beta)"""
    return (2 * draw.uniform() - 1) * _spread(draw, beta)


@continuous(DEFINITION, skew=FINITE)
def pearson3(draw: Draw, skew: Any, loc: Any, scale: Any) -> Any:
    """(G(a) − a) skew / 2, where a = 4 / skew²

    For a small a, G may be all but 0. So the end of the support is worked out first, as an exact number.
    """
    if skew == 0:
        return loc + scale * draw.normal()
    shape, step = 4 / skew**2, scale * skew / 2
    if abs(skew) > 2:
        return (loc - 2 * scale / skew) + step * draw.gamma(shape, boost=True)
    return loc + step * draw.gamma_less_mean(shape)


@continuous(DEFINITION)
def chi2(draw: Draw, df: Any) -> Any:
    """2 G(df / 2)"""
    return gamma_family.chisquare.define(draw, df)


@continuous(DEFINITION)
def chi(draw: Draw, df: Any) -> Any:
    """√(2 G(df / 2))"""
    return np.sqrt(chi2(draw, df))


@continuous(DEFINITION)
def nakagami(draw: Draw, nu: Any) -> Any:
    """√(G(nu) / nu)"""
    return np.sqrt(mean_square(draw, 2 * nu))


@continuous(DEVROYE, df=FINITE_POSITIVE, nc=NOT_NEGATIVE)
def ncx2(draw: Draw, df: Any, nc: Any) -> Any:
    """as `Generator.noncentral_chisquare`"""
    return gamma_family.noncentral_chisquare.define(draw, df, nc)


@continuous(DEFINITION)
def f(draw: Draw, dfn: Any, dfd: Any) -> Any:
    """(G(dfn / 2) / dfn) / (G(dfd / 2) / dfd)"""
    return mean_square(draw, dfn) / mean_square(draw, dfd)


@continuous(DEFINITION, dfn=FINITE_POSITIVE, nc=NOT_NEGATIVE)
def ncf(draw: Draw, dfn: Any, dfd: Any, nc: Any) -> Any:
    """as `Generator.noncentral_f`"""
    return gamma_family.noncentral_f.define(draw, dfn, dfd, nc) if dfd < math.inf else ncx2(draw, dfn, nc) / dfn


@continuous(DEFINITION)
def t(draw: Draw, df: Any) -> Any:
    """Z / √(2 G(df / 2) / df)"""
    return gamma_family.standard_t.define(draw, df) if df < math.inf else draw.normal()


@continuous(DEFINITION, nc=ANY)
def nct(draw: Draw, df: Any, nc: Any) -> Any:
    """(Z + nc) / √(2 G(df / 2) / df)"""
    return (draw.normal() + nc) / np.sqrt(mean_square(draw, df))


@continuous(DEVROYE)
def beta(draw: Draw, a: Any, b: Any) -> Any:
    """G(a) / (G(a) + G(b))"""
    first, second = gamma_family.beta_parts(draw, a, b)
    return 1 / (1 + second / first)  # which shows that it is under 1, however little


@continuous(DEVROYE)
def betaprime(draw: Draw, a: Any, b: Any) -> Any:
    """G(a) / G(b)"""
    return draw.gamma(a) / draw.gamma(b)


@continuous("Jones and Faddy (2003)", a=FINITE_POSITIVE, b=FINITE_POSITIVE)
def jf_skew_t(draw: Draw, a: Any, b: Any) -> Any:
    """√(a + b) (R − 1 / R) / 2, where R² = G(a) / G(b)"""
    r = np.sqrt(betaprime(draw, a, b))
    return np.sqrt(a + b) / 2 * (r - 1 / r)


@continuous("Ulrich (1984)")
def rdist(draw: Draw, c: Any) -> Any:
    """Z / √(Z² + 2 G(c / 2))"""
    z = draw.normal()
    size = 1 / np.sqrt(1 + 2 * gamma_family.half_chisquare(draw, c) / z**2)
    return np.where(z > 0, size, -size)


@continuous("Ulrich (1984)")
def semicircular(draw: Draw) -> Any:
    """`rdist(3)`"""
    return rdist(draw, draw.exact(3))
