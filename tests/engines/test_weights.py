"""The alias table and weighted choice."""

import math
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import exactrand
from exactrand import AliasTable
from support.fit import LEVEL, has_share
from support.modes import filters_off, same, state_of
from support.tapes import Tape, awkward

floats = st.floats(min_value=0, allow_infinity=False)


@pytest.fixture
def rng():
    return exactrand.default_rng(1)


@given(
    st.one_of(
        *(st.lists(kind, min_size=1) for kind in (floats, st.integers(0), st.fractions(0), floats | st.integers(0))),
        st.lists(st.integers(0, 2**64 - 1), min_size=1).map(lambda x: np.array(x, np.uint64)),
    ).filter(any)
)
def test_probabilities_are_exact(weights):
    exact = [F(weight) for weight in np.array(weights, dtype=object)]
    assert AliasTable(weights).probabilities() == [weight / sum(exact) for weight in exact]


@pytest.mark.parametrize("count", [20_000, pytest.param(10**6, marks=pytest.mark.slow)])
def test_many_random_weights_have_no_round_off(count):
    weights = np.random.default_rng(1).random(count)
    total = sum(map(F, weights))
    assert AliasTable(weights).probabilities() == [F(weight) / total for weight in weights]


def test_probabilities_are_read_from_the_table():
    """A planted fault: one threshold off by one."""
    table = AliasTable([1, 2, 4])
    table._method.table.packed[0] += np.uint64(1)
    assert table.probabilities() != [F(1, 7), F(2, 7), F(4, 7)]


def test_weights_that_overflow_a_sum():
    assert AliasTable([1e308, 1e308, 0]).probabilities() == [F(1, 2), F(1, 2), 0]


def test_fit(rng):
    weights = np.random.default_rng(1).random(1000) + 0.1
    counts = np.bincount(AliasTable(weights).sample(rng, 10**6))
    assert stats.chisquare(counts, weights / weights.sum() * 10**6).pvalue > LEVEL


def test_the_least_weight_is_reached_with_just_its_chance():
    """Its column's last unit is kept with its share of the 2**33 units, which a fresh uniform decides."""
    table = AliasTable([2.0**-100, 1])
    assert table.sample(exactrand.Generator(Tape([2**32 - 1, 0, int(0.99 * 2**61)]))) == 0
    assert table.sample(exactrand.Generator(Tape([2**32 - 1, 0, int(1.01 * 2**61), 2**63]))) == 1


def test_chunks_and_filters_change_nothing():
    table, tapes = AliasTable(np.arange(1000) / 7), [Tape(then=awkward(1)) for _ in range(3)]
    whole, single, exact = map(exactrand.Generator, tapes)
    expected = table.sample(whole, 3000)
    assert same([table.sample(single) for _ in range(3000)], expected)
    with filters_off():
        assert same(table.sample(exact, 3000), expected)
    assert len({tape.used for tape in tapes}) == 1


def test_a_table_keeps_its_own_weights():
    weights = np.array([1.0, 2.0])
    table = AliasTable(weights)
    weights[0] = 5
    assert table.probabilities() == [F(1, 3), F(2, 3)]


@pytest.mark.parametrize(
    ("weights", "text"),
    [
        ([], "no outcome"),
        ([0, 0], "all zeros"),
        ([1, -1], "-1"),
        (np.array([1, -1]), "-1"),
        ([1, math.nan], "nan"),
        ([1, math.inf], "inf"),
        ([[1, 2]], "1-dimensional"),
        (3, "1-dimensional"),
        (np.broadcast_to(1.0, 10**10), "134217728"),
    ],
)
def test_bad_weights(weights, text):
    with pytest.raises(ValueError, match=f"weights.*{text}"):
        AliasTable(weights)


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"p": [1, 2, 3]}, "weights="),
        ({"p": [1e308] * 3}, "sum to 1"),
        ({"p": [0.5, 0.5]}, "same size"),
        ({"p": [0.5, 0.5, 0], "weights": [1, 1, 1]}, "not both"),
        ({"p": [0.5, 0.5, 0], "replace": False, "size": 3}, "non-zero"),
        ({"weights": [1, 1, 1], "replace": False, "size": 4}, "larger sample"),
    ],
)
def test_bad_choice(rng, options, text):
    with pytest.raises(ValueError, match=text):
        rng.choice(3, **options)
    assert state_of(rng) == state_of(exactrand.default_rng(1))


def test_choice_with_weights(rng):
    x = rng.choice(3, 10**6, weights=[1, 2, 3])
    assert all(has_share(x == i, F(i + 1, 6)) for i in range(3))


def test_choice_without_replacement_is_successive(rng):
    x = np.array([rng.choice(3, 2, replace=False, p=[0.5, 0.3, 0.2]) for _ in range(8000)])
    assert (x[:, 0] != x[:, 1]).all()
    assert has_share(x[:, 0] == 0, 0.5)
    assert all(has_share((x == i).any(axis=1), share) for i, share in enumerate([F(47, 56), F(27, 40), F(17, 35)]))


def test_choice_ignores_the_callers_error_state(rng):
    with np.errstate(all="raise"):
        assert rng.choice(3, 3, replace=False, weights=[1e300, 1e-300, 1e-300])[0] == 0


def test_choice_without_replacement_across_all_magnitudes(rng):
    assert rng.choice(100, 100, replace=False, weights=[2.0 ** (1000 - 20 * i) for i in range(100)]).tolist() == [
        *range(100)
    ]


@pytest.mark.parametrize("size", [None, (), 0, 2, (1, 2)])
@pytest.mark.parametrize("replace", [True, False])
@pytest.mark.parametrize(("a", "axis"), [(3, 0), (["a", "b", "c"], 0), (np.ones((3, 2)), 0), (np.ones((2, 3)), 1)])
def test_choice_returns_what_numpy_does(rng, a, axis, replace, size):
    ours, theirs = (g.choice(a, size, replace, [0.2, 0.3, 0.5], axis) for g in (rng, np.random.default_rng(1)))
    assert (type(ours), np.shape(ours)) == (type(theirs), np.shape(theirs))
