"""MassSampler: its laws, whole numbers past the doubles, and what it refuses."""

import math
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import exactrand
from exactrand import MassSampler
from support.fit import fits, has_share, is_uniform
from support.laws import pointwise
from support.modes import fallbacks_of, filters_off, same
from support.tapes import Tape, awkward

inf = math.inf


def by_summing(log_pmf, first, last):
    logs = log_pmf(np.arange(first, last + 1.0))
    sums = np.cumsum(np.exp(logs - logs.max()))
    return lambda points: sums[np.minimum(np.array(points) - first, last - first)] / sums[-1]


def yule_simon(rho):
    return pointwise(lambda k: 1 - k * mpmath.beta(k, rho + 1))


def cmp_log(k):
    return k * math.log(3) - 0.7 * special.gammaln(k + 1)


# Each has its mass function, its support, and its CDF.
LAWS = {
    "conway-maxwell-poisson": (lambda k: 3.0**k / special.gamma(k + 1) ** 0.7, (0, inf), by_summing(cmp_log, 0, 200)),
    "zero-truncated poisson": (
        lambda k: 2**k / special.gamma(k + 1),
        (1, inf),
        lambda points: 1 - stats.poisson(2).sf(points) / stats.poisson(2).sf(0),
    ),
    "bounded laplace": (lambda k: np.exp(-abs(k - 2) / 3), (-10.5, 10), by_summing(lambda k: -abs(k - 2) / 3, -10, 10)),
    "wide laplace": (lambda k: np.exp(-abs(k) / 1e6), (-inf, inf), stats.dlaplace(1e-6).cdf),
    "power law with a cut-off": (
        lambda k: k**-1.5 * np.exp(-k / 1e4),
        (1, inf),
        by_summing(lambda k: -1.5 * np.log(k) - k / 1e4, 1, 10**6),
    ),
    "ratio of gammas": (lambda k: special.gamma(k) / special.gamma(k + 1.75), (1, inf), yule_simon(0.75)),
    "by logarithms": (lambda k: np.exp(special.betaln(k, 1.75)), (1, inf), yule_simon(0.75)),
    "even numbers": (lambda k: (k % 2 == 0) * 0.9**k, (0, inf), lambda points: 1 - 0.81 ** (np.array(points) // 2 + 1)),
    "a table": (
        lambda k: np.interp(k, [0, 1, 2, 3], [1, 0, 3, 4]),
        (0, 3),
        lambda points: np.array([1, 1, 4, 8])[points] / 8,
    ),
}


def sampler_of(name):
    return MassSampler(*LAWS[name][:2])


@pytest.mark.parametrize("name", LAWS)
def test_fit(name):
    sampler, rng = sampler_of(name), exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n), LAWS[name][2], 400_000)
    assert fallbacks_of(lambda: sampler.sample(rng, 10**6)) <= 2


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWS)
def test_long_fit(name):
    sampler, rng = sampler_of(name), exactrand.default_rng(2)
    assert fits(lambda n: sampler.sample(rng, n), LAWS[name][2], 30_000_000, bins=2000)


@pytest.mark.parametrize("centre", [2**52, -(2**53), 10**17, -(2**62)])
def test_each_whole_number_past_the_doubles_has_its_mass(centre):
    sampler = MassSampler(lambda k, centre: np.exp(-abs(k - centre) / 3), centre=centre)
    rng = exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n) - centre, stats.dlaplace(1 / 3).cdf, 1500, bins=12)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_heavy_tail_saturates_and_objects_have_its_true_values(sign):
    sampler = MassSampler(lambda k: abs(k) ** -1.03125, sorted([sign, sign * inf]))
    with pytest.warns(RuntimeWarning, match="saturates"):
        clamped = sampler.sample(exactrand.default_rng(1), 10**5)
    share = mpmath.zeta(1.03125, 2**63) / mpmath.zeta(1.03125)
    assert has_share((clamped == 2**63 - 1) | (clamped == -(2**63)), share)
    assert is_uniform(clamped[(abs(clamped) > 2**55) & (abs(clamped) < 2**62)] % 16, 16)
    true = sign * sampler.sample(exactrand.default_rng(1), 3000, dtype=object)
    assert has_share(true >= 2**63, share) and has_share(true >= 2**200, share * 2 ** (-137 / 32))
    assert is_uniform(true[true >= 2**63] % 16, 16)


def test_mass_past_the_grid_is_reached():
    sampler = MassSampler(lambda k: k ** F(-513, 512), (1, inf))
    tape = Tape()
    with pytest.warns(RuntimeWarning, match="saturates"):
        assert has_share(sampler.sample(exactrand.Generator(tape), 5000) == 2**63 - 1, 0.9172)
    values = [sampler.sample(exactrand.default_rng(seed), dtype=object) for seed in range(90)]
    assert any(value.bit_length() > 2098 for value in values)


@pytest.mark.filterwarnings("ignore:a result is beyond int64")
@pytest.mark.parametrize("pmf", [lambda k: (1 + abs(k)) ** -1.0625, lambda k: np.exp(-((k / 50) ** 2))])
def test_calls_of_any_size_and_the_definition_agree(pmf):
    sampler, tapes = MassSampler(pmf), [Tape(then=awkward(1)) for _ in range(3)]
    whole, single, exact = map(exactrand.Generator, tapes)
    expected = sampler.sample(whole, out=np.empty(1000, np.int64))
    assert same(np.array([sampler.sample(single) for _ in range(1000)]), expected)
    with filters_off():
        assert same(sampler.sample(exact, 1000), expected)
    assert len({tape.used for tape in tapes}) == 1


def test_a_tail_that_starts_early_has_its_true_values():
    sampler = MassSampler(lambda k: k**-1.375 + (1 / k - 1 / (k + 1)), (1, inf))
    share = mpmath.zeta(1.375, 2**21) / (1 + mpmath.zeta(1.375))
    x = sampler.sample(exactrand.default_rng(1), 30_000)
    assert has_share(x >= 2**21, share) and x.max() < 2**63 - 1


def test_an_end_where_terms_cancel_has_the_functions_own_value():
    sampler = MassSampler(lambda k, a: k**a * k**-a * np.exp(-k), (0, 9))
    assert sampler.sample(exactrand.default_rng(1), 100, a=1.25).min() == 1


def test_a_support_of_one_whole_number():
    assert MassSampler(lambda k: k, (F(5, 2), 3.5)).sample(exactrand.default_rng(1)) == 3


@pytest.mark.parametrize(
    ("pmf", "support", "text"),
    [
        (lambda k: 1 / k, (1, inf), "pmf is not integrable towards x = inf"),
        (lambda k: 1 / k**2, (0, inf), "pmf is undefined.*near x = 0"),
        (lambda k: k**-1.5, (0, inf), "pmf has no bound.*near x = 0"),
        (lambda k: k / k * np.exp(-k), (0, inf), "pmf is undefined.*near x = 0"),
        (lambda k: 5 - k, (0, 9), "pmf is negative"),
        (lambda k: k % 1, (0, 9), "pmf is zero everywhere between x = 0 and 9"),
        (abs, (0.25, 0.75), "support must hold a whole number"),
        (abs, (inf, inf), "support must hold a whole number"),
    ],
)
def test_a_bad_mass_function_is_refused(pmf, support, text):
    with pytest.raises(ValueError, match=text):
        MassSampler(pmf, support)
