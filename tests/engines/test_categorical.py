"""One index for each row: words on both sides of each partial sum, which mpmath gives."""

import itertools
import math
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactrand
from support.coin_tree import brackets, walk
from support.counts import real
from support.fit import has_share
from support.modes import MODES, fallbacks_of, same, state_of
from support.tapes import ONES, Tape

ROWS = [
    ("weights", [0.1, 0, 0.7, 1e-9, 0.3, 0]),
    ("weights", [1e308, 1.7e308, 5e307]),
    ("weights", [5e-324, 1e-323, 2e-323]),
    ("weights", [F(1, 3), 2**64 + 1, 2**65]),
    ("log_weights", [0.5, -math.inf, 2.25, -20]),
    ("log_weights", [-1e15, -1e15 + 1, -1e300, -1e15 - 0.5]),
    ("log_weights", [2**60 + 1, 2**60, 2**60 - 2]),
    ("log_weights", [F(10**30) + F(1, 3), 10**30, -math.inf]),
]


def true_weights(name, row):
    if name == "weights":
        return [real(x) for x in row]
    return [mpmath.exp(real(F(x) - F(max(row)))) if x > -1e200 else 0 for x in row]


@MODES
@pytest.mark.parametrize("form", ["single", "many", "rows"])
@pytest.mark.parametrize(("name", "row"), ROWS)
def test_words_beside_each_partial_sum(name, row, form, mode):
    words, expected = [], []
    with mpmath.workprec(400):
        weights = true_weights(name, row)
        possible = [i for i, weight in enumerate(weights) if weight]
        for before, after in itertools.pairwise(possible):
            edge = int(sum(weights[:after]) / sum(weights) * 2**64)
            for gap in [gap for gap in (1, 2**10, 2**16, 2**19) if gap < edge] * 3:
                words += [edge - gap, edge + gap]
                expected += [before, after]
            words += [edge, 0, edge, ONES]
            expected += [before, after]
    tape, count = Tape(words), len(expected)
    draw = exactrand.Generator(tape).categorical
    with mode():
        if form == "single":
            found = [draw(**{name: row}) for _ in range(count)]
        else:
            found = draw(**{name: row if form == "many" else [row] * count}, size=count)
    assert (list(found), tape.used) == (expected, len(words))


def test_a_weight_far_under_the_doubles_is_reached():
    """exp(-800) is 2**-1154.2."""
    words = [0] * 18
    assert exactrand.Generator(Tape([*words, 1 << 61])).categorical(log_weights=[-800, 0]) == 0
    assert exactrand.Generator(Tape([*words, 1 << 62])).categorical(log_weights=[-800, 0]) == 1


@given(
    st.lists(st.sampled_from([0, 0, 5e-324, 1e-200, 0.3, 1e308]), min_size=1).filter(any), st.sampled_from([0, ONES])
)
def test_a_zero_weight_is_never_drawn(weights, word):
    assert weights[exactrand.Generator(Tape([word] * 40)).categorical(weights)] > 0


def test_a_batch_is_a_loop_over_its_rows():
    logits = np.random.default_rng(1).normal(0, 4, (6, 50, 30)).astype(np.float32)
    whole, single = exactrand.default_rng(1), exactrand.default_rng(1)
    expected = [single.categorical(log_weights=row) for _ in range(2) for row in logits.reshape(-1, 30)]
    assert same(whole.categorical(log_weights=logits, size=(2, 6, 50)).ravel(), expected)
    assert state_of(whole) == state_of(single)


def test_logits_of_a_large_vocabulary_stay_in_the_filter():
    logits = np.random.default_rng(1).normal(0, 4, (20, 50_000))
    assert fallbacks_of(lambda: exactrand.default_rng(1).categorical(log_weights=logits)) == 0


LOGS = [1000, 1001, -math.inf, 999.5]
CHANCES = np.exp(np.array(LOGS) - 1000) / np.exp(np.array(LOGS) - 1000).sum()


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.choice(4, n, log_weights=LOGS),
        lambda rng, n: exactrand.AliasTable.from_log_weights(LOGS).sample(rng, n),
        lambda rng, n: np.repeat(range(4), rng.multinomial(n, log_weights=LOGS)),
    ],
)
def test_each_method_takes_logarithms(draw):
    x = draw(exactrand.default_rng(1), 10**6)
    assert all(has_share(x == i, chance) for i, chance in enumerate(CHANCES))


def test_choice_without_replacement_takes_logarithms():
    rng = exactrand.default_rng(1)
    x = np.array([rng.choice(4, 2, False, log_weights=LOGS) for _ in range(3000)])
    assert has_share((x == [1, 3]).all(axis=1), CHANCES[1] * CHANCES[3] / (1 - CHANCES[1]))
    assert rng.choice(5, 5, False, log_weights=-5000.0 * np.arange(5)).tolist() == [0, 1, 2, 3, 4]


def test_irrational_chances_from_a_die():
    finished, open_mass = walk(exactrand.AliasTable.from_log_weights(LOGS).sample, 6, 3000)
    assert open_mass < 0.02
    assert brackets(finished, open_mass, CHANCES.__getitem__, range(4))


def test_a_view_that_repeats_a_row_is_not_copied():
    logits = np.random.default_rng(1).normal(size=10**5)
    repeated = exactrand.default_rng(1).categorical(log_weights=np.broadcast_to(logits, (10**6, 10**5)))
    assert same(repeated, exactrand.default_rng(1).categorical(log_weights=logits, size=10**6))


def test_masked_weights_are_refused():
    with pytest.raises(ValueError, match="weights must have no masked entry"):
        exactrand.default_rng(1).categorical(np.ma.array([1, 100], mask=[0, 1]))
