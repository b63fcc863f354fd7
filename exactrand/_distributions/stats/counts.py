"""Laws on the integers."""

from typing import Any

import numpy as np

from exactrand._distributions import discrete as known
from exactrand._distributions import gamma_family
from exactrand._distributions.stats.declaring import (
    CHANCE,
    DEFINITION,
    DEVROYE,
    FINITE_POSITIVE,
    INVERSION,
    OWN,
    Limits,
    discrete,
)
from exactrand._distributions.stats.pieces import bent, cut_exponential, minus_log_complement
from exactrand._distributions.tracing import Draw
from exactrand._engines.counts import filter as engine
from exactrand._engines.density.curve import X
from exactrand._language.graph import Node

MOST_URN = 2**31  # as in scipy. Far past it, the terms of the mass function cancel too much.

_HEAVY_A, _HUGE_B = 0.2713, 1e50  # inside these, a rate over 1e300 has a chance under 1e-60
_FIRST_RATE = 2**64
_FEW_TRIALS = 8, 16, 32

_COUNT: Limits = {"at_least": 0, "below": 2**63, "integer": True}  # as the engine of counts takes one
_WHOLE: Limits = {"at_least": 0, "below": 2**63, "whole": True}
_SOME_CHANCE: Limits = {"above": 0, "at_most": 1}


@discrete(INVERSION, p=CHANCE)
def bernoulli(draw: Draw, p: Any) -> Any:
    """whether U < p"""
    return known.bernoulli.define(draw, p)


@discrete(OWN, n=_COUNT, p=CHANCE)
def binom(draw: Draw, n: Any, p: Any) -> Any:
    """as `Generator.binomial`"""
    return engine.Binomial


@discrete(OWN, mu={"at_least": 0, "at_most": known.MAX_RATE})
def poisson(draw: Draw, mu: Any) -> Any:
    """as `Generator.poisson`"""
    return engine.Poisson


@discrete(OWN, n=FINITE_POSITIVE, p=_SOME_CHANCE)
def nbinom(draw: Draw, n: Any, p: Any) -> Any:
    """as `Generator.negative_binomial`"""
    return known.legacy_negative_binomial.define(draw, n, p)


def _successes(draw: Draw, n: Any, p: Any) -> Any:
    """A binomial count at a random chance. Trials that are written out need no plan, and so are quicker."""
    for most in _FEW_TRIALS:
        if n <= most:
            return sum(np.where(n > trial, draw.uniform(short=True) < p, 0) for trial in range(most))
    return draw.binomial(n, p)


@discrete(DEFINITION, n=_WHOLE, a=FINITE_POSITIVE, b=FINITE_POSITIVE)
def betabinom(draw: Draw, n: Any, a: Any, b: Any) -> Any:
    """binomial at the chance `beta(a, b)`"""
    return _successes(draw, n, gamma_family.beta.define(draw, a, b))


@discrete(DEVROYE, M=_WHOLE, n=_WHOLE, r=_WHOLE)
def nhypergeom(draw: Draw, M: Any, n: Any, r: Any) -> Any:
    """`betabinom(n, r, M − n − r + 1)`"""
    if n + r > M:
        raise ValueError("n + r must be at most M")
    if r <= 0:
        return 0
    first, second = draw.gamma(r, boost=False), draw.gamma(abs(M - n - r) + 1, boost=False)
    return _successes(draw, n, first / (first + second))


@discrete(DEFINITION, n=_WHOLE, a=FINITE_POSITIVE, b=FINITE_POSITIVE)
def betanbinom(draw: Draw, n: Any, a: Any, b: Any) -> Any:
    """Poisson at the rate G(n) G(b) / G(a)

    A rate that may be past what `draw.poisson` takes is cut in two. The second part is left out once the count is
    beyond int64.
    """
    if n <= 0:
        return 0
    rate = draw.gamma(n, boost=False) * draw.gamma(b) / draw.gamma(a)
    if a > _HEAVY_A and b < _HUGE_B:
        return draw.poisson(rate)
    count = draw.poisson(np.minimum(rate, _FIRST_RATE))
    return count + draw.poisson(np.where(count >= 2**63, 0, np.maximum(rate - _FIRST_RATE, 0)))


_URN: Limits = {"at_least": 0, "at_most": MOST_URN, "whole": True}


@discrete(DEFINITION, M=_URN, n=_URN, N=_URN, odds=FINITE_POSITIVE)
def nchypergeom_fisher(draw: Draw, M: Any, n: Any, N: Any, odds: Any) -> Any:
    """its mass function"""
    if n > M or N > M:
        raise ValueError("n and N must be at most M")
    ways = sum(Node("log_gamma", 1 + cell) for cell in (X, n - X, N - X, M - n - N + X))
    return draw.mass(np.maximum(0, n + N - M), np.minimum(n, N), np.exp(X * np.log(odds) - ways))


@discrete(INVERSION, p=_SOME_CHANCE)
def geom(draw: Draw, p: Any) -> Any:
    """1 + floor(−E / log(1 − p))"""
    return known.geometric.define(draw, p)


@discrete(INVERSION)
def planck(draw: Draw, lambda_: Any) -> Any:
    """floor(E / lambda)"""
    return np.floor(draw.exponential() / lambda_)


@discrete(INVERSION, lambda_=FINITE_POSITIVE, N={"above": 0, "whole": True})
def boltzmann(draw: Draw, lambda_: Any, N: Any) -> Any:
    """floor(`truncexpon(lambda N)` / lambda)"""
    return np.floor(cut_exponential(draw, lambda_, N))


@discrete(INVERSION)
def dlaplace(draw: Draw, a: Any) -> Any:
    """as `Generator.discrete_laplace`, at the scale 1 / a"""
    return known.discrete_laplace.define(draw, 0, 1 / a)


@discrete("Kemp (1981)", p={"above": 0, "below": 1})
def logser(draw: Draw, p: Any) -> Any:
    """as `Generator.logseries`"""
    return known.logseries.define(draw, p)


@discrete(DEVROYE, alpha=FINITE_POSITIVE)
def yulesimon(draw: Draw, alpha: Any) -> Any:
    """`geom(exp(−E / alpha))`"""
    return 1 + np.floor(draw.exponential() / minus_log_complement(draw.exponential() / alpha))


@discrete(DEVROYE, a={"above": 1})
def zipf(draw: Draw, a: Any) -> Any:
    """as `Generator.zipf`"""
    return known.zipf.define(draw, a)


@discrete(OWN, a={"at_least": 0, "finite": True}, n={"at_least": 1, "at_most": 2**53, "whole": True})
def zipfian(draw: Draw, a: Any, n: Any) -> Any:
    """1 + floor(Y), kept with chance (Y / (1 + floor(Y)))^a

    Y has the density min(1, y ** -a) on (0, n), and is found by inversion. Under 1 it is always kept.
    """
    past_one = draw.uniform() * (1 + bent(1 - a, np.log(n))) - 1  # the mass from 1 to Y
    y = np.exp(np.log1p((1 - a) * past_one) / (1 - a) if a != 1 else past_one)
    count = np.where(past_one > 0, 1 + np.floor(y), 1)
    draw.require_chance(np.where(past_one > 0, a * np.log(count / y), 0))
    return count
