"""Samplers for a user's own law."""

import math
import pickle
from fractions import Fraction as F

import flint
import numpy as np
import pytest
from scipy import integrate, stats

import exactrand
from exactrand import CDFSampler, Copula, ODESampler
from support.fit import cdf_of, fits, has_share
from support.modes import filters_off, same, state_of
from support.tapes import Tape


@pytest.fixture
def rng():
    return exactrand.default_rng(1)


def identity(t):
    return t


def bumpy(t):
    """It falls from 3 to 2 at t = 1, which no polynomial or monotone g does."""
    return 3 * t if t < 1 else t + 1


def bumpy_bounds(t, u):
    return (min(3 * t, 2), max(3, u + 1)) if t < 1 <= u else (bumpy(t), bumpy(u))


def by_quadrature(log_density):
    def mass(x):
        return integrate.quad(lambda t: math.exp(log_density(t)), 0, x, points=[min(x, 1)])[0]

    return lambda points: [mass(float(x)) / mass(40) for x in points]


def frechet(x):
    return (-(x**-3)).exp()


def gapped(x):
    """Half on (0, 1), and half on (2, 3)."""
    return x / 2 if x < 1 else (x - 1) / 2 if x > 2 else F(1, 2)


def normal_cdf(x):
    return (-x / flint.arb(2).sqrt()).erfc() / 2


def mixture(x):
    return 0.1 * normal_cdf(x + 2) + 0.9 * normal_cdf((x - 3) / 2)


def fgm(u, v):
    return v + v * (1 - v) * (1 - 2 * u)


QUARTIC = cdf_of(stats.halfgennorm(4))
DIPPED = cdf_of(stats.truncnorm(-1, np.inf, loc=1))
LAWS = {
    "half-normal": (lambda: ODESampler(identity, 1), cdf_of(stats.halfnorm), 3000),
    "quartic": (lambda: ODESampler(lambda t: 4 * t**3, F(3, 4)), QUARTIC, 3000),
    "negative near 0": (lambda: ODESampler(lambda t: t - 1, F(8, 5)), DIPPED, 3000),
    "not monotone": (
        lambda: ODESampler(bumpy, F(1, 2), bumpy_bounds),
        by_quadrature(lambda t: -1.5 * t * t if t < 1 else -t * t / 2 - t),
        3000,
    ),
    "compiled half-normal": (lambda: ODESampler.from_polynomial([0, 1], 1), cdf_of(stats.halfnorm), 100_000),
    "compiled quartic": (lambda: ODESampler.from_polynomial([0, 0, 0, 4], 0.75), QUARTIC, 100_000),
    "compiled, negative near 0": (lambda: ODESampler.from_polynomial([-1, 1], F(8, 5)), DIPPED, 100_000),
    "compiled, not monotone": (
        lambda: ODESampler.from_polynomial([0, -2, 0, 1], 1.6),
        by_quadrature(lambda t: t * t - t**4 / 4),
        100_000,
    ),
    "poor pivot": (lambda: ODESampler(identity, F(1, 10**9)), cdf_of(stats.halfnorm), 3000),
    "compiled, poor pivot": (lambda: ODESampler.from_polynomial([0, 1], 5), cdf_of(stats.halfnorm), 100_000),
    "compiled, far pivot": (lambda: ODESampler.from_polynomial([0, 0, 0, 4], 10**30), QUARTIC, 100_000),
    "compiled, far from 0": (lambda: ODESampler.from_polynomial([-30, 1], 31), cdf_of(stats.norm, 30), 400),
    "compiled constant": (lambda: ODESampler.from_polynomial([3], 0), cdf_of(stats.expon, 0, F(1, 3)), 100_000),
    "frechet": (lambda: CDFSampler(frechet, (0, math.inf)), cdf_of(stats.invweibull(3)), 4000),
    "normal": (lambda: CDFSampler(normal_cdf), cdf_of(stats.norm), 4000),
    "gap": (lambda: CDFSampler(gapped, (0, 3)), lambda points: [float(gapped(x)) for x in points], 4000),
    "few floats wide": (
        lambda: CDFSampler(lambda x: (x - 1) * 2**50, (1, 1 + 2**-50)),
        cdf_of(stats.uniform, 1, 2**-50),
        4000,
    ),
}


@pytest.mark.parametrize("name", LAWS)
def test_fit(rng, name):
    make, cdf, count = LAWS[name]
    sampler = make()
    assert fits(lambda n: sampler.sample(rng, n), cdf, count, bins=40)


@pytest.mark.parametrize("dtype", [np.float64, np.float16])
@pytest.mark.parametrize("name", LAWS)
def test_values_do_not_depend_on_chunks_filters_or_warmth(name, dtype):
    warm, first, second = LAWS[name][0](), exactrand.default_rng(2), exactrand.default_rng(2)
    out = np.empty(40, dtype)
    warm.sample(exactrand.default_rng(3), 100, dtype=dtype)
    assert warm.sample(first, dtype=dtype, out=out) is out
    with filters_off():
        cold = LAWS[name][0]()
        assert [cold.sample(second, dtype=dtype) for _ in range(40)] == out.tolist()
    assert state_of(first) == state_of(second)


def frank_tau(theta):
    return 1 - 4 / theta * (1 - integrate.quad(lambda t: t / math.expm1(t), 0, theta)[0] / theta)


def frank_cdf(theta):
    return lambda u, v: -math.log1p(math.expm1(-theta * u) * math.expm1(-theta * v) / math.expm1(-theta)) / theta


def clayton_cdf(theta):
    return lambda u, v: max(u**-theta + v**-theta - 1, 0) ** (-1 / theta)


def gaussian_cdf(rho):
    return lambda u, v: stats.multivariate_normal(cov=[[1, rho], [rho, 1]], seed=1).cdf(stats.norm.ppf([u, v]))


COPULAS = {
    "own": (lambda: Copula(fgm), 2 / 9, lambda u, v: u * v * (1 + (1 - u) * (1 - v)), 3000),
    "gaussian": (lambda: Copula.gaussian(0.6), 2 / math.pi * math.asin(0.6), gaussian_cdf(0.6), 3000),
    "gaussian in 3": (
        lambda: Copula.gaussian([[1, 0.2, -0.5], [0.2, 1, 0], [-0.5, 0, 1]]),
        -1 / 3,
        gaussian_cdf(-0.5),
        2000,
    ),
    **{f"clayton {t}": (lambda t=t: Copula.clayton(t), t / (t + 2), clayton_cdf(t), 10**5) for t in (2, -0.5, 300)},
    **{f"frank {t}": (lambda t=t: Copula.frank(t), frank_tau(t), frank_cdf(t), 10**5) for t in (5, -3)},
    "independent": (lambda: Copula.frank(0), 0, lambda u, v: u * v, 10**5),
}


@pytest.mark.parametrize("name", COPULAS)
def test_copulas(rng, name):
    make, tau, cdf, count = COPULAS[name]
    x = pickle.loads(pickle.dumps(make())).sample(rng, count)
    u, v = x[:, 0], x[:, -1]
    assert stats.kendalltau(u, v).statistic == pytest.approx(tau, abs=3 / math.sqrt(count))
    assert all(has_share((u <= a) & (v <= b), cdf(a, b)) for a in (0.2, 0.5, 0.9) for b in (0.3, 0.8))
    assert all(stats.kstest(column, "uniform").pvalue > 1e-5 for column in x.T)
    with filters_off():
        assert same(make().sample(exactrand.default_rng(1), 20), x[:20])


@pytest.mark.parametrize("theta", [5e-324, 1e-30, 1e300])
def test_copulas_at_extreme_theta(rng, theta):
    for copula in Copula.clayton(theta), Copula.frank(theta), Copula.frank(-theta):
        x = copula.sample(rng, 3)
        assert ((x > 0) & (x < 1)).all()


@pytest.mark.parametrize(
    ("make", "error", "text"),
    [
        (lambda: ODESampler(lambda t: t - 1, 1), ValueError, r"g\(pivot\) must be positive"),
        (lambda: ODESampler(identity, -1), ValueError, "pivot.*-1"),
        (lambda: ODESampler.from_polynomial([-(10**6), 1], 10**6 + 1), ValueError, "No pivot does much better"),
        (lambda: ODESampler(identity, 8, lambda t, u: (t, u)), ValueError, "too poor.*Use pivot=1,"),
        (lambda: ODESampler(3, 1), TypeError, "g must be callable"),
        (lambda: ODESampler(float, 1), TypeError, "exact rational.*float"),
        (lambda: ODESampler(lambda t: t if t < 2 else F(1, 2), 1), ValueError, "at least that after"),
        (lambda: ODESampler(lambda t: 3 if 1.4 < t < 1.6 else t, 1), ValueError, "nondecreasing"),
        (lambda: ODESampler(identity, 1, lambda t, u: (t, t)), ValueError, "bounds must enclose"),
        (lambda: ODESampler(identity, 1, lambda t, u: (0.0, 9.0)), TypeError, "bounds.*float"),
        (lambda: ODESampler(identity, 1, lambda t, u: (0, u + 1)), ValueError, "tighten"),
        (lambda: ODESampler.from_polynomial([0, 5, -5, 1], F(1, 4)), ValueError, "fails near t"),
        (lambda: ODESampler.from_polynomial([2, -1], 1), ValueError, "fails"),
        (lambda: ODESampler.from_polynomial([], 1), ValueError, "coefficients"),
        (lambda: CDFSampler(float, (0, 1)), TypeError, "cdf must return.*float"),
        (lambda: CDFSampler(stats.norm.cdf), TypeError, "works in floats.*x.erf"),
        (lambda: CDFSampler(mixture), ValueError, r"is 1 \+ 2.78e-17.*need not sum to 1"),
        (lambda: CDFSampler(lambda x: 1 - x, (0, 1)), ValueError, "must not decrease"),
        (lambda: CDFSampler(lambda x: 3 * x, (0, 1)), ValueError, r"stay in \[0, 1\]"),
        (lambda: CDFSampler(lambda x: x + flint.arb(0, 0.01), (0, 1)), ValueError, "must narrow"),
        (lambda: CDFSampler(lambda x: flint.arb("nan")), ValueError, "must narrow"),
        (lambda: CDFSampler(frechet, (1, 1)), ValueError, "support"),
        (lambda: Copula(lambda u, v: 1 - v), ValueError, "conditional must not decrease"),
        (lambda: Copula.clayton(-1), ValueError, "theta.*-1"),
        (lambda: Copula.gaussian(1.5), ValueError, "semidefinite"),
        (lambda: Copula.gaussian([[2, 0], [0, 1]]), ValueError, "diagonal"),
    ],
)
def test_bad_input_names_its_cause(rng, make, error, text):
    with pytest.raises(error, match=text):
        make().sample(rng, 200)


@pytest.mark.parametrize(
    "make",
    [
        lambda hook: ODESampler(lambda t: hook() or t, 1),
        lambda hook: CDFSampler(lambda x: hook() or x, (0, 1)),
        lambda hook: Copula(lambda u, v: hook() or v),
    ],
)
def test_a_callback_may_raise_or_draw(make):
    """The tape's lock is not re-entrant, so holding it over a callback would deadlock."""
    rng, precision, actions = exactrand.Generator(Tape()), flint.ctx.prec, [lambda: None]
    sampler = make(lambda: actions[0]() and None)
    actions[0] = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        sampler.sample(rng, 500)
    assert flint.ctx.prec == precision
    actions[0] = lambda: rng.normal(F(1, 3), math.inf)
    assert np.isfinite(sampler.sample(rng, 20)).all()
    assert flint.ctx.prec == precision
