"""No cliffs: parameters that computations really give stay off the exact path. bench/cliffs.py times them."""

import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import exactrand
from support.modes import fallbacks_of, filters_off, same, state_of

N = 20_000
TINY = np.exp(-np.random.default_rng(1).uniform(0, 700, N))
STAMPS = 17 * 10**17 + np.arange(N) * 10**9 + 1


def with_some(odd, n):
    return np.where(np.arange(n) % 3 == 0, odd, 1.5)


CALLS = {
    "half-integer loc": lambda rng, n: rng.discrete_normal(0.5, 0.5, n),
    "loc of round-off": lambda rng, n: rng.discrete_normal(0.3 - 0.1 - 0.2, 2, n),
    "counts as floats": lambda rng, n: rng.binomial(pd.Series(np.full(n, 5.0)), 0.5),
    "timestamps": lambda rng, n: rng.normal(np.arange(n) + 17 * 10**17, 1e9),
    "tiny normals": lambda rng, n: rng.normal(TINY[:n], TINY[:n][::-1]),
    "tiny shapes": lambda rng, n: rng.gamma(TINY[:n]),
    "tiny scales": lambda rng, n: rng.gamma(2, TINY[:n]),
    "tiny chances": lambda rng, n: rng.geometric(np.where(TINY[:n] < 1e-90, TINY[:n], 0.3)),
    "standard_t": lambda rng, n: rng.standard_t(1e-300, n),
    "logseries": lambda rng, n: rng.logseries(1e-300, n),
    "beta": lambda rng, n: rng.beta(1, 1e300, n),
    "beta, boosted": lambda rng, n: rng.beta(0.5, 1e300, n),
    "noncentral_chisquare": lambda rng, n: rng.noncentral_chisquare(3, 1e-300, n),
    "uniform between timestamps": lambda rng, n: rng.uniform(STAMPS[:n], STAMPS[:n] + np.arange(1, n + 1) ** 2 * 10**4),
    "uniform to the largest integer": lambda rng, n: rng.uniform(TINY[:n], sys.maxsize),
    "logits of -inf": lambda rng, n: rng.gumbel(with_some(-np.inf, n)),
    "infinite scales": lambda rng, n: rng.exponential(with_some(np.inf, n)),
    "infinite degrees of freedom": lambda rng, n: rng.standard_t(with_some(np.inf, n)),
    "shapes that underflowed": lambda rng, n: rng.gamma(TINY[:n] * TINY[:n][::-1]),
    "counts with a floor": lambda rng, n: rng.negative_binomial(np.arange(n) % 3 + 1e-300, 0.3),
    "no bound": lambda rng, n: rng.truncated_normal(0, 1, np.linspace(-3, 3, n), 1e100),
    "a large angle": lambda rng, n: rng.vonmises(1e12, 1, n),
    "far logits": lambda rng, n: rng.bernoulli(logit=with_some(-np.inf, n) * np.linspace(-900, 901, n)),
    "a rational variance": lambda rng, n: rng.discrete_normal(variance=Fraction(7, 3), size=n),
    "clayton": lambda rng, n: exactrand.Copula.clayton(1e-16).sample(rng, n),
    "frank": lambda rng, n: exactrand.Copula.frank(1e-16).sample(rng, n),
}

pytestmark = pytest.mark.filterwarnings("ignore:a result is beyond int64")


@pytest.mark.parametrize("name", CALLS)
def test_the_exact_path_is_rare(name):
    assert fallbacks_of(lambda: CALLS[name](exactrand.default_rng(1), N)) <= 1


@pytest.mark.parametrize("name", CALLS)
def test_the_filters_agree_with_the_definition(name):
    filtered, exact = exactrand.default_rng(2), exactrand.default_rng(2)
    values = CALLS[name](filtered, 40)
    with filters_off():
        assert same(CALLS[name](exact, 40), values)
    assert state_of(filtered) == state_of(exact)
