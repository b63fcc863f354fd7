"""`multivariate_normal(mean, precision=Q)`."""

from fractions import Fraction as F

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import linalg, sparse

import exactrand
import exactrand.dask
from support.boundaries import disagreements
from support.modes import fallbacks_of, filters_off, same, state_of
from support.tapes import Tape, awkward


def exact_inverse(matrix):
    inverse = fmpq_mat([[fmpq(*F(x).as_integer_ratio()) for x in row] for row in np.asarray(matrix).tolist()]).inv()
    return [[F(int(x.p), int(x.q)) for x in row] for row in inverse.tolist()]


def random_walk(size, order, ridge):
    steps = np.diff(np.eye(size), order, axis=0)
    return steps.T @ steps + ridge * np.eye(size)


MATRICES = {
    "one": [[3]],
    "diagonal": np.diag([1e-300, 2, 1e300]),
    "dense": np.eye(20) + 0.25,
    "hilbert": linalg.hilbert(11),
    "second differences": random_walk(70, 2, 1e-9),
    "scales": (np.eye(3) + 1) * np.outer(*[[2.0**-400, 1, 2.0**400]] * 2),
    "rational": [[F(1, i + j + 1) for j in range(18)] for i in range(18)],
    "nearly singular": [[1, 1], [1, 1 + 2.0**-52]],
}


def sample(size=None, dtype=np.float64, **matrix):
    mean = np.arange(np.shape(*matrix.values())[-1])
    return lambda rng: rng.multivariate_normal(mean, size=size, dtype=dtype, **matrix)


@pytest.mark.parametrize("size", [None, 300])
@pytest.mark.parametrize("name", MATRICES)
def test_the_values_are_those_of_the_exact_inverse(name, size):
    ours, theirs = exactrand.default_rng(1), exactrand.default_rng(1)
    assert same(sample(size, precision=MATRICES[name])(ours), sample(size, cov=exact_inverse(MATRICES[name]))(theirs))
    assert state_of(ours) == state_of(theirs)


@given(arrays(np.int64, st.tuples(st.integers(1, 6), st.just(6)), elements=st.integers(-3, 3)))
def test_any_small_matrix_is_inverted_or_refused(root):
    matrix, rng = root @ root.T, exactrand.default_rng(1)
    if np.linalg.matrix_rank(root) < len(root):
        with pytest.raises(np.linalg.LinAlgError, match="precision is not positive definite"):
            sample(precision=matrix)(rng)
    else:
        assert same(sample(3, precision=matrix)(rng), sample(3, cov=exact_inverse(matrix))(exactrand.default_rng(1)))


@pytest.mark.parametrize("dtype", [np.float64, np.float16])
@pytest.mark.parametrize("name", MATRICES)
def test_filters_off_on_awkward_words(name, dtype):
    filtered, exact, draw = Tape(then=awkward(1)), Tape(then=awkward(1)), sample(3, dtype, precision=MATRICES[name])
    values = draw(exactrand.Generator(filtered))
    with filters_off():
        assert same(draw(exactrand.Generator(exact)), values)
    assert filtered.used == exact.used


@pytest.mark.parametrize("kind", ["cov", "precision"])
@pytest.mark.parametrize("ridge", [1, 1e-3, 1e-6, 1e-12])
@pytest.mark.parametrize("size", [3, 12])
def test_a_mean_that_cancels_the_draw(size, ridge, kind):
    matrix, tape = {kind: random_walk(size, 1, ridge)}, Tape()
    first = exactrand.Generator(tape).multivariate_normal(np.zeros(size), **matrix)
    for share in [*2.0 ** -np.arange(24, 52, 4), 0]:
        mean = -first * (1 + share)
        assert disagreements(lambda rng, mean=mean: rng.multivariate_normal(mean, **matrix), [tape.played]) == 0


@pytest.mark.parametrize("size", [2, 17])
def test_a_batch_is_a_loop_over_its_matrices(size):
    stack = np.array([random_walk(size, 1, ridge) for ridge in np.geomspace(1e-14, 1, 36)])
    stack[::5] = np.eye(size) + 1
    whole, single = exactrand.default_rng(1), exactrand.default_rng(1)
    values = sample((2, 4, 9), precision=stack.reshape(4, 9, size, size))(whole)
    assert same(values.reshape(-1, size), [sample(precision=matrix)(single) for matrix in [*stack, *stack]])
    assert state_of(whole) == state_of(single)


@pytest.mark.parametrize(
    "matrix",
    [random_walk(600, 2, 1e-10), np.exp(-np.square(linalg.toeplitz(np.arange(100) / 20))) + 1e-8 * np.eye(100)],
    ids=["chain", "smooth"],
)
def test_an_ill_conditioned_matrix_needs_no_definition(matrix, monkeypatch):
    monkeypatch.setattr("exactrand._engines.gaussian.definition.inverse_factor", None)
    assert fallbacks_of(lambda: sample(20, precision=matrix)(exactrand.default_rng(1))) < 10


def test_an_asymmetric_matrix_is_made_symmetric_but_not_in_silence():
    def draw(matrix, **options):
        return exactrand.default_rng(1).multivariate_normal([0, 0], precision=matrix, **options)

    with pytest.warns(exactrand.InexactWarning, match=r"precision is not symmetric: precision is \[\[2, 1\]"):
        assert same(draw([[2, 1], [0, 2]]), draw([[2, 0.5], [0.5, 2]]))
    with pytest.raises(ValueError, match="precision is not symmetric"):
        draw([[2, 1], [0, 2]], check_valid="raise")
    assert same(draw([[2, 1], [0, 2]], check_valid="ignore"), draw([[2, 0.5 + 2**-40], [0.5 - 2**-40, 2]]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"precision": [[1, 2], [2, 1]]}, r"not positive definite: precision is \[\[1, 2\], \[2, 1\]\]"),
        ({"precision": [np.eye(2), np.diag([1, 0])]}, r"not positive definite: precision\[1\] is"),
        ({"precision": [[1, 0], [0, np.inf]]}, "precision.*inf"),
        ({"precision": [[1, 0, 0], [0, 1, 0]]}, r"precision must be 2 dimensional and square.*\(2, 3\)"),
        ({"precision": sparse.eye_array(2)}, r"pass precision.toarray\(\)"),
        ({"precision": np.eye(3)}, "mean and precision must have same length"),
        ({"precision": np.broadcast_to(1.0, (4097, 4097))}, "precision is limited to 4096"),
        ({"precision": np.eye(2), "cov": np.eye(2)}, "(?s)not both cov=.*precision="),
    ],
)
def test_a_bad_matrix_is_refused_before_any_word(arguments, message):
    with pytest.raises(ValueError, match=message):
        exactrand.Generator(tape := Tape()).multivariate_normal([0, 0], **arguments)
    assert tape.used == 0


def test_threads_and_dask_take_it():
    stack = np.array([[[4.0, 2], [2, 2]], [[1, 0], [0, 16]]] * 3000)
    threaded = exactrand.threaded.default_rng(1).multivariate_normal([0, 0], precision=stack)
    assert same(threaded, exactrand.threaded.default_rng(1).multivariate_normal([0, 0], np.linalg.inv(stack)))
    lazy = exactrand.dask.default_rng(1).multivariate_normal([0, 0], precision=stack, chunks=1000)
    assert same(lazy, exactrand.dask.default_rng(1).multivariate_normal([0, 0], np.linalg.inv(stack), chunks=1000))
