"""Covariances as real computations give them: a little indefinite, a little asymmetric, on scales far apart."""

import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactrand
from exactrand._engines.gaussian.factoring.repair import repaired_blocks
from support.modes import same

SEEDS = st.integers(0, 2**32)


def additions(cov):
    result = np.zeros(len(cov))
    for block in repaired_blocks(np.asarray(cov), by_lower=False, known={}):
        result[block.rows] = block.additions
    return result


def draw(cov, size=20_000, **options):
    return exactrand.default_rng(1).multivariate_normal(np.zeros(len(cov)), cov, size, **options)


def kalman_update(source):
    """Exact observations leave variances that are round-off alone. Returns the size of that round-off too."""
    size = source.integers(2, 8)
    root, observe = source.normal(size=(size, size)), np.eye(size)[: source.integers(1, size)]
    prior = root @ root.T + np.eye(size)
    gain = prior @ observe.T @ np.linalg.inv(observe @ prior @ observe.T)
    return prior - gain @ observe @ prior, 1e-13 * prior.max()


def gaussian_process_posterior(source):
    def kernel(a, b):
        return np.exp(-((a[:, None] - b) ** 2) / 0.1)

    seen = np.linspace(0, 1, 4)
    asked = np.concatenate([seen[:2], source.random(source.integers(1, 12))])
    cross = kernel(asked, seen)
    return kernel(asked, asked) - cross @ np.linalg.solve(kernel(seen, seen), cross.T), 1e-13


@pytest.mark.parametrize("make", [kalman_update, gaussian_process_posterior])
@given(SEEDS)
def test_round_off_from_a_cancellation_adds_only_round_off(make, seed):
    cov, round_off = make(np.random.default_rng(seed))
    assert (additions(cov) <= round_off).all()
    assert np.isfinite(draw(cov, 2, check_valid="raise")).all()


@pytest.mark.parametrize(("dtype", "round_off"), [(np.float64, 2**-44), (np.float32, 2**-16)])
@given(SEEDS)
def test_singular_sample_covariances_keep_scales_far_apart(dtype, round_off, seed):
    source = np.random.default_rng(seed)
    data = source.normal(size=(source.integers(2, 6), 8)) * 10.0 ** source.integers(-12, 12, 8)
    cov = np.cov(data, rowvar=False).astype(dtype).astype(float)
    assert (additions(cov) <= round_off * cov.diagonal()).all()


@pytest.mark.parametrize("scale", [1, 1e-8])
@pytest.mark.parametrize("cov", [[[1, 0, 0], [0, 1e-16, 2e-16], [0, 2e-16, 1e-16]], [[1, 1e-17], [1e-17, 1e-40]]])
def test_round_off_in_one_coordinate_leaves_the_others(cov, scale):
    assert draw(np.array(cov) * scale, check_valid="raise")[:, 0].var() == pytest.approx(scale, rel=0.04)


@pytest.mark.parametrize("scale", [1, 1e10])
def test_a_row_of_zeros_stays_fixed(scale):
    v = [0.1, 0.7, 0.3, 0]
    x = exactrand.default_rng(1).multivariate_normal([0, 0, 0, 5], np.outer(v, v) * scale, 1000, check_valid="raise")
    assert (x[:, 3] == 5).all()
    assert (draw(np.diag([1, 0, -1e-20]), 100)[:, 1] == 0).all()


def test_a_nan_in_the_mean_spoils_only_its_coordinate():
    x = exactrand.default_rng(1).multivariate_normal([math.nan, 0], np.eye(2), 5)
    assert np.isnan(x[:, 0]).all()
    assert same(x[:, 1], draw(np.eye(2), 5)[:, 1])


@pytest.mark.parametrize("method", ["cholesky", "eigh"])
def test_an_asymmetric_matrix_is_read_by_its_lower_triangle(method):
    assert same(draw([[1, 0], [0.9, 1]], 50, method=method, check_valid="raise"), draw([[1, 0.9], [0.9, 1]], 50))


def complains(rng, cov, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        rng.multivariate_normal(np.zeros(len(cov)), cov, **options)
    return bool(caught)


@pytest.mark.parametrize("method", ["svd", "eigh"])
@settings(max_examples=300)
@given(SEEDS, st.integers(-14, 0), st.integers(-4, 4), st.sampled_from([1e-8, 1e-5, 1e-10]), st.booleans())
def test_check_valid_complains_when_numpy_does_and_else_only_of_more_than_round_off(
    method, seed, noise, scale, tol, symmetric
):
    source = np.random.default_rng(seed)
    root, error = source.normal(size=(4, 2)), source.normal(size=(4, 4)) * 10.0**noise
    cov = (root @ root.T + (error + error.T if symmetric else error)) * 10.0**scale
    ours, theirs = (complains(rng, cov, method=method, tol=tol) for rng in (exactrand.default_rng(1), source))
    lower = np.tril(cov) + np.tril(cov, -1).T
    least = min(np.linalg.eigvalsh(x)[0] for x in (lower, (cov + cov.T) / 2))
    is_round_off = least > -(2**-34) * np.abs(lower).max()
    assert ours == theirs or (ours and not is_round_off)


def test_the_gaussian_copula_shares_the_repair():
    data = np.random.default_rng(1).normal(size=(3, 6))
    x = exactrand.Copula.gaussian(np.corrcoef(data, rowvar=False)).sample(exactrand.default_rng(1), 300)
    assert x.std(axis=0) == pytest.approx([12**-0.5] * 6, rel=0.12)


def test_round_off_among_small_coordinates_is_mended_on_their_scale():
    assert draw(np.diag([1e12, 1e-6, -1e-16])).var(axis=0)[:2] == pytest.approx([1e12, 1e-6], rel=0.04)


@pytest.mark.parametrize("cov", [np.diag([1, -(2.0**-52)]), [[-1.0]], [[4, 0, 2], [0, -(2.0**-30), 0], [2, 0, 1]]])
def test_the_filter_makes_the_definitions_repair_where_a_variance_becomes_zero(cov):
    """Fractions in a stack send all of it to the definition."""
    stack = np.array([cov, np.eye(len(cov), dtype=int) * Fraction(1, 3)], object)
    assert same(draw(cov, None, check_valid="ignore"), draw_stack(stack)[0])


def draw_stack(stack):
    return exactrand.default_rng(1).multivariate_normal(np.zeros(stack.shape[-1]), stack, check_valid="ignore")


@pytest.mark.parametrize(
    ("cov", "variances", "added"),
    [
        ([[1, 2], [2, 1]], [2, 2], "1"),
        (1e-10 * np.array([[1, 1.1], [1.1, 1]]), [1.1e-10, 1.1e-10], "1e-11"),
        ([[-1, 0.1], [0.1, 1e-6]], [0.03, 1.03], "1.03"),
        ([[5, 0, 0], [0, 1e-9, 2e-9], [0, 2e-9, 1e-9]], [5, 2e-9, 2e-9], "1(.0.)?e-09"),
    ],
)
def test_more_than_round_off_gets_about_the_least_that_works_and_a_warning(cov, variances, added):
    with pytest.warns(exactrand.InexactWarning, match=f"up to {added} is added to a variance"):
        assert draw(cov).var(axis=0) == pytest.approx(variances, rel=0.07)
    with pytest.raises(ValueError, match="positive-semidefinite"):
        draw(cov, check_valid="raise")
    assert draw(cov, 1, check_valid="ignore").shape == (1, len(cov))


def test_a_repair_leaves_the_other_blocks_as_they_are():
    assert same(draw(np.diag([1, 1e-20, -1e-17])), draw(np.diag([1, 1e-20, 0])))
    assert draw(np.diag([1, 1e-20, -1e-17])).var(axis=0) / [1, 1e-20, 1] == pytest.approx([1, 1, 0], abs=0.04)


def shuffled_blocks(source):
    """Each is definite, singular, indefinite, or one number, on a scale of its own. Returns their rows too."""
    sizes = source.integers(1, 4, source.integers(1, 4))
    cov = np.zeros((sizes.sum(), sizes.sum()))
    blocks = np.split(source.permutation(len(cov)), sizes.cumsum()[:-1])
    for rows in blocks:
        root = source.choice([-3, -2, -1, 1, 2, 3], (len(rows), source.choice([1, 3]))) / source.choice([1, 7])
        shift = source.choice([0, 0, 1e-9, 1, 30]) * np.eye(len(rows))
        cov[np.ix_(rows, rows)] = (root @ root.T - shift) * 2.0 ** source.integers(-70, 70)
    return cov, blocks


@given(SEEDS)
def test_each_block_gets_about_minus_its_least_eigenvalue(seed):
    cov, blocks = shuffled_blocks(np.random.default_rng(seed))
    for rows in blocks:
        block = cov[np.ix_(rows, rows)]
        needed, round_off = max(-np.linalg.eigvalsh(block)[0], 0), 2**-20 * np.abs(block).max()
        slack = 33 / 32 if needed > 2**-12 * np.abs(block).max() else 2
        assert needed - round_off <= additions(cov)[rows].max() <= needed * slack + round_off


@given(SEEDS, st.booleans())
def test_the_filter_and_the_definition_find_the_same_blocks_and_repairs(seed, asymmetric):
    source = np.random.default_rng(seed)
    cov, _ = shuffled_blocks(source)
    cov *= 1 + asymmetric * 1e-3 * source.random(cov.shape)
    stack = np.array([cov, np.eye(len(cov), dtype=int) * Fraction(1, 3)], object)
    assert same(draw(cov, None, check_valid="ignore"), draw_stack(stack)[0])


@pytest.mark.parametrize("observed", [10, 20, 30])
def test_a_tight_posterior_of_a_gaussian_process_is_no_cause_for_alarm(observed):
    """Its entries are about 1e-10, and its round-off is that of a prior variance of 1."""

    def kernel(a, b):
        return np.exp(-((a[:, None] - b) ** 2) / 8)

    seen, asked = np.linspace(0, 5, observed), np.linspace(0, 5, 200)
    half = np.linalg.solve(np.linalg.cholesky(kernel(seen, seen) + 1e-10 * np.eye(observed)), kernel(seen, asked))
    cov = kernel(asked, asked) - half.T @ half
    assert 0 < additions(cov).max() < 1e-12
    assert draw(cov, 5000, check_valid="raise").var(axis=0) == pytest.approx(cov.diagonal(), rel=0.1)


def test_one_large_variance_does_not_hide_the_repair_of_small_ones():
    correlations = np.array([[1, 0.1, 0.1, 0.1], [0.1, 1, 0.9, -0.9], [0.1, 0.9, 1, 0.9], [0.1, -0.9, 0.9, 1]])
    units = [1, 1e-4, 1e-4, 1e-4]
    with pytest.warns(exactrand.InexactWarning):
        draw(correlations * np.outer(units, units), 1)
