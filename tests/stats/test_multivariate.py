"""scipy's laws of vectors and matrices take and return what scipy's do. tests/engines has their values."""

import contextlib
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.stats import Covariance

import exactrand
from support.modes import same, state_of
from support.scipy_laws import outcome
from support.tapes import Tape

MATRIX = [[4, 2], [2, 10]]
ROOT = [[2, 0], [1, 3]]
KINDS = [
    Covariance.from_diagonal([4.0, 9.0]),
    Covariance.from_cholesky(ROOT),
    Covariance.from_precision(MATRIX),
    Covariance.from_eigendecomposition(np.linalg.eigh(MATRIX)),
]
CALLS = [
    *[("multivariate_normal", x) for x in [(), (1, 2), ([1, 2], MATRIX), ([0, 0], [1, 2]), ([1, 2], 3)]],
    *[("multivariate_normal", (mean, kind)) for kind in KINDS for mean in (None, 1, [1, 2])],
    *[
        ("multivariate_t", x)
        for x in [(), (1, 2, 3), ([1, 2], MATRIX, 0.5), ([0, 0], [1, 2], None), ([1, 2], 3, np.inf)]
    ],
    *[("matrix_normal", x) for x in [(), (np.ones((3, 2)), 2, MATRIX), (None, [1, 2, 3], 2), (np.ones((1, 2), "f4"),)]],
    *[(name, x) for name in ("wishart", "invwishart") for x in [(2.5, MATRIX), (1, 3), (None, [1, 2]), (2, None)]],
    *[("uniform_direction", (x,)) for x in (1, 3, 2.0, np.int8(4))],
    *[("vonmises_fisher", x) for x in [([0, 1],), ([0.6, 0, 0.8], np.float32(2)), (np.full(4, 0.500002), 9)]],
    ("dirichlet", ([0.5, 2],)),
    *[("multinomial", x) for x in [(9, [0.25, 0.75]), (0, [1.0]), (9, np.float32([0.5, 0.5])), (np.int8(3), [0, 1])]],
    *[("multivariate_hypergeom", x) for x in [([3, 4, 0], 5), (np.uint8([3, 4]), 0)]],
]


@pytest.mark.parametrize(("name", "arguments"), CALLS, ids=lambda x: str(x)[:30])
def test_types_and_shapes_are_scipys(stats, name, arguments):
    sizes = [{}, *({"size": x} for x in (None, 0, 1, 3, (2, 3), (1, 2), [2], np.int64(2)))]

    def outcomes(law):
        calls = [lambda size=size: law.rvs(*arguments, **size) for size in sizes]
        return [outcome(call) for call in calls + [lambda size=size: law(*arguments).rvs(**size) for size in sizes]]

    ours = outcomes(getattr(stats, name))
    exactrand.uninstall()
    theirs = outcomes(getattr(scipy.stats, name))
    assert not isinstance(theirs[0], type)
    assert [x for x, y in zip(ours, theirs, strict=True) if not isinstance(y, type)] == [
        y for y in theirs if not isinstance(y, type)
    ]


@pytest.mark.parametrize("source", [np.random.default_rng, np.random.RandomState, exactrand.default_rng])
@pytest.mark.parametrize(("name", "arguments"), CALLS[::3], ids=lambda x: str(x)[:30])
def test_a_frozen_law_and_its_pickle_draw_the_same(stats, name, arguments, source):
    law = getattr(stats, name)
    values = law.rvs(*arguments, size=3, random_state=source(1))
    assert same(law(*arguments).rvs(3, source(1)), values)
    assert same(law(*arguments, seed=source(1)).rvs(size=3), values)
    if name not in ("multinomial", "multivariate_hypergeom"):  # scipy's cannot be pickled
        assert same(pickle.loads(pickle.dumps(law(*arguments, seed=source(1)))).rvs(3), values)


def test_the_global_seed_counts(stats):
    np.random.seed(4)
    assert same(stats.wishart.rvs(3, MATRIX), stats.wishart.rvs(3, MATRIX, random_state=4))


@pytest.mark.parametrize(
    ("kind", "matrix"),
    [(KINDS[0], {"cov": [[4, 0], [0, 9]]}), (KINDS[1], {"cov": MATRIX}), (KINDS[2], {"precision": MATRIX})],
)
def test_a_covariance_object_is_sampled_from_what_it_was_given(stats, kind, matrix):
    values = stats.multivariate_normal.rvs([1, 2], kind, 4, np.random.default_rng(1))
    assert same(values, exactrand.default_rng(1).multivariate_normal([1, 2], size=4, **matrix))


@pytest.mark.parametrize("cov", [F(1, 3), [F(1, 3)] * 2, [[F(1, 3), 0], [0, F(1, 3)]]])
def test_no_parameter_is_rounded(stats, cov):
    mean = [2**53 + 1, F(1, 10)]
    expected = exactrand.default_rng(1).multivariate_normal(mean, np.diag([F(1, 3)] * 2), 50)
    assert same(stats.multivariate_normal.rvs(mean, cov, 50, np.random.default_rng(1)), expected)
    assert same(stats.multivariate_t.rvs(mean, cov, np.inf, 50, np.random.default_rng(1)), expected)


@given(st.floats(1e-100, 1e100), st.floats(-1e100, 1e100))
def test_the_words_do_not_depend_on_a_location_or_a_scale(scale, loc):
    def state_after(scale, loc):
        rng, matrix, stats = exactrand.default_rng(1), scale * np.array(MATRIX), exactrand.stats
        stats.multivariate_t.rvs([loc, 0], matrix, 3, 4, rng)
        stats.matrix_normal.rvs(np.full((2, 2), loc), matrix, MATRIX, 4, rng)
        stats.wishart.rvs(3, matrix, 4, rng)
        stats.invwishart.rvs(3, matrix, 4, rng)
        stats.vonmises_fisher.rvs([np.cos(loc), np.sin(loc)], 3, 4, rng)
        return state_of(rng)

    assert state_after(scale, loc) == state_after(1.0, 0.0)


def test_counts_come_from_the_generators_methods(stats):
    rng = exactrand.default_rng(1)
    expected = rng.multivariate_hypergeometric([5, 10**12, 7], 9, 4, method="count")
    assert same(stats.multivariate_hypergeom.rvs([5, 10**12, 7], 9, 4, np.random.default_rng(1)), expected)
    rng, twin = exactrand.default_rng(1), np.random.default_rng(1)
    assert same(
        stats.multivariate_hypergeom.rvs([50, 9], 40, 99, twin), rng.multivariate_hypergeometric([50, 9], 40, 99)
    )
    for chances in [0.3, 0.7], [0.2, 0.3, 0.5]:
        assert same(stats.multinomial.rvs(500, chances, 99, twin), rng.multinomial(500, chances, 99))
    assert stats.multivariate_hypergeom.rvs([[5, 6], [1, 2]], [4, 3]).sum(axis=1).tolist() == [4, 3]


def test_only_the_lower_triangle_of_a_scale_is_read_but_not_in_silence(stats):
    with pytest.warns(RuntimeWarning, match=r"scale is not symmetric.*\[\[4.0, 99.0\]"):
        values = stats.wishart.rvs(3, [[4, 99], [2, 10]], random_state=1)
    assert same(values, stats.wishart.rvs(3, [[4, 2 + 1e-12], [2, 10]], random_state=1))


def test_round_off_in_a_matrix_is_taken_in_silence(stats):
    root = np.random.default_rng(0).normal(size=(6, 6)).astype("f4")
    matrix = root @ np.diag(np.arange(1, 7, dtype="f4")) @ root.T
    assert (matrix != matrix.T).any()
    assert stats.wishart.rvs(8, matrix).shape == stats.matrix_normal.rvs(None, matrix, matrix).shape == (6, 6)
    assert stats.multivariate_t.rvs(None, matrix).shape == stats.multivariate_t.rvs(None, root[:1].T @ root[:1]).shape
    with np.errstate(invalid="ignore"):
        flat = Covariance.from_eigendecomposition(([-1e-15, 2], np.eye(2)))
    assert (stats.multivariate_normal.rvs([3, 4], flat, 9)[:, 0] == 3).all()


def test_an_asymmetric_shape_warns_and_a_precision_is_read_as_scipy_reads_it(stats):
    with pytest.warns(RuntimeWarning, match="shape is not symmetric"):
        values = stats.multivariate_t.rvs(None, [[4, 1], [3, 10]], random_state=1)
    assert same(values, stats.multivariate_t.rvs(None, MATRIX, random_state=1))
    for upper in 0, 7.5, np.nan:
        lower = Covariance.from_precision([[4, upper], [2, 10]])
        assert same(stats.multivariate_normal.rvs(0, lower, 3, 1), stats.multivariate_normal.rvs(0, KINDS[2], 3, 1))


def test_a_lower_triangle_is_read_even_if_it_rounds_to_the_upper(stats):
    given, mirrored = (2**60 + np.array([[2**12, upper], [0, 2**12]]) for upper in (100, 0))
    assert same(*(stats.wishart.rvs(3, scale, 2, 1) for scale in (given, mirrored)))
    assert same(*(stats.multivariate_normal.rvs(0, Covariance.from_precision(x), 2, 1) for x in (given, mirrored)))


@given(arrays(np.float64, (3, 3), elements=st.sampled_from([0.0, 1, 5e-324, -1.7e308, np.inf, -np.inf, np.nan])))
def test_eigenvectors_must_be_finite(axes):
    with np.errstate(all="ignore"):
        cov = Covariance.from_eigendecomposition((np.ones(3), axes))
    refused = pytest.raises(ValueError, match=r"eigenvectors.*finite")
    with contextlib.nullcontext() if np.isfinite(axes).all() else refused:
        assert exactrand.stats.multivariate_normal.rvs(np.zeros(3), cov, random_state=1).shape == (1, 3)


with np.errstate(invalid="ignore"):
    NEGATIVE_VARIANCE = Covariance.from_diagonal([1.0, -1.0])
INDEFINITE, SINGULAR, HUGE = [[1, 2], [2, 1]], [[1, 1], [1, 1]], np.broadcast_to(1.0, 10**6)
REFUSALS = [
    *[
        (name, arguments, message)
        for name in ("wishart", "invwishart")
        for arguments, message in [
            ((1, MATRIX), "Degrees of freedom must be greater.*df=1,"),
            ((np.nan, MATRIX), "df.*nan"),
            ((np.inf, MATRIX), "df.*inf"),
            (([3, 4], MATRIX), r"df=\[3, 4\]"),
            ((3, INDEFINITE), r"scale is not positive definite: scale is \[\[1.0, 2.0\]"),
            ((3, SINGULAR), "scale is not positive definite"),
            ((3, [[1, 0], [0, np.nan]]), "scale.*nan"),
            ((3, np.ones((2, 3))), "'scale' must be square"),
            ((2000, np.ones(1025)), "scale must make a sample of 1 to 1048576 entries, got 1050625"),
            ((10**7, HUGE), "scale is limited to 4096"),
            ((3, MATRIX, -1), "negative"),
        ]
    ],
    ("invwishart", (999, np.ones(513)), "scale is limited to 512 rows in invwishart, got 513"),
    ("multivariate_t", ([0, 0], MATRIX, 0), "df=0"),
    ("multivariate_t", ([0, 0], MATRIX, np.nan), "df=nan"),
    ("multivariate_t", ([0, 0], INDEFINITE, 3), r"not positive semidefinite: shape is \[\[1.0, 2.0\]"),
    ("multivariate_t", ([0, 0], [[1, 0], [0, np.inf]], 3), "shape.*inf"),
    ("multivariate_t", ([0, 0, 0], MATRIX), r"Dimension mismatch.*loc=\[0, 0, 0\]"),
    ("multivariate_t", (HUGE,), "loc is limited to 4096"),
    ("multivariate_normal", ([0, 0], INDEFINITE), r"semidefinite.*cov=\[\[1, 2\]"),
    ("multivariate_normal", (HUGE,), "mean is limited to 4096"),
    ("matrix_normal", (None, MATRIX, SINGULAR), "colcov is not positive definite"),
    ("matrix_normal", (None, -1, MATRIX), "rowcov is not positive definite"),
    ("matrix_normal", (np.ones((2, 3)), MATRIX, MATRIX), "same number of columns"),
    ("matrix_normal", (np.broadcast_to(0.0, (1025, 1024)),), "mean must make a sample of 1 to 1048576"),
    ("uniform_direction", (0,), "dim=0"),
    ("uniform_direction", (2.5,), "dim=2.5"),
    ("uniform_direction", (2**20 + 1,), "dim must make a sample of 1 to 1048576 entries, got 1048577"),
    ("vonmises_fisher", ([1, 1], 1), r"unit vector.*mu=\[1, 1\]"),
    ("vonmises_fisher", ([1, np.nan], 1), "unit vector"),
    ("vonmises_fisher", ([1], 1), "at least two entries"),
    ("vonmises_fisher", ([1, 0], 0), "kappa=0"),
    ("vonmises_fisher", ([1, 0], -1), "kappa=-1"),
    ("vonmises_fisher", ([1, 0], np.nan), "kappa.*nan"),
    ("multivariate_hypergeom", ([1, 2], 4), r"m=\[1, 2\], n=4"),
    ("dirichlet", ([0, 1],), r"alpha=\[0, 1\]"),
    ("multivariate_t", ([0, 0], [1, 2, 3]), "shape must be 2 by 2 to fit the other parameters, got 9 entries"),
    ("multivariate_t", (np.zeros(999), [1]), "shape must be 999 by 999"),
    ("multivariate_normal", (0, Covariance.from_eigendecomposition((np.ones(99), [[1.0]]))), "eigenvectors must be 99"),
    ("multivariate_normal", (0, NEGATIVE_VARIANCE), "diagonal.*-1"),
    ("multinomial", (3, [1.5, -0.5]), r"p=\[1.5, -0.5\]"),
]


@pytest.mark.parametrize(("name", "arguments", "message"), REFUSALS, ids=lambda x: x if isinstance(x, str) else "")
def test_bad_input_is_refused_before_any_word(stats, name, arguments, message):
    with pytest.raises(ValueError, match=f"(?s){message}"):
        getattr(stats, name).rvs(*arguments, random_state=exactrand.Generator(tape := Tape()))
    assert tape.used == 0
