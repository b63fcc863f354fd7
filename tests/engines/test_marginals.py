"""Vectors of counts: their whole law, their filter against their definition, and batches."""

import itertools
import math
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import special, stats

import exactrand
from support.boundaries import disagreements
from support.fit import LEVEL, has_share
from support.modes import MODES, fallbacks_of, filters_off, same, state_of
from support.tapes import ONES, Tape, awkward

ROWS = [
    {"pvals": [0.2, 0, 0.5, 0.3]},
    {"weights": [3, 0, 1e-300, 5e-324, 7, 0]},
    {"weights": [1, 1e-250, 3e-250]},
    {"weights": [F(1, 3), 2**70 + 1, 2**70]},
    {"log_weights": [700, -math.inf, 701.5, -1e6, 699]},
    {"weights": np.linspace(1, 2, 300)},
]


def test_the_whole_law_of_a_small_multinomial():
    outcomes = [counts for counts in itertools.product(range(6), repeat=3) if sum(counts) == 5]
    x = exactrand.default_rng(1).multinomial(5, weights=[1, 2, 4], size=300_000)
    observed = [(x == counts).all(axis=1).sum() for counts in outcomes]
    expected = stats.multinomial.pmf(outcomes, 5, np.array([1, 2, 4]) / 7) * len(x)
    assert stats.chisquare(observed, expected).pvalue > LEVEL


@pytest.mark.parametrize("n", [1, 30, 5000, 2**62])
@pytest.mark.parametrize("row", ROWS, ids=lambda row: str(row)[:30])
def test_filters_off_on_awkward_words(row, n):
    filtered, exact, count = Tape(then=awkward(n)), Tape(then=awkward(n)), 1 + 40 // len(*row.values())
    values = exactrand.Generator(filtered).multinomial(n, size=count, **row)
    with filters_off():
        assert same(exactrand.Generator(exact).multinomial(n, size=count, **row), values)
    assert filtered.used == exact.used
    assert (values.sum(axis=1) == n).all()


@MODES
@pytest.mark.parametrize("first", [1e-12, 1e-3, 0.4])
def test_words_beside_the_chance_of_an_empty_category(first, mode):
    edge = int((1 - F(first) / (F(first) + 1)) ** 7 * 2**64)
    for gap in -1, 1, -(2**22), 2**22:
        with mode():
            found = exactrand.Generator(Tape([edge + gap])).multinomial(7, weights=[first, 1])
        assert (found[0] == 0) == (gap < 0)


@pytest.mark.parametrize("n", [1, 2, 7, 1000])
@pytest.mark.parametrize("mean", [2.0**-30, 1e-5, 0.01, 0.6, 0.999])
def test_words_beside_both_ends_of_a_share_of_one(n, mean):
    odds = F(mean / n)
    ends = [(1 + odds) ** -n, (1 + odds) ** -n * (1 + n * odds)]
    for end, gap in itertools.product(ends, [-(2**40), -(2**22), -2, 2, 2**22, 2**40]):
        word = min(int(end * 2**64) + gap, ONES - 1)
        found = exactrand.Generator(Tape([word])).multinomial(n, weights=[mean / n, 1])[0]
        if not any(word <= x * 2**64 <= word + 1 for x in ends):
            assert min(found, 2) == sum(x * 2**64 < word for x in ends)


def test_a_chance_that_the_weights_doubles_understate():
    """The uniform is within 2**-128 of 1 - 2**-53, and the first category is empty with a chance just under that."""
    for n, k in itertools.product(range(3, 40, 2), range(30, 90)):
        others = [F(k + j, 97) for j in range(5)]
        own = sum(others) / n * F(1, 2**53) * (1 + F(9, 2**56))
        assert (1 + own / sum(others)) ** -n < 1 - F(1, 2**53) - F(1, 2**128)
        assert exactrand.Generator(Tape([ONES - 2**11, ONES])).multinomial(n, weights=[own, *others])[0] == 1


def test_the_hypergeometric_filter_agrees_with_its_definition():
    tapes = [list(itertools.islice(awkward(seed), 40)) for seed in range(60)]
    assert disagreements(lambda rng: rng.multivariate_hypergeometric([5, 0, 900, 40, 2000, 0], 1500), tapes) == 0


def test_a_float32_softmax():
    """Its sum is not 1. As weights that does no harm, and as pvals the last category takes what is missing."""
    weights = np.float32([0.7, 0.3 - 1e-7, 0])
    rng, missing = exactrand.default_rng(1), 1 - float(weights.sum(dtype=float))
    assert rng.multinomial(10**12, weights=weights)[2] == 0
    assert rng.multinomial(10**12, weights)[2] == pytest.approx(10**12 * missing, rel=0.02)
    assert has_share(rng.multinomial(1, weights=weights, size=10**5)[:, 0], 0.7)


def test_a_batch_is_a_loop_over_its_rows():
    data = np.random.default_rng(1)
    trials, logits = data.integers(0, 2000, (4, 1)), data.normal(0, 3, (50, 7))
    whole, single = exactrand.default_rng(1), exactrand.default_rng(1)
    expected = [[single.multinomial(n, log_weights=row) for row in logits] for n in trials[:, 0]]
    assert same(whole.multinomial(trials, log_weights=logits), expected)
    assert state_of(whole) == state_of(single)


@pytest.mark.parametrize("n", [1, 1000, 10**7])
def test_peaked_chances_stay_in_the_filter(n):
    chances = special.softmax(np.random.default_rng(1).normal(0, 4, 50_000))
    assert fallbacks_of(lambda: exactrand.default_rng(1).multinomial(n, chances, 5)) == 0
