"""Weighted draws without replacement."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chisquare

import exactrand
from exactrand._engines.order import definition
from exactrand._source.words import Stream
from support.modes import filters_off, same, state_of
from support.tapes import ONES, Tape


def exponentials(count, seed=1):
    return exactrand.default_rng(seed).standard_exponential(count)


def assert_as_defined(count, size, seed=1, **weights):
    """Returns the order, and whether it took more words than the exponentials do."""
    filtered, exact, plain = (exactrand.default_rng(seed) for _ in range(3))
    found = filtered.choice(count, size, replace=False, **weights)
    with filters_off():
        assert same(found, exact.choice(count, size, replace=False, **weights))
    assert state_of(filtered) == state_of(exact)
    plain.standard_exponential(count)
    return found, state_of(filtered) != state_of(plain)


@pytest.mark.parametrize("name", ["weights", "log_weights"])
def test_the_chance_of_each_order(name):
    weights = np.array([5, 0, 3, 1.5, 0.5])
    with np.errstate(divide="ignore"):
        rows = np.broadcast_to(weights if name == "weights" else np.log(weights), (200_000, 5))
    seen = Counter(map(tuple, exactrand.default_rng(1).choice(5, 3, replace=False, **{name: rows}).tolist()))
    orders = list(itertools.permutations([0, 2, 3, 4], 3))
    chances = [
        math.prod(weights[i] / (10 - weights[list(order[:n])].sum()) for n, i in enumerate(order)) for order in orders
    ]
    assert seen.keys() == set(orders)
    assert chisquare([seen[order] for order in orders], np.array(chances) * 200_000).pvalue > 1e-4


@pytest.mark.parametrize(
    "weights",
    [
        {"weights": 0.98 ** np.arange(3000)},
        {"weights": np.arange(1, 3001) * 5e-324},
        {"weights": np.arange(3000) + 2**62},
        {"weights": [Fraction(1, 3) ** (i % 1500) for i in range(3000)]},
        {"log_weights": -(np.arange(3000.0) ** 0.5)},
        {"log_weights": np.repeat([-1e300, 1e9, 0, 1e17, 1e17 + 16, 1e308], 500)},
        {"log_weights": [10**25 + Fraction(i, 700) for i in range(3000)]},
    ],
    ids=["steep", "subnormal", "large integers", "fractions", "logs", "masks", "exact logs"],
)
@pytest.mark.parametrize("size", [1, 40, 3000])
def test_it_is_the_order_of_the_times_in_mpmath(weights, size):
    ((name, values),) = weights.items()
    with mpmath.workprec(1200):
        exact = [mpmath.mpf(x.numerator) / x.denominator for x in map(Fraction, np.array(values).tolist())]
        with mpmath.workprec(100):
            logs, draws = (
                exact if name == "log_weights" else list(map(mpmath.log, exact)),
                list(map(mpmath.log, exponentials(3000))),
            )
        expected = sorted(range(3000), key=lambda i: draws[i] - logs[i])
    assert exactrand.default_rng(1).choice(3000, size, replace=False, **weights).tolist() == expected[:size]


@pytest.mark.parametrize("name", ["weights", "log_weights"])
@pytest.mark.parametrize("ulps", [0, 0.5, 1, 2, 4, 8, 64])
def test_times_that_nearly_tie(name, ulps):
    """Weights that equal the exponentials give every item the time 1."""
    narrowed = set()
    for seed in range(6):
        weights = exponentials(9, seed) * (1 + np.arange(9) % 4 * ulps * 2.0**-52) * np.repeat([4, 1, 0.25], 3)
        values = weights if name == "weights" else np.log(weights)
        narrowed |= {assert_as_defined(9, size, seed, **{name: values})[1] for size in (1, 3, 4, 9)}
    assert ulps > 0.5 or True in narrowed
    assert ulps < 64 or narrowed == {False}


@pytest.mark.parametrize("name", ["weights", "log_weights"])
def test_few_of_many_are_the_first_of_all(name):
    """Most items are then dropped as they come. The last here ties with the fifth place, which it must not be."""
    times = np.random.default_rng(0).uniform(1, 100, 20_000)
    times[:5], times[-1] = [0.1, 0.2, 0.3, 0.4, 0.5], 0.5
    weights = exponentials(20_000) / times
    given = {name: weights if name == "weights" else np.log(weights)}
    found, was_narrowed = assert_as_defined(20_000, 5, **given)
    assert was_narrowed
    assert same(found, exactrand.default_rng(1).choice(20_000, 20_000, replace=False, **given)[:5])


def test_a_tie_is_broken_in_the_proportion_of_its_ranges():
    """The times are uniform, to a part in 2**52, on (-1, 1) and on (0, 2) in some unit: the first wins 7 times in 8."""
    rng, wins = exactrand.default_rng(1), 0
    for _ in range(1000):
        items = [definition.Item(0, 1, 1.5), definition.Item(1, 1 / (1 + Fraction(1, 3 * 2**52)), 1.5)]
        definition.sort_runs([(items, 1)], False, Stream(rng.bit_generator))
        wins += items[0].index == 0
    assert abs(wins - 875) < 45


def test_narrowing_follows_the_exponential_density():
    """Only a huge double has a range so wide that this shows: 2**52 + 1 stands for a range of width 1."""
    stream, lower_half = Stream(np.random.PCG64(1)), 0
    for _ in range(1500):
        item = definition.Item(0, 1, 2.0**52 + 1)
        item.narrow(stream)
        lower_half += item.ends[0] < 2**52 + 1
    assert abs(lower_half / 1500 - 1 / (1 + math.exp(-0.5))) < 0.045


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.one_of(st.floats(0, allow_infinity=False), st.integers(0, 2**2000)), min_size=1, max_size=30), st.data()
)
def test_any_weights(values, data):
    name = data.draw(st.sampled_from(["weights", "log_weights"] if any(values) else ["log_weights"]))
    possible = [i for i, x in enumerate(values) if x or name == "log_weights"]
    found, _ = assert_as_defined(len(values), data.draw(st.integers(0, len(possible))), **{name: values})
    assert len(set(found)) == len(found)
    assert set(found) <= set(possible)


def test_a_batch_is_its_rows_in_turn():
    rows = np.log(exponentials(2 * 3 * 20).reshape(2, 3, 20))
    rows[0, 1, :9] = -np.inf
    rows[0, 0] = np.log(exponentials(20, 2))  # whose ties need more words, before the next row
    batched, in_turn = exactrand.default_rng(2), exactrand.default_rng(2)
    expected = [[in_turn.choice(20, (2, 4), False, log_weights=row) for row in block] for block in rows]
    assert same(batched.choice(20, (2, 4), False, log_weights=rows), expected)
    assert state_of(batched) == state_of(in_turn)
    assert batched.choice(list("ab"), replace=False, weights=[[1, 0], [0, 1]]).tolist() == ["a", "b"]
    assert batched.choice(3, 2, False, weights=np.ones((0, 3))).shape == (0, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"weights": [[1, 1, 1], [1, 0, 0]], "replace": False},
            r"Fewer non-zero entries in weights\[1\] than size: 1 and 2",
        ),
        ({"weights": [[1, 1, 1], [1, -1, 1]], "replace": False}, r"weights\[1\] must be finite and at least 0"),
        ({"weights": [[1, 1, 1]]}, "use categorical"),
        ({"p": [[0.5, 0.25, 0.25]], "replace": False}, "p must be 1-dimensional"),
    ],
)
def test_a_bad_batch_draws_nothing(options, message):
    with pytest.raises(ValueError, match=message):
        exactrand.Generator(tape := Tape()).choice(3, 2, **options)
    assert tape.used == 0


@pytest.mark.parametrize("word", [0, ONES, 0x5555555555555555])
@pytest.mark.parametrize("count", [2, 3000])
def test_a_stuck_source_raises(word, count):
    with pytest.raises(RuntimeError, match="stuck"):
        exactrand.Generator(Tape(then=word)).choice(count, count, replace=False, weights=np.ones(count))


def test_exact_logarithms_at_the_end_of_the_doubles():
    logs = [0] * 4100
    logs[0] = logs[-1] = 2**1024 - 2**970 - 1
    first = [exactrand.default_rng(seed).choice(4100, 1, False, log_weights=logs).item() for seed in range(4)]
    assert first == [0 if (times := exponentials(4100, seed))[0] < times[-1] else 4099 for seed in range(4)]
    assert len(set(first)) == 2
