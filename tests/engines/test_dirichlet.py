"""Dirichlet vectors: against mpmath on the same words, beside their rounding boundaries, and in every shape."""

import itertools
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from scipy import stats

import exactrand
from exactrand._engines.cells.table import EXPONENTIAL
from support.boundaries import beside_boundaries, disagreements
from support.counts import real
from support.fit import cdf_of, fits
from support.matrix_laws import gamma, variate
from support.modes import fallbacks_of, filters_off, same, state_of
from support.tapes import ONES, Tape, awkward, seeded

ROWS = [
    [1, 1],
    [1, 2, 3],
    [0.5, 0, 7.25, 1],
    [0.01] * 3,
    [1e-4, 1e-3, 1e-5],
    [2**-20, 2**-21, 1e-70],
    [1e-300, 3e-300],
    [1e-30, 2, 0.999],
    [F(1, 3), F(10**20 + 1, 10**20), F(10**20 - 1, 10**20)],
    [1e25, 1e-3, 5],
    [1e300, 2e300],
]


def slow_gamma(alpha, tape):
    if alpha == 1:
        return variate(EXPONENTIAL, tape)
    larger = gamma(F(alpha) + (alpha < 1), tape)
    return larger * (mpmath.exp(-variate(EXPONENTIAL, tape) / real(alpha)) if alpha < 1 else 1)


@pytest.mark.parametrize("alphas", [*ROWS, np.linspace(0.1, 3, 700).tolist()], ids=lambda row: str(row)[:30])
def test_each_share_is_mpmaths_rounded_once(alphas):
    theirs, ours, count = Tape(then=seeded(1)), Tape(then=seeded(1)), 1 + 200 // len(alphas)
    with mpmath.workprec(1500):
        gammas = [[slow_gamma(alpha, theirs) if alpha else mpmath.mpf(0) for alpha in alphas] for _ in range(count)]
        shares = [[x / total for x in row] for row, total in zip(gammas, map(mpmath.fsum, gammas), strict=True)]
        expected = [[float(F(int(mpmath.ldexp(x, 1300)), 2**1300)) for x in row] for row in shares]
    assert exactrand.Generator(ours).dirichlet(alphas, count).tolist() == expected
    assert ours.used == theirs.used


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize("alphas", ROWS, ids=lambda row: str(row)[:30])
def test_filters_off_on_awkward_words(alphas, dtype):
    filtered, exact = Tape(then=awkward(2)), Tape(then=awkward(2))
    values = exactrand.Generator(filtered).dirichlet(alphas, 12, dtype=dtype)
    with filters_off():
        assert same(exactrand.Generator(exact).dirichlet(alphas, 12, dtype=dtype), values)
    assert filtered.used == exact.used


@pytest.mark.parametrize("alphas", ROWS[:4], ids=str)
def test_beside_a_rounding_boundary(alphas):
    def draw(rng):
        return rng.dirichlet(alphas)

    tapes = list(itertools.islice(beside_boundaries(draw, 1, range(30)), 100))
    assert tapes
    assert disagreements(draw, tapes) == 0


def test_beside_a_boundary_where_a_gamma_nearly_vanishes():
    """Z is near -s, so s + Z has lost 8 of its bits. The uniform is 0, which keeps it."""

    def draw(rng):
        return rng.dirichlet([1.001, 2])

    words = (word for word in seeded(1) if -2.447 < exactrand.Generator(Tape([word])).standard_normal() < -2.435)
    starts = [[word, ONES, 0] for word in itertools.islice(words, 3)]
    tapes = [tape for start in starts for tape in beside_boundaries(draw, 1, range(2), start)]
    assert tapes
    assert disagreements(draw, tapes) == 0


def test_a_share_on_its_way_through_the_subnormals_to_zero():
    def share(alpha):
        return exactrand.default_rng(1).dirichlet([1, alpha])[1]

    alphas = -0.01 * np.log2(share(0.01)) / np.arange(990, 1110, 0.25)
    values = [*map(share, alphas)]
    assert values[0] > 2.0**-1020
    assert values[-1] == 0
    with filters_off():
        assert same(values, [*map(share, alphas)])


@pytest.mark.parametrize("width", [2, 3, 5, 15, 17])
@pytest.mark.parametrize("pattern", [[0.002, 0.5], [1, 0.01], [3, 0.1, 1, 0], [1e-7, 1e-8]], ids=str)
def test_a_long_call_is_a_loop_of_single_draws(pattern, width):
    alphas, whole, single = np.resize(pattern, width), exactrand.default_rng(1), exactrand.default_rng(1)
    assert same(whole.dirichlet(alphas, 1500), [single.dirichlet(alphas) for _ in range(1500)])
    assert state_of(whole) == state_of(single)


@pytest.mark.parametrize("width", [2, 3, 5, 40, 600])
def test_a_batch_is_a_loop_over_its_rows(width):
    data = np.random.default_rng(width)
    kinds = [np.ones(width), np.zeros(width), np.full(width, 0.02), np.arange(width) == 1, np.full(width, np.nan)]
    alphas = np.array([data.permutation(np.append(data.gamma(1, 2, width), [0, 1] * 2))[:width] for _ in range(300)])
    alphas[data.integers(300, size=15)] = kinds * 3
    whole, single = exactrand.default_rng(1), exactrand.default_rng(1)
    assert same(whole.dirichlet(alphas.reshape(3, 100, width)).reshape(300, -1), [*map(single.dirichlet, alphas)])
    assert same(whole.dirichlet(alphas[:2], (3, 2)), [[*map(single.dirichlet, alphas[:2])] for _ in range(3)])
    assert state_of(whole) == state_of(single)


def test_a_block_of_a_long_vector_has_its_law():
    rng, alphas = exactrand.default_rng(1), np.tile([0.003, 0.4, 1, 0, 6], 200)
    law = stats.beta(alphas[:602].sum(), alphas[602:].sum())
    assert fits(lambda n: rng.dirichlet(alphas, n)[:, :602].sum(axis=1), cdf_of(law), 4000, bins=30)


@pytest.mark.parametrize(
    "alphas",
    [np.random.default_rng(1).poisson(2, (100, 200)), np.ones((150, 10**4)), np.full(10**6, 1e-3)],
    ids=["counts", "ones", "tiny"],
)
def test_no_whole_vector_takes_the_exact_path(alphas, monkeypatch):
    """A single variate may: the strip next to zero and the far tail have no filter."""
    monkeypatch.setattr("exactrand._engines.dirichlet.definition.shares", None)
    assert fallbacks_of(lambda: exactrand.default_rng(1).dirichlet(alphas)) < 10


def test_a_very_narrow_law_on_a_midpoint_is_settled():
    alphas = [(2**53 + 1) << 18_000, (2**53 - 1) << 18_000]
    assert set(exactrand.default_rng(1).dirichlet(alphas, 12)[:, 0]) == {0.5, 0.5 + 2**-53}
