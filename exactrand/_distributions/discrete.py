"""Laws on the integers."""

from fractions import Fraction
from functools import partial
from typing import Any

from exactrand._coins.counts.discrete_normal import REACH
from exactrand._distributions.spec import Distribution, Parameter, PrivateName
from exactrand._distributions.tracing import Draw, finite_scale, formula, probability
from exactrand._engines.counts import filter as counts
from exactrand._engines.counts.definition import negative_binomial_law, poisson_law
from exactrand._engines.counts.unbounded import UnboundedCount
from exactrand._engines.digits import filter as digit_counts
from exactrand._engines.formula.graph import (
    Node,
    Operand,
    exp,
    expm1,
    floor,
    fraction,
    known_positive,
    log,
    log1p,
    maximum,
    minimum,
    sqrt,
    square,
    where,
)
from exactrand._engines.sampler import Sampler

MAX_RATE = 9223372006484770816  # numpy's limit: ten standard deviations short of int64's
MAX_OBJECT_MEAN = 1e300  # with dtype=object

# The coin-flip methods take time in proportion to the rate, to 1 / p, and to 1 / (1 - p)**2.
MAX_COIN_RATE = 10**7
LEAST_COIN_P = 1e-7
MAX_COIN_LOGSERIES = 0.9999

_HALF = Fraction(1, 2)
_PAST_INT64 = 2**64

# The edges of the negative binomial's regimes. Runs do not pair across one, so none is a number that a user would
# start from. The engine of counts needs n > 2.9 or p >= 1/32, and the formula n <= 3.
_LONG_TAILED_N, _LONG_TAILED_P = 2.9371, 0.031793
_EXTREME_N, _EXTREME_P = 0.12713, 1.5371e-5
_NARROW_SCALE = 0.9713  # likewise of the discrete normal; it must be at most 1


def _count(name: str, at_least: int = 0) -> Parameter:
    return Parameter(name, at_least=at_least, below=2**63, integer=True)


poisson = Distribution(counts.Poisson, Parameter("lam", at_least=0, at_most=MAX_RATE), integer=True)
poisson.for_objects = Distribution(
    lambda too_large: UnboundedCount(poisson_law) if too_large else counts.Poisson(),
    Parameter("lam", at_least=0, at_most=MAX_OBJECT_MEAN),
    regime=lambda lam: (lam > MAX_RATE,),
    integer=True,
)
binomial = Distribution(counts.Binomial, _count("n"), probability("p"), integer=True)
_from_an_urn = partial(
    Distribution,
    counts.Hypergeometric,
    _count("ngood"),
    _count("nbad"),
    refuse=(lambda good, bad, drawn: good + bad < drawn, "nsample must be at most ngood + nbad"),
    integer=True,
)
hypergeometric = _from_an_urn(_count("nsample"))
legacy_hypergeometric = _from_an_urn(_count("nsample", at_least=1))  # as numpy's RandomState has it


def _rate_too_large(n: Any, p: Any) -> Any:
    """numpy's (1 - p) / p * (n + 10 sqrt(n)) > MAX_RATE, in rational terms."""
    room = MAX_RATE * p - n * (1 - p)
    return (room < 0) | (room * room < 100 * n * (1 - p) * (1 - p)) | ((n > 1e100) & (p < 1))


def _negative_binomial_regime(n: Any, p: Any) -> tuple[Any, ...]:
    return (n < _LONG_TAILED_N) & (p < _LONG_TAILED_P), (n < _EXTREME_N) | (p < _EXTREME_P)


def _negative_binomial(draw: Draw, n: Node, p: Node, long_tailed: bool, extreme: bool) -> Node | Sampler:
    """It is Poisson at the rate G(n) (1 - p) / p, and G(n) = B G(4) for an independent B of law beta(n, 4 - n).

    So given B it is a sum of four geometric counts, each with the mean B (1 - p) / p = exp(-s).
    """
    if not long_tailed:
        return counts.NegativeBinomial()
    factor, t = draw.gamma(n + 1).factor, draw.exponential(short=not extreme) * (1 / n)
    ratio, odds = draw.gamma(4 - n).factor / factor, p / (1 - p)
    if extreme:  # exp(s) may overflow
        s = t + log((exp(-t) + ratio) * odds)
        scale = 1 / (maximum(s, 0) + log1p(exp(minimum(s, -s))))
    else:
        scale = 1 / log1p(known_positive(odds) * (1 + ratio * exp(t)))
    first, second, third, fourth = (floor(draw.exponential(short=not extreme) * scale) for _ in range(4))
    return first + second + third + fourth


negative_binomial = formula(
    Parameter("n", above=0, finite=True),
    Parameter("p", above=0, at_most=1),
    refuse=(
        _rate_too_large,
        f"n too large or p too small: without dtype=object, (1 - p) / p * (n + 10 sqrt(n)) is limited to {MAX_RATE}",
    ),
    regime=_negative_binomial_regime,
    integer=True,
)(_negative_binomial)


def _unbounded_regime(n: Any, p: Any) -> tuple[Any, ...]:
    return *_negative_binomial_regime(n, p), _rate_too_large(n, p), p == 0


def _unbounded_negative_binomial(
    draw: Draw, n: Node, p: Node, long_tailed: bool, extreme: bool, too_large: bool, endless: bool
) -> Operand | Sampler:
    if endless:
        return _PAST_INT64
    if too_large and not long_tailed:
        return UnboundedCount(negative_binomial_law)
    return _negative_binomial(draw, n, p, long_tailed, extreme)


negative_binomial.for_objects = formula(
    *negative_binomial.parameters,
    refuse=(lambda n, p: n * (1 - p) / p > MAX_OBJECT_MEAN, f"the mean n (1 - p) / p is limited to {MAX_OBJECT_MEAN}"),
    regime=_unbounded_regime,
    integer=True,
)(_unbounded_negative_binomial)

# numpy's RandomState takes any mean, and a chance of 0. It has only int64, in which such results saturate.
legacy_negative_binomial = formula(
    negative_binomial.parameters[0], probability("p"), regime=_unbounded_regime, integer=True
)(_unbounded_negative_binomial)


@formula(probability("p"), integer=True)
def bernoulli(draw: Draw, p: Node) -> Node:
    return where(draw.uniform(short=True) < p, 1, 0)


@formula(Parameter("p", above=0, at_most=1), regime=lambda p: (p == 1,), integer=True)
def geometric(draw: Draw, p: Node, certain: bool) -> Operand:
    e = draw.exponential()  # also where it is not needed, so that p = 1 pairs with its neighbours
    return 1 if certain else 1 + floor(e * (-1 / log1p(-p)))


@formula(Parameter("p", at_least=0, below=1), regime=lambda p: (p == 0, p < 2**-100, p > 0.999), integer=True)
def logseries(draw: Draw, p: Node, zero: bool, tiny: bool, near_one: bool) -> Operand:
    """Kemp (1981): a geometric count whose ratio is 1 - (1 - p)**U. The two forms of its log are equal.

    The ratio is under p. So for a tiny p that log is under -69, and a smaller exponential gives 1.
    """
    t, e = draw.uniform() * log1p(-p), draw.exponential()
    if zero:
        return 1
    count = 1 + floor(-e / (log1p(-exp(t)) if near_one else log(-expm1(t))))
    return where(e < 69, 1, count) if tiny else count


def _zipf(reach: int, draw: Draw, a: Node) -> Node:
    """K = floor(Y) + 1, where Y has the density min(1, y**-a), is kept with chance min(1, (Y / K)**a).

    All results past exp(reach) are too large for the dtype, so Y is cut off there once it is kept.
    """
    v = a * draw.uniform()  # Y > 1 just when v < 1
    t = log(v) * (1 / (1 - a))
    draw.require_chance(where(v < 1, a * log1p((1 - fraction(exp(t))) * exp(-t)), 0))
    return where(v < 1, 1 + floor(exp(minimum(t, reach))), 1)


# exp(45) is past int64, and exp(5700) past the 8192 bits that dtype=object may have.
zipf = formula(Parameter("a", above=1), integer=True)(partial(_zipf, 45))
zipf.for_objects = formula(*zipf.parameters, integer=True)(partial(_zipf, 5700))


@formula(
    Parameter(PrivateName("loc"), finite=True, whole=True),
    finite_scale(),
    regime=lambda loc, scale: (scale == 0,),
    integer=True,
)
def discrete_laplace(draw: Draw, loc: Node, scale: Node, certain: bool) -> Node:
    """It is k >= 1 or more from loc with chance 2 q**k / (1 + q), where q = exp(-1 / scale)."""
    x = draw.laplace()
    if certain:
        return loc
    size = floor(scale * maximum(x, -x) - scale * log1p(expm1(-1 / scale) * _HALF))
    return loc + where(x, size, -size)


@formula(
    Parameter(PrivateName("loc"), finite=True),
    finite_scale(),
    regime=lambda loc, scale: (scale < _NARROW_SCALE, scale < 2**-10),
    integer=True,
)
def discrete_normal(draw: Draw, loc: Node, scale: Node, narrow: bool, tiny: bool) -> Node:
    """Round a slightly wider normal Z to an integer, d from loc, and correct its density to exp(-(d / scale)**2 / 2).

    The proposal's variance is larger by scale / 2, and rounding moves it by at most 1/2. So Z**2 exceeds
    (d / scale)**2 by at most 1 / (2 scale). Over 3 in 5 are kept.
    """
    if narrow:
        return _narrow_discrete_normal(draw, loc, scale, tiny)
    z, part = draw.normal(), loc - floor(loc)
    steps = floor(sqrt(scale) * sqrt(scale + _HALF) * z + (part + _HALF))
    draw.require_chance((square((steps - part) * (1 / scale)) - square(z)) * _HALF + 1 / (4 * scale))
    return floor(loc) + steps


def _narrow_discrete_normal(draw: Draw, loc: Node, scale: Node, tiny: bool) -> Node:
    """Pick a side of loc, and pass g integers on it, with chance in proportion to exp(-g / scale).

    That lands m >= g further from loc than the nearest integer, which is d away. It is kept with chance
    exp(g / scale - m (m / 2 + d) / scale**2 - 1/2), which is at most 1 and averages above 3 in 10.

    At a scale of 0 that gives the limit of the law: the nearest integer, or either of two with equal chance.
    """
    side, below = draw.laplace(), floor(loc)
    lean = (loc - below) + (loc - below) - 1  # positive if the integer above is the nearer
    g, d = floor(scale * maximum(side, -side)), (1 - maximum(lean, -lean)) * _HALF
    m, spare = g + where(side, maximum(-lean, 0), maximum(lean, 0)), draw.exponential(short=True) - _HALF
    test = scale * (scale * spare + g) > m * (m * _HALF + d)
    draw.require(where(m, test, spare) if tiny else test)  # if m = 0 they agree, and the second cannot underflow
    return below + where(side, g + 1, -g)


_NARROW_AND_TINY = 0b11  # the code of that regime


def out_of_reach(loc: Any, scale: Any) -> Any:
    return (loc % 1 > REACH * scale) & (-loc % 1 > REACH * scale)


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
discrete_normal.methods["karney"] = Distribution(
    lambda certain: discrete_normal.sampler(_NARROW_AND_TINY) if certain else digit_counts.DiscreteNormalByDigits(),
    *discrete_normal.parameters,
    regime=lambda loc, scale: (scale == 0,),
    refuse=(out_of_reach, f"Karney's method needs an integer within {REACH} times scale of loc"),
    integer=True,
)
