"""Libraries that take a numpy Generator take ours."""

import multiprocessing
from operator import methodcaller

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.stats import qmc

import exactrand
from support.modes import same, state_of

DATA = np.arange(30.0)


def fresh():
    return exactrand.default_rng(1)


def test_scipy_rvs_calls_our_methods():
    assert same(stats.norm.rvs(size=9, random_state=fresh()), fresh().standard_normal(9))
    assert same(stats.gamma(2.5).rvs(9, random_state=fresh()), fresh().standard_gamma(2.5, 9))
    assert same(stats.poisson.rvs(1e16, size=9, random_state=fresh()), fresh().poisson(1e16, 9))


@pytest.mark.parametrize(
    "client",
    [
        lambda rng: stats.bootstrap((DATA,), np.mean, n_resamples=99, rng=rng).standard_error,
        lambda rng: (
            stats.permutation_test(
                (DATA, DATA + 3), lambda x, y: x.mean() - y.mean(), n_resamples=99, rng=rng
            ).null_distribution
        ),
        lambda rng: qmc.Sobol(2, rng=rng).random(8),
        lambda rng: qmc.LatinHypercube(2, rng=rng).random(8),
        lambda rng: stats.multivariate_normal([0, 0]).rvs(5, random_state=rng),
        lambda rng: stats.Normal().sample(5, rng=rng),
        lambda rng: pd.Series(DATA).sample(5, random_state=rng),
        lambda rng: pd.DataFrame({"x": DATA}).sample(5, weights="x", random_state=rng),
    ],
)
def test_a_client_follows_the_seed(client):
    assert same(client(fresh()), client(fresh()))
    assert not same(client(fresh()), client(exactrand.default_rng(2)))


def test_workers_get_exact_generators():
    task = methodcaller("normal", 3, 2.5, 5)
    expected = [task(child) for child in fresh().spawn(4)]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert same(pool.map(task, fresh().spawn(4)), expected)
    assert same(joblib.Parallel(2)(joblib.delayed(task)(child) for child in fresh().spawn(4)), expected)


@pytest.mark.parametrize(
    "seed", [lambda: 5, lambda: [1, 2], lambda: np.random.SeedSequence(3), lambda: np.random.SFC64(4)]
)
def test_default_rng_takes_numpys_seeds(seed):
    assert state_of(exactrand.default_rng(seed())) == state_of(np.random.default_rng(seed()))


def test_default_rng_shares_a_generators_bits():
    ours, theirs, legacy = fresh(), np.random.default_rng(1), np.random.RandomState(1)
    assert exactrand.default_rng(ours) is ours
    assert exactrand.default_rng(theirs).bit_generator is theirs.bit_generator
    assert exactrand.default_rng(legacy).integers(2**32) != exactrand.default_rng(legacy).integers(2**32)
    assert np.random.default_rng(ours) is ours
