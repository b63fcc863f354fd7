"""Each algorithm's coin tree brackets its law, in base 2 and in an odd base; and long runs fit it."""

import math
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from flint import arb
from scipy import stats

import exactrand
from exactrand import finite
from support.coin_tree import brackets, mass_by_bin, walk
from support.fit import LEVEL, cdf_of, fits
from support.laws import EXPONENTIALS, NORMALS, discrete_normal

WEIGHTS = [3, 0, 1, F(5, 2), 0.5]
TABLES = [getattr(finite, name)(WEIGHTS) for name in finite.__all__]


def coin(p):
    return lambda outcome: p if outcome else 1 - p


def zigzag(parity, lam, total):
    terms = mpmath.taylor(lambda x: mpmath.tan(x) if parity else mpmath.sec(x), 0, 24)
    return lambda n: float(terms[n] * lam**n / total) if n < 24 else 2.0**-n


def shuffled(coins):
    items = [0, 1, 2, 3]
    coins.shuffle(items)
    return tuple(items)


# The algorithm, the chance of each result, and the most that may be left open.
DISCRETE = {
    "flip": (lambda c: c.flip(), coin(0.5), 1e-9),
    "integer": (lambda c: c.integer(11), lambda _: 1 / 11, 1e-7),
    "shuffle": (shuffled, lambda _: 1 / 24, 1e-3),
    "bernoulli": (lambda c: c.bernoulli(F(2, 7)), coin(2 / 7), 1e-9),
    "exp": (lambda c: c.bernoulli_exp(F(2, 7)), coin(math.exp(-2 / 7)), 0.02),
    "exp past 1": (lambda c: c.bernoulli_exp(1.25), coin(math.exp(-1.25)), 0.1),
    "exp of a coin": (lambda c: c.bernoulli_exp(lambda: c.bernoulli(0.25)), coin(math.exp(-0.25)), 0.03),
    "one over pi": (lambda c: c.one_over_pi(), coin(1 / math.pi), 0.8),
    **{f"sorted {n}": (lambda c, n=n: c.is_sorted(n), coin(1 / math.factorial(n)), 0.02) for n in (0, 1, 2, 3, 5)},
    "all": (lambda c: c.permutation_count(F(1, 3), "all"), stats.geom(2 / 3, -1).pmf, 0.02),
    "sorted": (lambda c: c.permutation_count(F(1, 3), "sorted"), stats.poisson(1 / 3).pmf, 0.1),
    "cyclic": (lambda c: c.permutation_count(F(1, 3), "cyclic"), stats.logser(1 / 3).pmf, 0.1),
    "even": (lambda c: c.permutation_count(F(1, 3), "alternating_even"), zigzag(0, 1 / 3, 1 / math.cos(1 / 3)), 0.1),
    "odd": (lambda c: c.permutation_count(F(1, 3), "alternating_odd"), zigzag(1, 1 / 3, math.tan(1 / 3)), 0.1),
    "sorted_permutations": (lambda c: c.poisson(0.625), stats.poisson(0.625).pmf, 0.4),
    "bounded_runs": (lambda c: c.poisson(0.625, "bounded_runs"), stats.poisson(0.625).pmf, 0.4),
    "discrete normal": (lambda c: c.discrete_normal(F(1, 3), 1.5), discrete_normal(1 / 3, 1.5).pmf, 0.85),
    "discrete normal about 0": (lambda c: c.discrete_normal(0, 2), discrete_normal(0, 2).pmf, 0.85),
    **{
        type(t).__name__: (t.sample, lambda i: float(WEIGHTS[i]) / 7, 0.3 if isinstance(t, finite.Rejection) else 0.1)
        for t in TABLES
    },
}
HALF_NORMAL = exactrand.ODESampler(lambda t: t, 1)
CONTINUOUS = {
    "uniform": (lambda c: c.uniform(), stats.uniform, 0),
    **{m: (lambda c, m=m: c.exponential(m), stats.expon, 0.9 if m == "ahrens_dieter" else 0.35) for m in EXPONENTIALS},
    **{m: (lambda c, m=m: c.normal(m), stats.norm, 0.91 if m == "kahn" else 0.85) for m in NORMALS},
    "ode": (HALF_NORMAL.sample, stats.halfnorm, 0.85),
}


@pytest.mark.parametrize("base", [2, 3])
@pytest.mark.parametrize("name", DISCRETE)
def test_a_discrete_tree(name, base):
    algorithm, chance, most_open = DISCRETE[name]
    finished, open_mass = walk(algorithm, base, 300 if most_open < 1e-6 else 8000)
    assert open_mass <= most_open
    assert brackets(finished, open_mass, chance)


@pytest.mark.parametrize("base", [2, 3])
@pytest.mark.parametrize("name", CONTINUOUS)
def test_a_continuous_tree(name, base):
    algorithm, law, most_open = CONTINUOUS[name]
    finished, open_mass = walk(lambda coins: algorithm(coins).bounds(), base, 15000)
    assert open_mass <= most_open
    assert brackets(mass_by_bin(finished, F(1, 8)), open_mass, lambda i: law.cdf((i + 1) / 8) - law.cdf(i / 8))


def test_a_wrong_law_is_not_bracketed():
    assert not brackets(*walk(lambda c: c.bernoulli_exp(F(2, 7)), 2, 8000), coin(1 - 2 / 7))
    assert not brackets(*walk(lambda c: c.bernoulli(F(2, 7)), 2, 300), coin(2 / 7 + 2**-45))


@pytest.mark.parametrize("base", [2, 7, 2**32])
@pytest.mark.parametrize("name", [name for name in DISCRETE if name not in ("sorted 0", "sorted 1")])
def test_discrete_fit(name, base):
    (algorithm, chance, _), coins = DISCRETE[name], exactrand.Coins(1, base)
    results = [algorithm(coins) for _ in range(8000)]
    common = [outcome for outcome in set(results) if chance(outcome) > 0.003]
    observed, expected = [results.count(x) for x in common], [8000 * chance(x) for x in common]
    assert stats.chi2.sf(sum((o - e) ** 2 / e for o, e in zip(observed, expected, strict=True)), len(common)) > LEVEL


@pytest.mark.parametrize("base", [2, 7, 2**32])
@pytest.mark.parametrize("name", CONTINUOUS)
def test_continuous_fit(name, base):
    (algorithm, law, _), coins = CONTINUOUS[name], exactrand.Coins(2, base)
    count = 1500 if name == "ode" else 6000
    assert fits(lambda n: np.array([float(algorithm(coins)) for _ in range(n)]), cdf_of(law), count, bins=30)


@pytest.mark.parametrize(
    ("algorithm", "bits"),
    [
        (lambda c: c.exponential("von_neumann"), 9.32),
        (lambda c: c.exponential("early_rejection"), 7.23),
        (lambda c: c.normal("karney"), 30.0),
        (lambda c: c.bernoulli(F(1, 3)), 2),
        (lambda c: c.one_over_pi(), 9.6),
        (lambda c: c.is_sorted(3), 5),
    ],
)
def test_published_bit_counts(algorithm, bits):
    coins = exactrand.Coins(3)
    for _ in range(50_000):
        algorithm(coins)
    assert coins.used / 50_000 == pytest.approx(bits, rel=0.02)


def test_discrete_normal_reads_log2_scale_plus_a_constant():
    def spare_bits(log_scale):
        coins = exactrand.Coins(4)
        for _ in range(2000):
            coins.discrete_normal(F(1, 7), F(4, 3) * 2**log_scale)
        return coins.used / 2000 - log_scale

    assert spare_bits(3000) == pytest.approx(spare_bits(30), abs=3)


@pytest.mark.parametrize("base", [2, 6])
def test_a_chance_that_is_given_as_a_ball(base):
    finished, open_mass = walk(lambda coins: coins.bernoulli(lambda: 1 / arb.pi()), base, 200)
    assert open_mass < 1e-12
    assert brackets(finished, open_mass, {True: 1 / math.pi, False: 1 - 1 / math.pi}.get)
    assert walk(lambda coins: coins.bernoulli(lambda: arb(0.25)), 2, 20) == ({True: 0.25, False: 0.75}, 0)


@pytest.mark.parametrize(
    ("chance", "error", "text"),
    [
        (lambda: 0.3, TypeError, "p must return a flint.arb.*0.3"),
        (arb.pi, ValueError, "p must be from 0 to 1, got .*3.14"),
        (lambda: arb(0.3, 1e-9), ValueError, "narrows"),
    ],
)
def test_a_bad_ball_is_refused_before_a_digit_is_read(chance, error, text):
    with pytest.raises(error, match=text):
        exactrand.Coins.from_digits("").bernoulli(chance)
