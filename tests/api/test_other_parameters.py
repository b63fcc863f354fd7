"""bernoulli(logit=) and discrete_normal(variance=), whose parameters are not rounded on their way in."""

from fractions import Fraction as F

import mpmath
import numba
import numpy as np
import pytest
from scipy import special, stats

import exactrand
from exactrand import default_rng, threaded
from support.laws import discrete_normal
from support.modes import MODES, same
from support.tapes import ONES, Tape


@MODES
@pytest.mark.parametrize("logit", [0.3, -3, 40, -40, F(1, 3), 100, -100])
def test_a_uniform_just_beside_the_chance(logit, mode):
    with mpmath.workprec(600):
        edge = int(2**320 / (1 + mpmath.exp(-mpmath.mpf(F(logit).numerator) / F(logit).denominator)))
    for gap in -1, 1:
        words = [(edge + gap) >> 64 * place & ONES for place in reversed(range(5))]
        with mode():
            assert exactrand.Generator(Tape(words)).bernoulli(logit=logit) == (gap < 0)


def test_a_logit_pairs_with_its_chance():
    logits = np.array([-np.inf, -800, -2, 0, 0.5, 800, np.inf]).repeat(999)
    assert same(default_rng(1).bernoulli(logit=logits), default_rng(1).bernoulli(special.expit(logits)))


@pytest.mark.parametrize("variance", [0.02, F(1, 3), 2, 90])
def test_the_law_with_a_variance(variance):
    values, law = (
        default_rng(1).discrete_normal(0.3, variance=variance, size=10**5),
        discrete_normal(0.3, variance**0.5),
    )
    places = law.cdf(values - 1) + np.random.default_rng(2).random(len(values)) * law.pmf(values)
    assert stats.kstest(places, "uniform").pvalue > 1e-3


@pytest.mark.parametrize("scale", [0, 0.5, 1, 3, 2**40 + 1])
def test_a_square_variance_is_its_scale(scale):
    assert same(
        default_rng(1).discrete_normal(1, variance=scale**2, size=99), default_rng(1).discrete_normal(1, scale, 99)
    )


def test_the_scale_is_one_by_default():
    assert same(default_rng(1).discrete_normal(size=99), default_rng(1).discrete_normal(0, 1, 99))


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda rng: rng.bernoulli(), TypeError, "one of p and logit, got neither"),
        (lambda rng: rng.bernoulli(0.5, logit=0), TypeError, "got both"),
        (lambda rng: rng.bernoulli(logit=np.nan), ValueError, "logit must be a number, got nan"),
        (lambda rng: rng.discrete_normal(0, 1, variance=1), TypeError, "one of scale and variance, got both"),
        (lambda rng: rng.discrete_normal(variance=-1), ValueError, "variance must be.*got -1"),
        (lambda rng: rng.discrete_normal(variance=2, method="karney"), ValueError, "method"),
    ],
)
def test_refusals(call, error, text):
    with pytest.raises(error, match=text):
        call(default_rng(1))


def test_in_numba_and_in_threads():
    def draws(rng):
        return (
            rng.bernoulli(logit=0.3, size=50),
            rng.discrete_normal(variance=2.0, size=50),
            rng.discrete_normal(size=50),
        )

    assert same(numba.njit(draws)(default_rng(1)), draws(default_rng(1)))
    logits = np.where(np.arange(10**6) % 2, -np.inf, np.inf)
    assert same(threaded.default_rng(1, 2).bernoulli(logit=logits), (logits > 0).astype(np.int64))
