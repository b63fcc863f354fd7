"""An argument means what the user meant: a mask, a ball or a namesake is never taken for something else."""

import math
import os
import subprocess
import sys
from fractions import Fraction as F

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import exactrand
from exactrand import finite
from support.modes import same


def fresh(seed=1):
    return exactrand.default_rng(seed)


TAKE_WEIGHTS = {
    **{name: getattr(finite, name) for name in finite.__all__},
    "AliasTable": exactrand.AliasTable,
    "from_log_weights": exactrand.AliasTable.from_log_weights,
    "choice": lambda x: fresh().choice(3, weights=x),
    "categorical": lambda x: fresh().categorical([x, x]),
    "multinomial": lambda x: fresh().multinomial(5, log_weights=x),
    "factor": lambda x: fresh().multivariate_normal([0], factor=x[None]),
    "threaded": lambda x: exactrand.threaded.default_rng(1).categorical([x], size=10**6),
}


@pytest.mark.parametrize("name", TAKE_WEIGHTS)
@pytest.mark.parametrize("hidden", [1e20, -1, 7])
def test_a_masked_weight_is_refused(name, hidden):
    with pytest.raises(ValueError, match="must have no masked entry"):
        TAKE_WEIGHTS[name](np.ma.array([1, hidden, 2], mask=[0, 1, 0]))
    assert TAKE_WEIGHTS[name](np.ma.array([1, 3, 2], mask=[0, 0, 0])) is not None


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_each_entry_of_a_matrix_gets_its_own_draw():
    table, out = exactrand.AliasTable([1] * 99), np.matrix(np.zeros((3, 4), np.int64))
    assert table.sample(exactrand.Coins(1), out=out) is out
    assert same(out, table.sample(exactrand.Coins(1), (3, 4)))


TAKE_A_NUMBER = [
    lambda x: fresh().normal(x),
    lambda x: fresh().poisson([0.25, x]),
    lambda x: fresh().multivariate_normal([0], [[x]]),
    lambda x: exactrand.AliasTable([1, x]).probabilities(),
    lambda x: exactrand.Coins(1).bernoulli(x),
    lambda x: exactrand.Copula.clayton(x).sample(fresh()),
]


@pytest.mark.parametrize("call", TAKE_A_NUMBER)
def test_a_ball_is_refused_unless_it_is_a_point(call):
    for wide in flint.arb(0.5, 0.4), flint.arb.pi() / 4, mpmath.iv.mpf([0.25, 0.5]):
        with pytest.raises(TypeError, match="exact value of a ball or an interval is unknown"):
            call(wide)
    assert same(call(flint.arb(0.75)), call(0.75))


def test_a_density_knows_functions_by_identity():
    numba = pytest.importorskip("numba")

    @numba.vectorize(["float64(float64)"])
    def gamma(x):
        return 1 / (1 + x)

    for namesake in gamma, gamma.ufunc, np.emath.sqrt:
        with pytest.raises(TypeError, match=r"not numpy's or scipy\.special's own"):
            exactrand.DensitySampler(lambda x: namesake(x), (1, 3))  # noqa: B023
    numpys, scipys = (exactrand.DensitySampler(lambda x: f(x), (1, 3)) for f in (np.expm1, special.expm1))  # noqa: B023
    assert same(numpys.sample(fresh(), 9), scipys.sample(fresh(), 9))


def test_a_density_takes_scipys_functions_under_its_array_api():
    code = """if True:
        import exactrand, numpy as np
        from scipy.special import gammaln, ndtr, xlogy
        pdf = lambda x: ndtr(x) * np.exp(-gammaln(x) - xlogy(np.array([1, 2]), x).sum())
        print(exactrand.DensitySampler(pdf, (1, 9)).sample(exactrand.default_rng(1), 3))
    """
    command = [sys.executable, "-P", "-c", code]
    on, off = (subprocess.check_output(command, env=os.environ | {"SCIPY_ARRAY_API": x}) for x in ("1", ""))
    assert on == off


@pytest.mark.parametrize("name", ["weights", "log_weights", "pvals"])
@given(st.lists(st.integers(1, 8), min_size=2, max_size=5), st.sampled_from([10, 1000]), st.integers(0, 99))
def test_a_row_gives_the_same_counts_beside_a_row_of_fractions(name, row, n, seed):
    row = [x / 64 for x in row] if name == "pvals" else row
    batch = [row, [F(1, 3 * len(row))] * len(row)]
    assert same(fresh(seed).multinomial(n, **{name: batch})[0], fresh(seed).multinomial(n, **{name: row}))


def test_a_tie_between_a_weight_and_the_later_ones():
    together = fresh(0).multinomial(10, weights=[[6, 1, 1, 4], [F(1, 3)] * 4])
    assert same(together[0], fresh(0).multinomial(10, weights=[6, 1, 1, 4]))


@pytest.mark.parametrize("name", ["discrete_laplace", "discrete_normal", "truncated_normal"])
@pytest.mark.parametrize(
    "loc",
    ["123456.5", [1, 123456j], [[1], [123456, 2]], 123456 + F(1, 3**50000), flint.arb(123456, 1), [123456.5, math.nan]],
    ids=lambda x: type(x).__name__,
)
def test_a_noise_law_never_prints_its_loc(name, loc):
    with pytest.raises((TypeError, ValueError), match="loc") as caught:
        getattr(fresh(), name)(loc, 1)
    assert "2345" not in str(caught.value)


def test_an_error_in_an_array_gives_the_index():
    rates = np.ones((40, 50))
    rates[12, 34] = math.nan
    with pytest.raises(ValueError, match=r"got nan at lam\[12, 34\]"):
        fresh().poisson(rates)
    with pytest.raises(ValueError, match=r"got -1 at n\[1\]"):
        fresh().binomial([3, -1], 0.5)
    with pytest.raises(ValueError, match=r"low=2.0, high=1.0 at index \[0, 1\]"):
        fresh().uniform([0, 2], [[1], [3]])
