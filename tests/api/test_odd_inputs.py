"""Numbers in unusual forms, and very long samples: each has a quick way, which must give what the plain way does."""

import math
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import exactrand
from exactrand._fill.numbers import real_array
from exactrand._fill.vectors.weight_rows import LONG_ROW, weight_rows
from support.modes import fallbacks_of, filters_off, same, state_of
from support.tapes import ONES, Tape

PAUSE = 2**18


def assert_same_draws(first, second):
    a, b = exactrand.default_rng(1), exactrand.default_rng(1)
    assert same(first(a), second(b))
    assert state_of(a) == state_of(b)


def assert_as_defined(draw):
    def exactly(rng):
        with filters_off():
            return draw(rng)

    assert_same_draws(draw, exactly)


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble, np.uint8, np.array, float, bool])
@pytest.mark.parametrize("size", [None, 30])
def test_a_scalar_of_any_type(kind, size):
    one, chances = kind(1), np.full(30, 0.3)
    assert_same_draws(lambda rng: rng.gamma(one, one, size), lambda rng: rng.gamma(1, 1, size))
    assert_same_draws(lambda rng: rng.binomial(one, chances, size), lambda rng: rng.binomial(1, chances, size))
    assert_same_draws(
        lambda rng: rng.multinomial(one, [0.5, 0.5], size), lambda rng: rng.multinomial(1, [0.5, 0.5], size)
    )


def test_views_that_repeat_themselves():
    shapes, row, cov = np.array([[0.5], [1.0], [7.0]]), np.array([1.0, 2, 3]), np.array([[2.0, 1], [1, 2]])
    calls = [
        ("gamma", np.broadcast_to(shapes, (4, 3, 5)), np.broadcast_to(2.0, 5)),
        ("normal", np.broadcast_to(1.0, (2, 40))),
        ("binomial", np.broadcast_to(9, (3, 1)), np.broadcast_to(row / 4, (3, 3))),
        ("dirichlet", np.broadcast_to(row, (4, 3))),
        ("multinomial", np.broadcast_to(5, 4), np.broadcast_to(row / 6, (4, 3))),
        ("multivariate_normal", np.broadcast_to(row[:2], (5, 1, 2)), np.broadcast_to(cov, (3, 2, 2))),
    ]
    for name, *views in calls:
        assert_same_draws(
            lambda rng, name=name, views=views: getattr(rng, name)(*views),
            lambda rng, name=name, views=views: getattr(rng, name)(*map(np.ascontiguousarray, views)),
        )


def test_a_vast_view_is_not_copied_and_a_vast_result_fails_first():
    rng = exactrand.default_rng(1)
    with pytest.raises(ValueError, match="scale"):
        rng.normal(np.broadcast_to(1.0, 2**55), -1)
    with pytest.raises(MemoryError, match="float64"):
        rng.gamma(np.ones((10**5, 1, 1)), np.ones((10**5, 1)), (10**5, 10**5, 10**7))
    with pytest.raises(MemoryError, match="float64"):
        rng.triangular(np.zeros((10**6, 1, 1)), np.ones((10**5, 1)), np.full(10**5, 2))


@settings(max_examples=200, derandomize=True)
@given(st.lists(st.builds(Fraction, st.integers(-(2**54), 2**54), st.integers(1, 2**54)), min_size=1, max_size=5))
def test_a_fraction_is_its_nearest_double_and_the_nearest_to_the_rest(numbers):
    value, rest, _ = reals = real_array(numbers, "x")
    assert reals.numbers().tolist() == numbers
    assert value.tolist() == [float(x) for x in numbers]
    assert ([0.0] * len(numbers) if rest is None else rest.tolist()) == [float(x - Fraction(float(x))) for x in numbers]


THIRD = Fraction(1, 3)


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("weights", np.array([2**62 + 1, 0, 2**61 - 1, 3])),
        ("weights", [THIRD, THIRD**40, 0, 5]),
        ("weights", [THIRD**660, THIRD**670, 2 * THIRD**660]),
        ("weights", [3**700, 3**699 + 1, 1]),
        ("log_weights", [THIRD, 10**11 + THIRD, 10**11 - 600 * THIRD, -math.inf, 10**11 + THIRD + THIRD**70]),
        ("log_weights", [10**40 + THIRD, 10**40 - 5, -math.inf, 7]),
        ("pvals", [THIRD, THIRD, 0]),
        ("pvals", [THIRD, 2 * THIRD - THIRD**60, 0]),
        ("pvals", [THIRD, THIRD, THIRD + THIRD**40, THIRD**50, 0]),
    ],
)
def test_the_doubles_of_exact_weights_are_within_their_bound(name, row):
    doubles = weight_rows(np.array(row), name).doubles(0)
    with mpmath.workprec(2500):
        true = [x if x == -math.inf else mpmath.mpf(int(x.numerator)) / int(x.denominator) for x in row]
        if name == "log_weights":
            true = [mpmath.exp(x - max(true)) for x in true]
        if name == "pvals":
            ends = [0, *(min(sum(true[: i + 1]), 1) for i in range(len(true) - 1)), 1]
            true = [ends[i + 1] - ends[i] for i in range(len(true))]
        unit = mpmath.mpf(doubles.max()) / max(true)
        for double, weight in zip(doubles.tolist(), true, strict=True):
            assert (double == 0) == (weight == 0)
            assert abs(double - weight * unit) <= 8 * 2.0**-53 * double or max(double, weight * unit) < 2.0**-1000


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(
    "alpha",
    [[1, 1, 1e300, 2.5], [1e308, 1.7e308, 0.5, 0], [2.0**650, 2.0**651, 1e-3], [[1e300, 1], [0.3, 0.2], [1e200, 3]]],
)
def test_a_vast_alpha_stays_in_the_filter(alpha, dtype):
    def draw(rng):
        return rng.dirichlet(alpha, (8, *np.shape(alpha)[:-1]), dtype=dtype)

    assert_as_defined(draw)
    assert fallbacks_of(lambda: draw(exactrand.default_rng(1))) == 0


def test_a_banded_covariance_that_is_nearly_singular():
    """Its Cholesky factor is the one that it was made from."""
    factor = np.eye(150) + 2 * np.eye(150, k=-1)
    assert_same_draws(
        lambda rng: rng.multivariate_normal(np.zeros(150), factor @ factor.T, 3),
        lambda rng: rng.multivariate_normal(np.zeros(150), factor=factor, size=3),
    )


@pytest.mark.parametrize("nsample", [3, 21])
def test_few_items_of_many_colours_have_their_law(nsample):
    colors = [0, 9, 1, *[0] * 12, 2, 12]
    seen = Counter(map(tuple, exactrand.default_rng(1).multivariate_hypergeometric(colors, nsample, 10**5).tolist()))
    chances = stats.multivariate_hypergeom.pmf(list(seen), colors, nsample)
    assert chances.sum() == pytest.approx(1)
    assert stats.chisquare(list(seen.values()), chances * 10**5).pvalue > 1e-4


@pytest.mark.parametrize(
    ("colors", "nsample", "size"),
    [
        ([10] * 1000, 5, 50),
        ([3 * 2**55, 1, 0] * 9, 100, 30),
        ([1] * 40, 20, 9),
        ([2] * 40, 80, 2),
        ([9] * 2**16, PAUSE + 9, 1),
    ],
    ids=["few", "uneven", "half", "all", "with a pause"],
)
def test_few_items_follow_the_definition(colors, nsample, size):
    assert_as_defined(lambda rng: rng.multivariate_hypergeometric(colors, nsample, size, method="count"))


def test_few_items_from_a_stuck_source():
    with pytest.raises(RuntimeError, match="stuck"):
        exactrand.Generator(Tape(then=ONES)).multivariate_hypergeometric([1] * 40, 2)


def test_a_pause_in_a_long_multinomial_changes_nothing():
    """Categories of no weight read no word."""
    logs = np.full(LONG_ROW + 9, -np.inf)
    places = [5, PAUSE - 2, PAUSE - 1, PAUSE, 3 * PAUSE - 1, LONG_ROW + 3]
    logs[places] = np.arange(6) / 7
    assert_same_draws(
        lambda rng: rng.multinomial(1000, log_weights=logs, size=2)[:, places],
        lambda rng: rng.multinomial(1000, log_weights=logs[places], size=2),
    )


def test_a_pause_in_a_long_dirichlet_changes_nothing():
    ours, plain = exactrand.default_rng(1), exactrand.default_rng(1)
    shares, terms = ours.dirichlet(np.ones(2 * PAUSE + 5)), plain.exponential(1.0, 2 * PAUSE + 5)
    assert shares == pytest.approx(terms / math.fsum(terms), rel=1e-15, abs=0)
    assert state_of(ours) == state_of(plain)


@pytest.mark.parametrize("p", [None, [0.5, 0.5]])
@pytest.mark.parametrize("face", ["default_rng", "RandomState"])
def test_a_chosen_record_shares_memory_where_numpys_does(face, p):
    ours, theirs = np.zeros((2, 2), [("a", "f8")])
    for library, agents in (exactrand, ours), (np.random, theirs):
        getattr(library, face)(1).choice(agents, p=p)["a"] = 1
    assert ours["a"].sum() == theirs["a"].sum()
