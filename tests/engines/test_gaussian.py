import itertools
from fractions import Fraction as F
from operator import methodcaller

import mpmath
import numpy as np
import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import linalg

import exactrand
from exactrand._engines.cells.table import NORMAL
from exactrand._engines.gaussian.copula import tail_table
from exactrand._engines.gaussian.factoring.cholesky import Cholesky
from exactrand._engines.gaussian.factoring.lifting import leading_columns_by_primes, primes
from exactrand._engines.gaussian.factoring.rank import leading_rows
from support import reference
from support.boundaries import beside_boundaries, disagreements
from support.counts import real
from support.modes import fallbacks_of, filters_off, same, state_of
from support.tapes import Tape, awkward, seeded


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
    """Its eigenvalues are 3 and -1, so the least that makes it semidefinite is 1."""
    cov = [[1, 2], [2, 1]]
    with pytest.warns(RuntimeWarning, match="positive-semidefinite"):
        x = rng.multivariate_normal([0, 0], cov, 100_000)
    assert np.cov(x.T) == pytest.approx(np.array([[2, 2], [2, 2]]), rel=0.03)
    with pytest.raises(ValueError, match="cov"):
        rng.multivariate_normal([0, 0], cov, check_valid="raise")
    with pytest.raises(np.linalg.LinAlgError):
        rng.multivariate_normal([0, 0], cov, method="cholesky")


def test_dimension_200(rng):
    places = np.linspace(0, 1, 200)
    cov = np.exp(-((places[:, None] - places) ** 2) / 0.02)
    assert np.abs(np.cov(rng.multivariate_normal(places, cov, 4000), rowvar=False) - cov).max() < 0.12


def kernel(size, width):
    places = np.linspace(0, 1, size)
    return np.exp(-((places[:, None] - places) ** 2) / width)


def slow_samples(mean, factor, count, transform=lambda x: x):
    """mean + A Z in mpmath, from the first digits of each normal."""
    tape = Tape(then=seeded(1))
    for _ in range(count):
        draws = [reference.cell_variate(tape, NORMAL, long=True) for _ in range(factor.cols)]
        product = factor * mpmath.matrix([real(-size if word % 2 else size) for (size, _), word in draws])
        yield [float(transform(x + y)) for x, y in zip(mean, product, strict=True)]


@pytest.mark.parametrize("copies", [(), (20,)], ids=["one", "a stack"])
@pytest.mark.parametrize(
    "cov",
    [linalg.hilbert(11), kernel(40, 0.05) + 1e-13 * np.eye(40), kernel(6, 0.3) * np.outer(*[8.0 ** np.arange(6)] * 2)],
    ids=["hilbert", "kernel", "scales"],
)
def test_an_ill_conditioned_covariance_is_held_to_mpmaths_factor(cov, copies):
    mean = np.linspace(-1, 1, len(cov))
    with mpmath.workprec(600):
        expected = list(slow_samples(mean.tolist(), mpmath.cholesky(mpmath.matrix(cov.tolist())), 20))
    stack = np.broadcast_to(cov, (*copies, *cov.shape))
    assert exactrand.Generator(Tape(then=seeded(1))).multivariate_normal(mean, stack, 20).tolist() == expected
    in_doubles = mpmath.matrix(np.linalg.cholesky(cov).tolist())  # a planted fault
    assert list(slow_samples(mean.tolist(), in_doubles, 20)) != expected


@pytest.mark.parametrize("shape", [(5, 2), (2, 9), (1, 1), (7, 700)])
def test_a_given_factor_is_held_to_mpmath(shape):
    factor, mean = np.random.default_rng(1).normal(size=shape), np.arange(shape[0])
    with mpmath.workprec(300):
        expected = list(slow_samples(mean.tolist(), mpmath.matrix(factor.tolist()), 9))
    assert (
        exactrand.Generator(Tape(then=seeded(1))).multivariate_normal(mean, factor=factor, size=9).tolist() == expected
    )


COVARIANCES = [
    kernel(5, 0.5),
    kernel(20, 1),
    [[1, 2, 0], [2, 4, 0], [0, 0, 0]],
    [[F(1, 3), F(1, 7)], [F(1, 7), 2]],
    [[1e-310, 1e-160], [1e-160, 1e300]],
    np.cov(np.random.default_rng(1).normal(size=(3, 6)), rowvar=False),
]


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize("index", range(len(COVARIANCES)))
def test_filters_off_on_awkward_words(index, dtype):
    cov, filtered, exact = COVARIANCES[index], Tape(then=awkward(3)), Tape(then=awkward(3))
    values = exactrand.Generator(filtered).multivariate_normal(np.arange(len(cov)), cov, 10, dtype=dtype)
    with filters_off():
        assert same(exactrand.Generator(exact).multivariate_normal(np.arange(len(cov)), cov, 10, dtype=dtype), values)
    assert filtered.used == exact.used


@pytest.mark.parametrize("index", [0, 2, 3, 5])
def test_beside_a_rounding_boundary(index):
    def draw(rng):
        return rng.multivariate_normal(np.full(len(COVARIANCES[index]), 0.3), COVARIANCES[index])

    tapes = list(itertools.islice(beside_boundaries(draw, 1, range(30)), 100))
    assert tapes
    assert disagreements(draw, tapes) == 0


@pytest.mark.parametrize("copies", [(), (2,)], ids=["one", "a stack"])
@pytest.mark.parametrize("size", [3, 6])
@pytest.mark.parametrize("ridge", [1, 2**-20, 2**-24, 2**-40])
def test_a_mean_that_cancels_the_draw(ridge, size, copies):
    """What is left is made of the last digits of the factor and the normals, so each tier's radius must hold."""
    root = np.random.default_rng(1).normal(size=(size, size - 1))
    cov = np.tile(root @ root.T + ridge * np.eye(size), (*copies, 1, 1))
    for seed, bits in itertools.product(range(2), range(24, 54, 2)):
        words, mean = list(itertools.islice(seeded(seed), 60)), np.zeros(cov.shape[:-1])
        mean[..., -1] = exactrand.Generator(Tape(words)).multivariate_normal(mean, cov)[..., -1] * (2.0**-bits - 1)
        assert disagreements(methodcaller("multivariate_normal", mean, cov), [words]) == 0, (seed, bits)


@pytest.mark.parametrize("size", [1, 3, 17])
def test_a_batch_is_a_loop_over_its_rows(size):
    data = np.random.default_rng(size)
    roots = data.integers(-2, 3, (70, size, size)) * data.choice([1, 0.1], (70, 1, 1))
    means, covs = data.normal(size=(2, 1, size)), roots @ roots.transpose(0, 2, 1)
    for name, matrices in ("cov", covs), ("factor", roots):
        whole, single = exactrand.default_rng(1), exactrand.default_rng(1)
        expected = [[single.multivariate_normal(mean, **{name: x}) for x in matrices] for mean in means[:, 0]]
        assert same(whole.multivariate_normal(means, **{name: matrices}), expected)
        assert state_of(whole) == state_of(single)


@pytest.mark.parametrize("cov", [kernel(300, 0.02), kernel(300, 0.02) + np.eye(300)], ids=["indefinite", "definite"])
def test_no_whole_vector_takes_the_exact_path(rng, cov, monkeypatch):
    monkeypatch.setattr("exactrand._engines.gaussian.definition.coordinates", None)
    assert fallbacks_of(lambda: rng.multivariate_normal(np.zeros(300), cov, 1000)) < 3


@pytest.mark.slow
def test_the_largest_dimension(rng):
    assert rng.multivariate_normal(np.zeros(4096), np.eye(4096) * 4 + 1e-6).std() == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize("dependent", [0, 1, 60])
def test_the_independent_rows_of_a_large_matrix(dependent):
    """Each chosen row is made from earlier ones. One scale is a prime that the search uses."""
    data = np.random.default_rng(dependent)
    root = data.integers(-3, 4, (130, 140)).astype(object)
    root[0] *= next(primes())
    chosen = sorted(data.choice(range(3, 130), dependent, replace=False))
    for i in chosen:
        root[i] = root[i - 1] + (i % 3) * root[i - 3]
    assert leading_rows((root @ root.T).tolist()) == sorted(set(range(130)) - set(chosen))


def test_scales_far_apart_leave_the_integers_short(monkeypatch):
    data, lengths = np.random.default_rng(1), []
    root = data.integers(-9, 10, (120, 60)) * 2.0 ** data.integers(-400, 400, (120, 1))

    def spy(matrix, bits):
        lengths.append(bits)
        return leading_columns_by_primes(matrix, bits)

    monkeypatch.setattr("exactrand._engines.gaussian.factoring.rank.leading_columns_by_primes", spy)
    assert leading_rows((root @ root.T).tolist()) == list(range(60))
    assert max(lengths) < 20


FIRST_PRIME = next(primes())


def by_flint(matrix):
    ranks = [fmpz_mat(matrix[:, :stop].tolist()).rank() for stop in range(1, len(matrix) + 1)]
    return np.flatnonzero(np.diff(ranks, prepend=0)).tolist()


def by_primes(matrix):
    return leading_columns_by_primes(matrix.tolist(), max(x.bit_length() for x in matrix.flat))


@given(st.integers(0, 2**32), st.sampled_from([1, 2, 7, 30, 70]), st.sampled_from([1, 3, FIRST_PRIME, 2**70 + 1]))
def test_lifting_finds_flints_leading_columns(seed, size, scale):
    """Scaled columns make combinations with fractions, and can vanish modulo the first prime."""
    data = np.random.default_rng(seed)
    rank = data.integers(size + 1)
    left, right = data.integers(-9, 10, (size, rank)), data.integers(-2, 3, (rank, size))
    matrix = (left @ (right * (data.random(right.shape) < data.random()))).astype(object)
    matrix[:, data.random(size) < 0.3] *= scale
    assert by_primes(matrix) == by_flint(matrix)


@pytest.mark.parametrize("power", [1, 2, 9, 14, 30])
def test_a_determinant_that_is_a_power_of_the_prime_is_not_taken_for_zero(power):
    """The last column looks dependent for `power` steps, and its coefficients are long."""
    matrix = np.eye(power, dtype=object) * FIRST_PRIME - np.eye(power, k=1, dtype=object)
    assert by_primes(matrix) == by_primes(matrix.T) == list(range(power))


def test_a_column_that_the_prime_hides_is_still_the_leading_one():
    assert by_primes(np.array([[FIRST_PRIME, 1], [2 * FIRST_PRIME, 2]], object)) == [0]


def test_entries_too_long_for_lifting():
    root = np.array([[3**15000, 1], [2 * 3**15000, 2], *([i, 1] for i in range(8))], object)
    matrix = root @ root.T
    assert by_primes(matrix) is None
    assert leading_rows(matrix.tolist()) == [0, 2]


CORRELATION = [[1, 0.6, -0.3], [0.6, 1, 0.1], [-0.3, 0.1, 1]]


def test_the_copula_is_held_to_mpmath():
    tape, copula = Tape(then=seeded(1)), exactrand.Copula.gaussian(CORRELATION)
    with mpmath.workprec(300):
        expected = list(slow_samples([0] * 3, mpmath.cholesky(mpmath.matrix(CORRELATION)), 400, mpmath.ncdf))
    assert copula.sample(exactrand.Generator(tape), 400).tolist() == expected
    assert fallbacks_of(lambda: copula.sample(exactrand.default_rng(1), 10**5)) <= 2


def test_the_copula_beside_a_rounding_boundary_and_on_awkward_words():
    copula = exactrand.Copula.gaussian(CORRELATION)
    tapes = [*itertools.islice(beside_boundaries(copula.sample, 1, range(30)), 150)]
    assert disagreements(copula.sample, tapes + [[*itertools.islice(awkward(seed), 9)] for seed in range(50)]) == 0


def test_each_node_of_the_normal_tail_is_within_its_error():
    with mpmath.workprec(200):
        for node, row in enumerate(tail_table().tolist()):
            for step in mpmath.mpf(1) / 127, mpmath.mpf(-1) / 127:
                series = sum(term * step**n for terms in (row[:11], row[11:14]) for n, term in enumerate(terms))
                assert abs(series - mpmath.ncdf(-step - node / 64)) < row[14] < series * 2.0**-59
                assert mpmath.npdf(step + node / 64) < row[15]
