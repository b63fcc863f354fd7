"""Inputs that other samplers get wrong. The right values were computed with mpmath."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import exactrand
from support.fit import has_share
from support.tapes import ONES, Tape

N = 10**6


@pytest.fixture
def rng():
    return exactrand.default_rng(11)


def test_poisson_at_1e16(rng):
    x = rng.poisson(1e16, N)
    assert (x - 10**16).var() == pytest.approx(1e16, rel=0.007)
    assert has_share(x % 2, 0.5)


def test_poisson_at_1e_17_is_positive_for_just_its_share_of_words():
    edge = 2**64 - math.ceil(Fraction(1e-17) * 2**64)
    assert [exactrand.Generator(Tape([word])).poisson(1e-17) for word in (edge - 1, edge + 1)] == [0, 1]


@pytest.mark.parametrize("method", ["standard_exponential", "standard_normal"])
def test_float32_has_no_zeros(rng, method):
    assert all(getattr(rng, method)(10**7, dtype=np.float32).all() for _ in range(5))


def test_random_reaches_every_float32():
    for bits in 1, 2, 0x007FFFFF, 0x00800000, 0x12345678, 0x3F7FFFFF:
        x = float(np.uint32(bits).view(np.float32))
        digits = int(Fraction(x) * 2**192)
        words = [digits >> 128, digits >> 64 & ONES, digits & ONES]
        assert exactrand.Generator(Tape(words)).random(dtype=np.float32) == x


def test_random_reaches_the_least_double_and_never_one():
    assert exactrand.Generator(Tape([0] * 16 + [1 << 14])).random() == 5e-324
    assert exactrand.Generator(Tape(then=ONES)).random() == 1 - 2**-53


def test_uniform_never_gives_high_and_does_not_overflow(rng):
    assert (rng.uniform(1, 1 + 2**-52, N) == 1).all()
    x = rng.uniform(-1e308, 1e308, N)
    assert np.isfinite(x).all()
    assert has_share(x < 0, 0.5)


@pytest.mark.parametrize(
    ("method", "loc", "share"),
    [("normal", 0, 0.257404), ("normal", 1, 0.161192), ("laplace", 0, 0.271794), ("laplace", 1, 0.126763)],
)
def test_last_bits_do_not_give_loc_away(rng, method, loc, share):
    assert has_share(getattr(rng, method)(loc, 1, N) * 2.0**53 % 1, share)


def test_overflow_gives_inf(rng):
    assert has_share(rng.exponential(1e308, N) == np.inf, math.exp(-1.7976931348623158))
    assert has_share(rng.normal(0, 65520, N, dtype=np.float16) == -np.inf, 0.15865525)


def test_geometric(rng):
    assert has_share(rng.geometric(1e-17, N) % 2, 0.5)
    with pytest.warns(RuntimeWarning, match="saturates") as caught:
        assert has_share(rng.geometric(1e-20, N) == 2**63 - 1, 0.911892)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    true = rng.geometric(1e-20, 2000, dtype=object)
    assert has_share(true >= 2**63, 0.911892)
    assert has_share(true % 2, 0.5)


def test_results_saturate_at_both_ends_and_objects_do_not(rng):
    with pytest.warns(RuntimeWarning):
        assert set(rng.discrete_laplace(0, 1e40, 100).tolist()) == {-(2**63), 2**63 - 1}
    assert rng.discrete_normal(-(10**50) - 1, 1e-9, dtype=object) == -(10**50) - 1
    assert rng.geometric(5e-324, dtype=object).bit_length() > 1050
    with pytest.raises(OverflowError, match="8192 bits"):
        rng.zipf(1 + 1e-13, dtype=object)


def test_binomial(rng):
    assert rng.binomial(10**18, 1e-16, N).mean() == pytest.approx(100, abs=0.05)
    assert (10**18 - rng.binomial(10**18, 1 - 2**-53, N)).mean() == pytest.approx(10**18 / 2**53, abs=0.05)
    x = rng.binomial(2**62, 0.5, N)
    assert has_share(x % 2, 0.5)
    assert (x - 2**61).var() == pytest.approx(2**60, rel=0.007)


def test_logseries_has_both_parities_above_2_to_53(rng):
    x = rng.logseries(1 - 2**-53, N)
    assert has_share(x[x > 2**53] % 2, 0.5)


def test_zipf_is_not_renormalised(rng):
    with pytest.warns(RuntimeWarning):
        x = rng.zipf(1.05, N)
    assert has_share(x == 1, 0.0485889)
    assert has_share(x == 2**63 - 1, 0.109477)


def test_tiny_shapes(rng):
    assert has_share(rng.standard_gamma(1e-3, N) == 0, 0.474945)
    x = rng.beta(2, 0.05, N)
    assert has_share(x == 1 - 2**-53, 0.009124)
    assert has_share(x == 1, 0.161588)
    assert all(has_share(column == 0, 0.000387236) for column in rng.dirichlet([0.01] * 3, N).T)
    assert rng.dirichlet([1e-4] * 4, N // 4).mean(axis=0) == pytest.approx([0.25] * 4, abs=0.004)


def test_truncated_normal(rng):
    assert (rng.truncated_normal(0, 1, 38, np.inf, N) - 38).mean() == pytest.approx(0.02627947, rel=0.005)
    x = rng.truncated_normal(0, 1, 0, 1e-15, N)
    assert x.min() > 0
    assert x.max() <= 1e-15


def test_discrete_noise_at_scale_one(rng):
    assert has_share(rng.discrete_laplace(0, 1, N) == 0, 0.46211716)
    assert has_share(rng.discrete_normal(0, 1, N) == 0, 0.39894228)


def test_discrete_normal_at_a_tiny_scale(rng):
    assert (rng.discrete_normal(0.5 + 2**-53, 1e-300, 1000) == 1).all()
    assert has_share(rng.discrete_normal(0.5, 1e-300, 1000), 0.5)


def test_angles_are_reduced_by_the_true_pi(rng):
    assert rng.vonmises(1e22, np.inf) == rng.wrapped_cauchy(1e22, 0) == -1.020177392559087
    assert rng.vonmises(2 * math.pi, np.inf) == math.sin(2 * math.pi)


def test_an_angle_a_hair_from_a_whole_turn(rng):
    with mpmath.workprec(2000):
        near = Fraction(mpmath.nstr(2 * mpmath.pi, 590)).limit_denominator(2**300)
        assert rng.vonmises(near, np.inf) == float(mpmath.mpf(near.numerator) / near.denominator - 2 * mpmath.pi)


def test_the_last_category_takes_the_exact_remainder(rng):
    left = 1 - 3 * Fraction(1 / 3)
    x = rng.multinomial(2**62, [1 / 3, 1 / 3, 1 / 3, 0], 10_000)
    assert (x.sum(axis=1) == 2**62).all()
    assert x[:, 3].mean() == pytest.approx(float(left * 2**62), abs=0.7)
    assert not rng.multinomial(2**62, [0.1] * 10 + [0], 100)[:, -1].any()  # ten of the double 0.1 pass 1
    assert not rng.multinomial(2**62, [Fraction(1, 3)] * 3 + [0], 100)[:, -1].any()
