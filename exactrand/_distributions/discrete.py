"""Laws on the integers."""

from functools import partial
from typing import Any

import numpy as np

from exactrand._coins.counts.discrete_normal import REACH
from exactrand._distributions.spec import Distribution, Parameter, PrivateName
from exactrand._distributions.tracing import Draw, finite_scale, formula, probability
from exactrand._engines.counts import filter as counts
from exactrand._engines.counts.definition import negative_binomial_law, poisson_law
from exactrand._engines.counts.unbounded import UnboundedCount
from exactrand._engines.digits import filter as digit_counts
from exactrand._language.graph import Node

MAX_RATE = 9223372006484770816  # numpy's limit: ten standard deviations short of int64's
MAX_OBJECT_MEAN = 1e300  # with dtype=object

# The coin-flip methods take time in proportion to the rate, to 1 / p, and to 1 / (1 - p)**2.
MAX_COIN_RATE = 10**7
LEAST_COIN_P = 1e-7
MAX_COIN_LOGSERIES = 0.9999

_PAST_INT64 = 2**64

# The edges of the negative binomial's regimes. Runs do not pair across one, so none is a number that a user would
# start from. The engine of counts needs n > 2.9 or p >= 1/32, and the formula n <= 3.
_LONG_TAILED_N, _LONG_TAILED_P = 2.9371, 0.031793
_EXTREME_N, _EXTREME_P = 0.12713, 1.5371e-5
_NARROW_SCALE = 0.9713  # likewise of the discrete normal; it must be at most 1

# These only choose between two forms of one value.
_ORDINARY_N = 2**30
_NEAR_CERTAIN = 0.999
_TINY_SCALE = 2**-10


def _count(name: str, at_least: int = 0) -> Parameter:
    return Parameter(name, at_least=at_least, below=2**63, integer=True)


_UNBOUNDED_POISSON = partial(UnboundedCount, poisson_law)
_UNBOUNDED_NEGATIVE_BINOMIAL = partial(UnboundedCount, negative_binomial_law)

poisson = Distribution(counts.Poisson, Parameter("lam", at_least=0, at_most=MAX_RATE), integer=True)
poisson.for_objects = formula(Parameter("lam", at_least=0, at_most=MAX_OBJECT_MEAN), integer=True)(
    lambda draw, lam: _UNBOUNDED_POISSON if lam > MAX_RATE else counts.Poisson
)
binomial = Distribution(counts.Binomial, _count("n"), probability("p"), integer=True)


def _hypergeometric(draw: Draw, good: Any, bad: Any, drawn: Any) -> Any:
    if good + bad < drawn:
        raise ValueError("nsample must be at most ngood + nbad")
    return counts.Hypergeometric


_from_an_urn = partial(formula, _count("ngood"), _count("nbad"), integer=True)
hypergeometric = _from_an_urn(_count("nsample"))(_hypergeometric)
legacy_hypergeometric = _from_an_urn(_count("nsample", at_least=1))(_hypergeometric)  # as numpy's RandomState has it


def _rate_is_too_large(n: Any, p: Any) -> bool:
    """numpy's test. Ordinary parameters are far inside it."""
    if n < _ORDINARY_N and p > 1 / _ORDINARY_N:
        return False
    return bool((1 - p) * (n + 10 * np.sqrt(n)) > MAX_RATE * p)


def _negative_binomial(draw: Draw, n: Any, p: Any, otherwise: Any = counts.NegativeBinomial) -> Any:
    """It is Poisson at the rate G(n) (1 - p) / p, and G(n) = B G(4) for an independent B of law beta(n, 4 - n).

    So given B it is a sum of four geometric counts, each with the mean B (1 - p) / p = exp(-s).
    """
    if not (p < _LONG_TAILED_P and n < _LONG_TAILED_N):
        return otherwise
    extreme = bool(n < _EXTREME_N or p < _EXTREME_P)
    factor, t = draw.gamma(n + 1, boost=False), draw.exponential(short=not extreme) / n
    ratio, odds = draw.gamma(4 - n, boost=False) / factor, abs(p / (1 - p))
    if extreme:  # exp(s) may pass the fused tier's range
        s = t + np.log((np.exp(-t) + ratio) * odds)
        scale = 1 / (np.maximum(s, 0) + np.log1p(np.exp(-abs(s))))
    else:
        scale = 1 / np.log1p(odds * (1 + ratio * np.exp(t)))
    return sum(np.floor(draw.exponential(short=not extreme) * scale) for _ in range(4))


def _unbounded_negative_binomial(draw: Draw, n: Any, p: Any) -> Any:
    engine = _UNBOUNDED_NEGATIVE_BINOMIAL if _rate_is_too_large(n, p) else counts.NegativeBinomial
    return _negative_binomial(draw, n, p, engine)


_TRIALS = Parameter("n", above=0, finite=True), Parameter("p", above=0, at_most=1)


@formula(*_TRIALS, integer=True)
def negative_binomial(draw: Draw, n: Any, p: Any) -> Any:
    if _rate_is_too_large(n, p):
        raise ValueError(
            f"n too large or p too small: without dtype=object, (1 - p) / p * (n + 10 sqrt(n)) is limited to {MAX_RATE}"
        )
    return _negative_binomial(draw, n, p)


@formula(*_TRIALS, integer=True)
def _negative_binomial_for_objects(draw: Draw, n: Any, p: Any) -> Any:
    if n * (1 - p) > MAX_OBJECT_MEAN * p:
        raise ValueError(f"the mean n (1 - p) / p is limited to {MAX_OBJECT_MEAN}")
    return _unbounded_negative_binomial(draw, n, p)


negative_binomial.for_objects = _negative_binomial_for_objects


@formula(_TRIALS[0], probability("p"), integer=True)
def legacy_negative_binomial(draw: Draw, n: Any, p: Any) -> Any:
    """numpy's RandomState takes any mean, and a chance of 0. It has only int64, in which such results saturate."""
    return _unbounded_negative_binomial(draw, n, p) if p > 0 else _PAST_INT64


@formula(probability("p"), integer=True)
def bernoulli(draw: Draw, p: Any) -> Any:
    return draw.uniform(short=True) < p


@formula(Parameter("logit"), integer=True)
def bernoulli_by_logit(draw: Draw, logit: Any) -> Any:
    return draw.uniform(short=True) < Node("expit", logit)


@formula(Parameter("p", above=0, at_most=1), integer=True)
def geometric(draw: Draw, p: Any) -> Any:
    e = draw.exponential()  # also where it is not needed, so that p = 1 pairs with its neighbours
    return 1 + np.floor(e / -np.log1p(-p)) if p < 1 else 1


@formula(Parameter("p", at_least=0, below=1), integer=True)
def logseries(draw: Draw, p: Any) -> Any:
    """Kemp (1981): a geometric count whose ratio is 1 - (1 - p)**U. The two forms of its log are equal.

    The ratio is under p. So for a tiny p that log is under -69, and a smaller exponential gives 1.
    """
    t, e = draw.uniform() * np.log1p(-p), draw.exponential()
    count = 1 + np.floor(-e / (np.log1p(-np.exp(t)) if p > _NEAR_CERTAIN else np.log(-np.expm1(t))))
    if p >= 2**-100:
        return count
    return np.where(e < 69, 1, count) if p > 0 else 1


def _zipf(reach: int, draw: Draw, a: Any) -> Any:
    """K = floor(Y) + 1, where Y has the density min(1, y**-a), is kept with chance min(1, (Y / K)**a).

    All results past exp(reach) are too large for the dtype, so Y is cut off there once it is kept.
    """
    v = a * draw.uniform()  # Y > 1 just when v < 1
    t = np.log(v) / (1 - a)
    draw.require_chance(np.where(v < 1, a * np.log1p((1 - np.exp(t) % 1) * np.exp(-t)), 0))
    return np.where(v < 1, 1 + np.floor(np.exp(np.minimum(t, reach))), 1)


# exp(45) is past int64, and exp(5700) past the 8192 bits that dtype=object may have.
zipf = formula(Parameter("a", above=1), integer=True)(partial(_zipf, 45))
zipf.for_objects = formula(*zipf.parameters, integer=True)(partial(_zipf, 5700))


@formula(Parameter(PrivateName("loc"), finite=True, whole=True), finite_scale(), integer=True)
def discrete_laplace(draw: Draw, loc: Any, scale: Any) -> Any:
    """It is k >= 1 or more from loc with chance 2 q**k / (1 + q), where q = exp(-1 / scale)."""
    x = draw.laplace()
    if scale <= 0:
        return loc
    size = np.floor(scale * abs(x) - scale * np.log1p(np.expm1(-1 / scale) / 2))
    return loc + np.where(x > 0, size, -size)


def _discrete_normal(draw: Draw, loc: Any, scale: Any) -> Any:
    """Round a slightly wider normal Z to an integer, d from loc, and correct its density to exp(-(d / scale)**2 / 2).

    The proposal's variance is larger by scale / 2, and rounding moves it by at most 1/2. So Z**2 exceeds
    (d / scale)**2 by at most 1 / (2 scale). Over 3 in 5 are kept.
    """
    if scale < _NARROW_SCALE:
        return _narrow_discrete_normal(draw, loc, scale)
    z, part = draw.normal(), loc - np.floor(loc)
    steps = np.floor(np.sqrt(scale) * np.sqrt(scale + 0.5) * z + (part + 0.5))
    draw.require_chance((((steps - part) * (1 / scale)) ** 2 - z**2) / 2 + 1 / (4 * scale))
    return np.floor(loc) + steps


def _narrow_discrete_normal(draw: Draw, loc: Any, scale: Any) -> Any:
    """Pick a side of loc, and pass g integers on it, with chance in proportion to exp(-g / scale).

    That lands m >= g further from loc than the nearest integer, which is d away. It is kept with chance
    exp(g / scale - m (m / 2 + d) / scale**2 - 1/2), which is at most 1 and averages above 3 in 10.

    At a scale of 0 that gives the limit of the law: the nearest integer, or either of two with equal chance.
    """
    side, below = draw.laplace(), np.floor(loc)
    lean = (loc - below) + (loc - below) - 1  # positive if the integer above is the nearer
    g, d = np.floor(scale * abs(side)), (1 - np.maximum(lean, -lean)) / 2
    m = g + np.where(side > 0, np.maximum(-lean, 0), np.maximum(lean, 0))
    spare = draw.exponential(short=True) - 0.5
    test = scale * (scale * spare + g) > m * (m / 2 + d)
    draw.require(np.where(m > 0, test, spare > 0) if scale < _TINY_SCALE else test)  # if m = 0 they agree, but at 0
    return below + np.where(side > 0, g + 1, -g)


_CENTRE = Parameter(PrivateName("loc"), finite=True)
discrete_normal = formula(_CENTRE, finite_scale(), integer=True)(_discrete_normal)


@formula(_CENTRE, Parameter("variance", at_least=0, finite=True, unsigned_zero=True), integer=True)
def discrete_normal_by_variance(draw: Draw, loc: Any, variance: Any) -> Any:
    return _discrete_normal(draw, loc, np.sqrt(variance))


def check_reach(loc: Any, scale: Any) -> None:
    """For numbers or symbols."""
    if loc % 1 > REACH * scale and -loc % 1 > REACH * scale:
        raise ValueError(f"Karney's method needs an integer within {REACH} times scale of loc")


@formula(*discrete_normal.parameters, integer=True)
def _karneys_discrete_normal(draw: Draw, loc: Any, scale: Any) -> Any:
    check_reach(loc, scale)
    return digit_counts.DiscreteNormalByDigits if scale > 0 else _narrow_discrete_normal(draw, loc, scale)


poisson.methods = {
    name: Distribution(
        partial(digit_counts.PoissonByDigits, by_runs=name == "bounded_runs"),
        Parameter("lam", at_least=0, at_most=MAX_COIN_RATE),
        integer=True,
    )
    for name in ("sorted_permutations", "bounded_runs")
}
geometric.methods["permutations"] = Distribution(
    digit_counts.GeometricByDigits, Parameter("p", at_least=LEAST_COIN_P, at_most=1), integer=True
)
logseries.methods["permutations"] = Distribution(
    digit_counts.LogSeriesByDigits, Parameter("p", at_least=0, at_most=MAX_COIN_LOGSERIES), integer=True
)
discrete_normal.methods["karney"] = _karneys_discrete_normal
