"""The engine of vectors and matrices: against mpmath on the same words, beside rounding boundaries, and in law."""

import itertools
import math
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import linalg, special
from scipy import stats as scipys

import exactrand
from exactrand import stats
from exactrand._arithmetic.exact import interval, matrices
from exactrand._engines.simd import probe
from support import matrix_laws
from support.boundaries import beside_boundaries, disagreements
from support.fit import cdf_of, fits, has_share
from support.modes import BUILDS, fallbacks_of, filters_off, same, state_of
from support.tapes import ONES, Tape, awkward, seeded, stuck


def covariance(size):
    root = np.random.default_rng(size).integers(-9, 10, (size, 2 * size))
    return root @ root.T / 64 + np.eye(size)


def direction(size):
    return np.arange(size) / np.linalg.norm(np.arange(size))


HILBERT = linalg.hilbert(10)
FAR_APART = covariance(3) * np.outer(*[[2.0**-150, 1, 2.0**140]] * 2)
THIRDS = np.array([[F(2, 3), F(1, 3)], [F(1, 3), F(5, 7)]])

ORDINARY = {
    "t": ("multivariate_t", [1, -2, 3], covariance(3), 4.5),
    "t in 1": ("multivariate_t", [1], [[2]], 1),
    "t in 20": ("multivariate_t", np.arange(20), covariance(20), 3),
    "matrix": ("matrix_normal", np.ones((2, 3)), covariance(2), covariance(3)),
    "wide matrix": ("matrix_normal", np.ones((3, 19)), covariance(3), covariance(19)),
    "column": ("matrix_normal", np.ones((3, 1)), covariance(3), [[2]]),
    "wishart": ("wishart", 3.5, covariance(3)),
    "wishart in 1": ("wishart", 2, [[3]]),
    "wishart in 17": ("wishart", 17, covariance(17)),
    "inverse": ("invwishart", 3.5, covariance(3)),
    "inverse in 1": ("invwishart", 2, [[3]]),
    "inverse in 17": ("invwishart", 19.5, covariance(17)),
    "direction": ("uniform_direction", 3),
    "sign": ("uniform_direction", 1),
    "long direction": ("uniform_direction", 70),
    "circle": ("vonmises_fisher", [0.6, 0.8], 2),
    "sphere": ("vonmises_fisher", direction(3), 7.5),
    "south pole": ("vonmises_fisher", [-1, 0, 0], 3),
    "sphere in 12": ("vonmises_fisher", direction(12), 30),
    "axes": (
        "multivariate_normal",
        [1, 2],
        stats.Covariance.from_eigendecomposition(([2.0, 3.0], [[0.6, -0.8], [0.8, 0.6]])),
    ),
    "axes in 11": (
        "multivariate_normal",
        np.arange(11),
        stats.Covariance.from_eigendecomposition((np.arange(1.0, 12), covariance(11)[::-1])),
    ),
}
EXTREME = {
    "t of df 0.01": ("multivariate_t", [1, 0], covariance(2), 0.01),
    "t of df 1e-9": ("multivariate_t", [1, 0], covariance(2), 1e-9),
    "t of df 1e200": ("multivariate_t", [1e-200, 1e200], covariance(2), 1e200),
    "t of df inf": ("multivariate_t", [1, 0], covariance(2), np.inf),
    "wishart of few degrees": ("wishart", 2.002, covariance(3)),
    "wishart in 1 of few": ("wishart", 0.002, [[3]]),
    "wishart of many": ("wishart", 1e150, covariance(3)),
    "inverse of few degrees": ("invwishart", 2.01, covariance(3)),
    "inverse of many": ("invwishart", 1e20, covariance(3)),
    **{f"kappa {x}": ("vonmises_fisher", direction(3), x) for x in (5e-324, 1e-30, 1e-17, 1e30, 1e300)},
    "tight circle": ("vonmises_fisher", [0.6, 0.8], 1e8),
    "a constant axis": (
        "multivariate_normal",
        np.zeros(70),
        stats.Covariance.from_eigendecomposition((np.arange(70.0), linalg.block_diag(1, covariance(69)))),
    ),
    "tightest circle": ("vonmises_fisher", [0, -1], 1e300),
    "pole": ("vonmises_fisher", [0, 0, 0, 1], 1e30),
}
ILL_CONDITIONED = {
    "precision": ("multivariate_normal", np.ones(10), stats.Covariance.from_precision(HILBERT)),
    "ill t": ("multivariate_t", np.ones(10), HILBERT, 2.5),
    "ill matrix": ("matrix_normal", np.zeros((10, 3)), HILBERT, FAR_APART),
    "ill wishart": ("wishart", 9.5, HILBERT),
    "ill inverse": ("invwishart", 9.5, HILBERT),
    "scaled wishart": ("wishart", 3, FAR_APART),
    "scaled inverse": ("invwishart", 3, FAR_APART),
    "ill sphere": ("vonmises_fisher", [1, 1e-9, -1e-200], 1e18),
    "rational t": ("multivariate_t", [F(1, 3), 2**60 + 1], THIRDS, F(7, 3)),
    "rational inverse": ("invwishart", F(4, 3), THIRDS),
    "rational sphere": ("vonmises_fisher", [F(3, 5), F(4, 5)], F(10**30, 3)),
}
CASES = ORDINARY | EXTREME | ILL_CONDITIONED


def draw(case, size, source):
    """A row for each sample."""
    name, *arguments = CASES[case] if isinstance(case, str) else case
    rng = source if isinstance(source, np.random.Generator) else exactrand.Generator(source)
    return np.reshape(getattr(stats, name).rvs(*arguments, size=size, random_state=rng), (size, -1))


@pytest.mark.parametrize("case", CASES)
def test_each_entry_is_mpmaths_rounded_once(case):
    name, *arguments = CASES[case]
    theirs, ours = Tape(then=seeded(1)), Tape(then=seeded(1))
    count = 3 if max(map(np.size, arguments)) > 50 else 30
    with mpmath.workprec(4000):
        expected = [matrix_laws.rounded(getattr(matrix_laws, name)(theirs, *arguments)) for _ in range(count)]
    assert draw(case, count, ours).tolist() == expected
    assert ours.used == theirs.used


@pytest.mark.parametrize("case", CASES)
def test_filters_off_on_awkward_words(case):
    filtered, exact = Tape(then=awkward(2)), Tape(then=awkward(2))
    count = 2 if max(map(np.size, CASES[case][1:])) > 50 else 12
    values = draw(case, count, filtered)
    with filters_off():
        assert same(draw(case, count, exact), values)
    assert filtered.used == exact.used


@pytest.mark.parametrize("case", ORDINARY | EXTREME)
def test_a_call_is_a_loop_of_single_draws_and_needs_no_definition(case, monkeypatch):
    """A single variate may: the strip next to zero and the far tail have no filter."""
    monkeypatch.setattr("exactrand._engines.matrices.definition.Definition.outcome", None)
    whole, single = exactrand.default_rng(1), exactrand.default_rng(1)
    for count in 2, 9, 300:
        assert same(draw(case, count, whole), np.concatenate([draw(case, 1, single) for _ in range(count)]))
    assert state_of(whole) == state_of(single)


@pytest.mark.parametrize("size", [1, 9])
@pytest.mark.parametrize("case", ["t", "matrix", "wishart", "inverse", "direction", "sphere", "inverse of few degrees"])
def test_beside_a_rounding_boundary(case, size):
    def first(rng):
        return draw(case, size, rng)

    tapes = list(itertools.islice(beside_boundaries(first, 1, range(30)), 48 // min(size, 3)))
    assert tapes
    assert disagreements(first, tapes) == 0


@pytest.mark.parametrize("size", [1, 9])
@pytest.mark.parametrize("case", ["t", "t in 20", "ill t", "matrix", "wide matrix", "ill matrix"])
def test_a_mean_that_cancels_the_draw(case, size):
    """What is left is made of the last bits of the ball, and of bits beyond."""
    name, mean, *others = CASES[case]
    first = draw((name, np.zeros(np.shape(mean)), *others), 1, Tape(seed=5)).reshape(np.shape(mean))
    for share in 2.0**-36, 2.0**-44, 2.0**-48, 0:
        cancelling = (name, -first * (1 + share), *others)
        assert (
            disagreements(lambda rng, law=cancelling: draw(law, size, rng), [[*itertools.islice(seeded(5), 999)]]) == 0
        )


def test_beside_the_boundary_of_a_rejection():
    """The words are two normals, the other chi-square and the exponential of the test."""

    def kept(rng):
        return draw("sphere", 1, rng)

    starts = [[*itertools.islice(seeded(seed), 6)] for seed in range(40)]
    tapes = [x for start in starts for x in itertools.islice(beside_boundaries(kept, 6, range(2), start), 4)]
    assert tapes
    assert disagreements(kept, tapes) == 0


def rejected_attempt():
    return next(x.played[:8] for seed in range(99) if draw("sphere", 1, x := Tape(seed=seed)).size and x.used == 16)


@pytest.mark.parametrize("size", [1, 40])
def test_a_long_run_of_rejections_is_borne_and_an_endless_one_is_not(size):
    assert same(draw("sphere", size, Tape(rejected_attempt() * 300)), draw("sphere", size, Tape()))
    with pytest.raises(RuntimeError, match="looks stuck"):
        draw("sphere", size, Tape(then=stuck(*rejected_attempt())))


@pytest.mark.parametrize("case", ["t", "inverse", "direction", "sphere"])
def test_a_stuck_source_does_not_hang(case):
    with pytest.raises(RuntimeError, match="looks stuck"):
        draw(case, 3, Tape(then=ONES))


def test_a_variance_of_zero_gives_its_loc_and_a_nan_stays_in_its_place():
    law = "multivariate_t", [0, 5, np.nan, -np.inf, 1], np.diag([0, 0, 1, 1, 1]), 0.01
    assert fallbacks_of(lambda: draw(law, 500, exactrand.default_rng(1))) < 3
    values = draw(law, 500, exactrand.default_rng(1))
    assert same(values[:, :4], np.tile([0, 5, np.nan, -np.inf], (500, 1)))
    assert not np.isnan(values[:, 4]).any()


def squares_that_sum_to(total):
    while total:
        yield math.isqrt(total)
        total -= math.isqrt(total) ** 2


def test_an_infinite_kappa_gives_the_mean_direction():
    tape, mu = Tape(), matrix_laws.matrix([0.6000001, 0.8])
    with mpmath.workprec(200):
        expected = matrix_laws.rounded(mu / mpmath.norm(mu))
    assert draw(("vonmises_fisher", [0.6000001, 0.8], np.inf), 2, tape).tolist() == [expected] * 2
    on_a_tie = [F(2**53 + 1, 2**54), *(F(x, 2**54) for x in squares_that_sum_to(2**108 - (2**53 + 1) ** 2))]
    assert draw(("vonmises_fisher", on_a_tie, np.inf), 1, tape)[0, 0] == 0.5
    assert tape.used == 0


@pytest.mark.parametrize("case", ["wishart", "wishart in 17", "inverse", "inverse in 17", "inverse of few degrees"])
def test_a_symmetric_matrix_is_exactly_symmetric(case):
    size = len(CASES[case][2])
    values = draw(case, 99, exactrand.default_rng(1)).reshape(-1, size, size)
    assert same(values, values.transpose(0, 2, 1))


WAY, SCALE = np.array([1, -2, 0.5, 3]), covariance(4)
FORM, INVERSE = np.outer(WAY, WAY).ravel(), np.linalg.inv(SCALE)


def cosine_cdf(size, kappa):
    def cdf(points):
        def mass(low):
            """Of the angle from the mean."""
            return mpmath.quad(lambda x: mpmath.exp(kappa * mpmath.cos(x)) * mpmath.sin(x) ** (size - 2), [low, np.pi])

        return [mass(mpmath.acos(float(x))) / mass(0) for x in points]

    return cdf


@pytest.mark.parametrize(
    ("law", "statistic", "cdf"),
    [
        (("multivariate_t", WAY, SCALE, 2.5), lambda x: (x - WAY) @ WAY, scipys.t(2.5, 0, (WAY @ SCALE @ WAY) ** 0.5)),
        (("multivariate_t", 0 * WAY, SCALE, 3), lambda x: (x @ INVERSE * x).sum(1) / 4, scipys.f(4, 3)),
        (("wishart", 3.3, SCALE), lambda x: x @ FORM / (WAY @ SCALE @ WAY), scipys.chi2(3.3)),
        (("wishart", 3.3, SCALE), lambda x: x @ INVERSE.ravel(), scipys.chi2(4 * 3.3)),
        (("invwishart", 3.2, SCALE), lambda x: WAY @ SCALE @ WAY / (x @ FORM), scipys.chi2(0.2)),
        (
            ("invwishart", 9, SCALE),
            lambda x: np.linalg.inv(x.reshape(-1, 4, 4)).reshape(-1, 16) @ SCALE.ravel(),
            scipys.chi2(36),
        ),
        (
            ("matrix_normal", np.zeros((4, 2)), SCALE, covariance(2)),
            lambda x: (x @ np.linalg.inv(np.kron(SCALE, covariance(2))) * x).sum(1),
            scipys.chi2(8),
        ),
        (("uniform_direction", 5), lambda x: (1 + x[:, 1]) / 2, scipys.beta(2, 2)),
        (("vonmises_fisher", direction(3), 1e-17), lambda x: x @ direction(3), scipys.uniform(-1, 2)),
        (("vonmises_fisher", [-0.6, 0, 0.8], 1e20), lambda x: x @ [0.48, 0.8, 0.36] * 1e10, scipys.norm()),
        (("vonmises_fisher", [0, 0, 0, 1], 1e30), lambda x: x[:, 1] * 1e15, scipys.norm()),
        *[(("vonmises_fisher", direction(d), 3), lambda x, d=d: x @ direction(d), cosine_cdf(d, 3)) for d in (2, 3, 6)],
        # These are a few floats wide, and each float is counted.
        (
            ("multivariate_t", [1, 1], np.diag([2.0**-104] * 2), 3),
            lambda x: x[:, 1],
            cdf_of(scipys.t(3), 1, F(1, 2**52)),
        ),
        (
            ("wishart", 2.0**105, np.eye(2) + 0.5 * np.eye(2)[::-1]),
            lambda x: x[:, 0],
            cdf_of(scipys.norm(), 2**105, 2**53),
        ),
        (("vonmises_fisher", [0, 0, 1], 2.0**51), lambda x: x[:, 2], cdf_of(scipys.weibull_max(1), 1, F(1, 2**51))),
    ],
)
def test_a_statistic_has_its_law(law, statistic, cdf):
    rng = exactrand.default_rng(1)
    assert fits(lambda n: statistic(draw(law, n, rng)), cdf if callable(cdf) else cdf_of(cdf), 60_000, bins=30)


def test_a_heavy_tail_overflows_as_often_as_it_should():
    """Far out, the two tails of Student's t hold (df / x**2)**a / (a B(a, 1/2)), for a = df / 2."""
    share = np.exp(0.005 * (np.log(0.01) - 2048 * np.log(2))) / (0.005 * special.beta(0.005, 0.5))
    assert has_share(np.isinf(draw(("multivariate_t", [0], [[1]], 0.01), 10**6, exactrand.default_rng(1))), share)


def ranges_about(centres, radius):
    spans = [interval.span(F(x) - radius * bool(x), F(x) + radius * bool(x), 300) for x in centres.ravel().tolist()]
    return matrices.matrix_of(spans, centres.shape)


def holds(ranges, values):
    gaps = [interval.subtract(x, interval.of(y, 999), 999) for x, y in zip(ranges.flat, values.flat, strict=True)]
    return all(gap.low <= 0 <= gap.high for gap in gaps)


SMALL = arrays(np.int64, (4, 4), elements=st.integers(-3, 3))
SIGNS = arrays(np.int64, (4, 4), elements=st.sampled_from([-1, 1]))


@given(SMALL, SMALL, SIGNS, SIGNS)
def test_the_exact_ranges_hold_each_corner_of_their_operands(a, b, a_signs, b_signs):
    radius = F(1, 2**12)
    a_corner, b_corner = a + (a != 0) * a_signs * radius, b + (b != 0) * b_signs * radius
    assert holds(matrices.product(ranges_about(a, radius), ranges_about(b, radius), 300), a_corner @ b_corner)
    lower = np.tril(a, -1) + 2 * np.eye(4, dtype=int)
    corner, inverse = lower + (lower != 0) * a_signs * radius, np.eye(4, dtype=int) * F(1)
    for i in range(4):
        inverse[i] = (inverse[i] - corner[i, :i] @ inverse[:i]) / corner[i, i]
    ranges = matrices.lower_inverse(ranges_about(lower, radius), 300)
    assert holds(ranges, inverse)
    assert all(x.low.is_finite() for x in ranges.flat)


def random_balls(size, lanes, radius, seed):
    data = np.random.default_rng(seed)
    highs = data.normal(0, 0.5, (size, size, lanes))
    return np.array([highs, highs * 2.0**-53 * data.uniform(-1, 1, highs.shape), abs(highs) * radius])


def ranges_of(balls):
    """Of the last lane."""
    spans = [(F(high) + F(low), F(radius)) for high, low, radius in balls[..., -1].reshape(3, -1).T.tolist()]
    return matrices.matrix_of([interval.span(x - r, x + r, 2000) for x, r in spans], balls.shape[1:3])


@pytest.mark.parametrize("radius", [0, 2.0**-100, 2.0**-40])
@pytest.mark.parametrize(("size", "lanes"), [(2, 1), (5, 8), (13, 1), (37, 1)])
@pytest.mark.parametrize("build", BUILDS, ids=lambda build: build.__name__[-6:])
def test_each_ball_holds_the_definitions_range(build, size, lanes, radius):
    a, b = random_balls(size, lanes, radius, 1), random_balls(size, lanes, radius, 2)
    below = a * np.tri(size, k=-1)[..., None]
    unit = ranges_of(below + np.multiply.outer([1, 0, 0], np.eye(size))[..., None])
    pairs = [
        (probe.run_matrices(build, a, b), matrices.product(ranges_of(a), ranges_of(b), 700), np.ones((size, size))),
        (probe.run_matrices(build, below, None), matrices.lower_inverse(unit, 700), np.tri(size, k=-1)),
    ]
    for balls, ranges, where in pairs:
        assert balls[2].max() < 2**30 * (radius + 2.0**-100)
        for outer, inner in zip(ranges_of(balls)[where > 0], ranges[where > 0], strict=True):
            assert outer.low <= inner.low and inner.high <= outer.high


@pytest.mark.slow
@pytest.mark.parametrize(
    "law",
    [
        ("wishart", 1024, np.eye(1024) + 0.5),
        ("invwishart", 600, np.eye(512) + 0.5),
        ("matrix_normal", np.zeros((4096, 256)), 1, 1),
        ("uniform_direction", 2**20),
        ("vonmises_fisher", direction(2**20), 1e6),
    ],
    ids=lambda law: law[0],
)
def test_the_largest_sample_needs_no_definition(law, monkeypatch):
    monkeypatch.setattr("exactrand._engines.matrices.definition.Definition.outcome", None)
    values = draw(law, 2, exactrand.default_rng(1))
    assert np.isfinite(values).all() and values.size >= 2**19
