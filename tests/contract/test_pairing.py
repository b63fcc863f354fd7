"""Paired runs stay paired: with one seed and a parameter nudged, two runs read the same words and stay close."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import exactrand
from exactrand._api.laws import METHODS
from support.modes import same, state_of

SIZE = 1000

# Special values, edges of regimes, round numbers beside the edges of rejection methods, and ordinary values.
LOCS = [0, 1, -1, 0.3, 1e6, 1e100]
SCALES = [0, 1, 2, 10, 0.37, 1e-3]
SHAPES = [0, 1 / 32, 1 / 16, 1 / 8, 0.4, 0.5, 1, 2, 2.5, 3, 4, 10, 128, 1e3]
CHANCES = [0, 2**-100, 2**-16, 1e-3, 1 / 32, 0.3, 1 / 3, 0.5, 0.999, 1]
GRIDS = {
    **dict.fromkeys(["normal", "laplace", "logistic", "gumbel"], (LOCS, SCALES)),
    **dict.fromkeys(["lognormal", "discrete_laplace"], (LOCS[:4], SCALES)),
    **dict.fromkeys(["exponential", "rayleigh"], (SCALES,)),
    **dict.fromkeys(["pareto", "power", "weibull", "standard_gamma", "chisquare", "standard_t", "zipf"], (SHAPES,)),
    **dict.fromkeys(["beta", "f", "noncentral_chisquare"], (SHAPES, SHAPES)),
    **dict.fromkeys(["bernoulli", "geometric", "logseries"], (CHANCES,)),
    "uniform": ([0, -1, 0.3, -1e100, -1e-100], [0, 1, 10, 1e100, 1e-100]),
    "triangular": ([-1, 0], [0, 0.3, 1], [1, 10]),
    "truncated_normal": ([0, 0.3, 1], SCALES[1:], [-math.inf, -1, 0], [1, 2, math.inf]),
    "discrete_normal": ([0.3, 0.6, -7.25], SCALES),
    "wrapped_cauchy": ([0, 1], [0, 1e-3, 0.37, 1]),
    "vonmises": ([0, 1], SHAPES),
    "wald": ([1, 0.3], SHAPES),
    "gamma": (SHAPES, SCALES[:3]),
    "noncentral_f": ([0.5, 1, 2, 3], [1, 2, 5], [0, 1, 2.5]),
    "poisson": ([*SHAPES, 200.5, 1e6],),
    "binomial": ([0, 1, 20, 256, 1000], CHANCES),
    "negative_binomial": (SHAPES, CHANCES),
}
COUNTS = {("binomial", 0), ("discrete_laplace", 0)}  # these cannot be nudged
LOCS_AND_SCALES = {("gamma", 1), ("vonmises", 0)}  # of laws made by rejection
BY_INVERSION = {
    *("uniform", "normal", "exponential", "laplace", "logistic", "gumbel", "lognormal", "rayleigh", "pareto", "power"),
    *("weibull", "triangular", "wrapped_cauchy", "bernoulli", "geometric", "logseries", "discrete_laplace"),
}


def test_every_law_with_a_real_parameter_is_swept():
    assert set(GRIDS) == {name for name, law in METHODS.items() if not all(x.integer for x in law.parameters)}


def nudged(name):
    """Each point of the grid with a neighbour, for each parameter and on both sides.

    A change to a shape turns a rejection now and then, in numpy too. So that is nudged only a little.
    """
    for point in itertools.product(*GRIDS[name]):
        for (place, value), step in itertools.product(enumerate(point), [1e-9, -1e-9, 0.01, -0.01]):
            is_free = name in BY_INVERSION or (name, place) in LOCS_AND_SCALES
            if (name, place) not in COUNTS and math.isfinite(value) and (is_free or abs(step) < 0.01):
                yield point, (*point[:place], value + step * (abs(value) or 1), *point[place + 1 :])


def run(module, name, point, **options):
    """The values and the final state, or None if the parameters are refused."""
    rng = module.default_rng(7)
    try:
        return getattr(rng, name)(*point, size=SIZE, **options).astype(float), state_of(rng)
    except ValueError:
        return None


def are_paired(first, second, least_correlation):
    """By ranks, for heavy tails. A run that hardly varies, as at a scale of 0, is judged by its state alone."""
    if first is None or second is None or first[1] != second[1]:
        return False
    if any(np.unique(values, return_counts=True)[1].max() > 0.8 * SIZE for values, _ in (first, second)):
        return True
    return stats.spearmanr(first[0], second[0]).statistic > least_correlation


@pytest.mark.filterwarnings("ignore:.*saturates")
@pytest.mark.parametrize("name", GRIDS)
def test_two_runs_pair_wherever_numpys_do_and_for_all_laws_made_by_inversion(name):
    dtypes = [np.int64] if METHODS[name].integer else [np.float64, np.float32, np.float16]
    checked, unpaired = 0, []
    for points in nudged(name):
        is_owed = True
        if hasattr(np.random.Generator, name) and name not in BY_INVERSION:
            is_owed = are_paired(*(run(np.random, name, point) for point in points), 0.99)
        for dtype in dtypes if is_owed else []:
            runs = [run(exactrand, name, point, dtype=dtype) for point in points]
            if None not in runs:
                checked += 1
                if not are_paired(*runs, 0.8):
                    unpaired.append((*points, dtype.__name__))
    assert checked
    assert not unpaired


@pytest.mark.parametrize(
    ("name", "first", "second", "method"),
    [
        *(("normal", (0, 1), (0.5, 1.01), method) for method in ("karney", "kahn", "duchon")),
        *(("exponential", (1,), (1.01,), method) for method in ("von_neumann", "early_rejection", "ahrens_dieter")),
    ],
)
def test_named_methods_pair(name, first, second, method):
    assert are_paired(*(run(exactrand, name, point, method=method) for point in (first, second)), 0.999)


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("multivariate_normal", ([0, 0], [[1, 0], [0, 1]]), ([0, 0.01], [[1.01, 0.01], [0.01, 1]])),
        ("multivariate_normal", ([0, 0], [[1, 1], [1, 1]]), ([0, 0], [[1, 0.999], [0.999, 1]])),
        ("multivariate_normal", ([0, 0], [[0, 0], [0, 1]]), ([0, 0], [[1e-9, 0], [0, 1]])),
        ("dirichlet", ([2, 0.5, 3],), ([2 + 1e-9, 0.5 - 1e-9, 3],)),
        ("multinomial", (100, [0.2, 0.3, 0.5]), (100, [0.2 + 1e-9, 0.3, 0.5 - 1e-9])),
    ],
)
def test_vector_laws_pair(name, first, second):
    (x, state), (y, other_state) = (run(exactrand, name, point) for point in (first, second))
    assert state == other_state
    assert np.abs(x - y).max() < 0.3


def test_the_slope_of_an_option_at_a_scale_of_one():
    """E max(s Z, 0) is s / sqrt(2 pi)."""
    low, high = (np.maximum(exactrand.default_rng(1).normal(0, s, 10**5), 0).mean() for s in (1, 1.01))
    assert (high - low) / 0.01 == pytest.approx((2 * math.pi) ** -0.5, abs=0.01)


@pytest.mark.parametrize("name", ["normal", "laplace", "gumbel", "lognormal"])
@pytest.mark.parametrize("odd", [math.nan, 0, 1])
def test_an_odd_scale_in_an_array_leaves_the_other_samples_as_they_were(name, odd):
    with_it, without = (getattr(exactrand.default_rng(1), name)(0, [2, x, 3]) for x in (odd, 2))
    assert same(with_it[[0, 2]], without[[0, 2]])


@pytest.mark.parametrize("step", [1e-7, -1e-7])
def test_a_gamma_pairs_on_both_sides_of_a_shape_of_one(step):
    assert are_paired(*(run(exactrand, "gamma", (shape, 2)) for shape in (1, 1 + step)), 0.999)
