import math
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import exactrand
from exactrand._engines.gaussian.factoring.cholesky import Cholesky
from support.modes import filters_off, same


@pytest.fixture
def rng():
    return exactrand.default_rng(1)


@given(arrays(np.int64, st.tuples(st.integers(1, 5), st.integers(1, 5)), elements=st.integers(-9, 9)))
def test_the_factor_times_its_transpose_is_the_matrix(root):
    matrix = root @ root.T
    factor = Cholesky.of([row[: i + 1] for i, row in enumerate(matrix.tolist())])
    assert factor.rank == np.linalg.matrix_rank(root)
    rows = {i: [x * F(2) ** (factor.exponents[i] - 200) for x in row] for i, row in factor.approximate(200).items()}
    for i, j in np.ndindex(matrix.shape):
        product = sum(x * y for x, y in zip(rows.get(i, []), rows.get(j, []), strict=False))
        assert abs(product - int(matrix[i, j])) < F(1, 2**180)


def test_the_factor_of_an_ill_conditioned_matrix_is_within_its_bound():
    hilbert = [[F(1, i + j + 1) for j in range(i + 1)] for i in range(25)]
    factor = Cholesky.of(hilbert)
    with mpmath.workprec(1000):
        true = mpmath.cholesky(mpmath.hilbert(25))
        for i, row in factor.approximate(128).items():
            assert all(abs(mpmath.ldexp(true[i, j], 128 - factor.exponents[i]) - x) < 2 for j, x in enumerate(row))


def test_a_singular_covariance_gives_exact_relations(rng):
    x = rng.multivariate_normal([0, 0, 5, 0], [[3, -6, 0, 1], [-6, 12, 0, -2], [0] * 4, [1, -2, 0, 1]], 1000)
    assert (x[:, 1] == -2 * x[:, 0]).all()
    assert (x[:, 2] == 5).all()
    assert x[:, 3].std() == pytest.approx(1, rel=0.1)


def test_one_dimension_is_the_normal(rng):
    assert same(rng.multivariate_normal([3], [[6.25]], 1000)[:, 0], exactrand.default_rng(1).normal(3, 2.5, 1000))


def test_round_off_in_users_data_is_repaired_in_silence(rng):
    data = np.random.default_rng(2).normal(size=(4, 12)) * np.logspace(-8, 3, 12)
    cov = np.cov(data, rowvar=False)
    cov[0, 1] = np.nextafter(cov[0, 1], 1)
    x = rng.multivariate_normal(np.zeros(12), cov, 100_000)
    deviations = np.sqrt(cov.diagonal())
    assert np.abs((np.cov(x, rowvar=False) - cov) / np.outer(deviations, deviations)).max() < 0.02
    with filters_off():
        assert same(exactrand.default_rng(1).multivariate_normal(np.zeros(12), cov, 3), x[:3])


def test_an_indefinite_matrix_is_sampled_as_documented(rng):
    """The least 2**-52 * 16**k that makes it semidefinite is 1."""
    cov = [[1, 2], [2, 1]]
    with pytest.warns(RuntimeWarning, match="positive-semidefinite"):
        x = rng.multivariate_normal([0, 0], cov, 100_000)
    assert (x[:, 0] == x[:, 1]).all()
    assert x[:, 0].std() == pytest.approx(math.sqrt(2), rel=0.02)
    with pytest.raises(ValueError, match="cov"):
        rng.multivariate_normal([0, 0], cov, check_valid="raise")
    with pytest.raises(np.linalg.LinAlgError):
        rng.multivariate_normal([0, 0], cov, method="cholesky")


def test_dimension_200(rng):
    places = np.linspace(0, 1, 200)
    cov = np.exp(-((places[:, None] - places) ** 2) / 0.02)
    assert np.abs(np.cov(rng.multivariate_normal(places, cov, 4000), rowvar=False) - cov).max() < 0.12
