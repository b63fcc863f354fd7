"""No hidden state, and filters: the values and the words read depend on nothing but the words and the parameters."""

import itertools
import random
import warnings
from fractions import Fraction

import numpy as np
import pytest
import randomgen

import exactrand
from support.laws import EXTREME, ORDINARY, WIDE, ZOOMED, Row
from support.modes import filters_off, same, state_of
from support.tapes import ONES, Tape, awkward

SOURCES = [np.random.PCG64, np.random.PCG64DXSM, np.random.SFC64, np.random.Philox, np.random.MT19937, randomgen.ChaCha]
ROWS = ORDINARY + ZOOMED + WIDE
MAIN = [Row("random", ()), Row("standard_normal", ()), Row("normal", (3, 2.5)), Row("gamma", (0.5,))]
MAIN += [Row("poisson", (4,)), Row("poisson", (1e9,)), Row("exponential", (), options={"method": "von_neumann"})]


def outcome(draw, source):
    rng = exactrand.Generator(source)
    return draw(rng), source.used if isinstance(source, Tape) else state_of(rng)


def assert_agree(first, second):
    assert same(first[0], second[0])
    assert first[1] == second[1]


def assert_filters_change_nothing(draw, make_source):
    filtered = outcome(draw, make_source())
    with filters_off():
        assert_agree(filtered, outcome(draw, make_source()))
    return filtered[0]


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_filters_off(row):
    assert_filters_change_nothing(lambda rng: row.draw(rng, 40), lambda: np.random.PCG64(1))


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_filters_off_on_awkward_words(row):
    dtype = object if row.integer else random.Random(str(row)).choice([np.float64, np.float64, np.float32, np.float16])
    assert_filters_change_nothing(lambda rng: row.draw(rng, 20, dtype=dtype), lambda: Tape(then=awkward(str(row))))


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize("row", MAIN[:3], ids=str)
def test_filters_off_through_many_slow_outcomes(row, dtype):
    assert_filters_change_nothing(lambda rng: row.draw(rng, 2500, dtype=dtype), lambda: np.random.PCG64(2))


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_chunks_scalars_and_arrays_agree(row):
    count = min(row.count // 20, 500 if row.options else 6000)
    sizes = [0, 1, 7, 33, count - 81]

    def in_chunks(rng):
        return np.concatenate([*(row.draw(rng, n) for n in sizes), [row.draw(rng) for _ in range(40)]])

    whole = outcome(lambda rng: row.draw(rng, count), np.random.PCG64(3))
    assert_agree(whole, outcome(in_chunks, np.random.PCG64(3)))
    if row.args and not row.vector:
        spread = Row(row.method, tuple([x] * count for x in row.args), options=row.options)
        assert_agree(whole, outcome(spread.draw, np.random.PCG64(3)))


@pytest.mark.parametrize("method", EXTREME)
def test_arrays_across_regimes_agree_with_scalar_calls(method):
    rows = [row for row in ROWS if row.method == method and not row.options and row.count > 2000]
    picks = random.Random(4).choices(rows, k=600)
    arrays = [[row.args[i] for row in picks] for i in range(len(picks[0].args))]
    assert_agree(
        outcome(lambda rng: getattr(rng, method)(*arrays), np.random.PCG64(4)),
        outcome(lambda rng: [row.draw(rng) for row in picks], np.random.PCG64(4)),
    )


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("row", MAIN, ids=str)
def test_only_the_words_matter(row, source):
    """The tape plays each source's words, as numpy reads them. One word too many would show in the state."""
    words = np.random.Generator(source(5))
    blocks = (words.integers(2**64, size=4096, dtype=np.uint64).tolist() for _ in itertools.count())
    values, used = outcome(lambda rng: row.draw(rng, 5000), Tape(then=itertools.chain.from_iterable(blocks)))
    after = np.random.Generator(source(5))
    after.integers(2**64, size=used, dtype=np.uint64)
    assert_agree((values, state_of(after)), outcome(lambda rng: row.draw(rng, 5000), source(5)))


@pytest.mark.parametrize("source", SOURCES[:2])
def test_a_long_fill_keeps_the_half_word_that_numpy_saved(source):
    ours, theirs = exactrand.Generator(source(6)), np.random.Generator(source(6))
    for rng in ours, theirs:
        rng.integers(10, dtype=np.uint32)
    ours.poisson(4, 100_003)
    theirs.integers(2**64, size=100_003, dtype=np.uint64)
    assert state_of(ours) == state_of(theirs)


def test_filters_off_for_many_distinct_alphas():
    """Their sum's exact ends would be hundreds of thousands of bits long."""
    assert_filters_change_nothing(lambda rng: rng.dirichlet(np.linspace(0.01, 1, 150)), lambda: np.random.PCG64(1))


def extreme_calls(method, count):
    combinations = list(itertools.product(*EXTREME[method]))
    random.Random(7).shuffle(combinations)
    for args in combinations:
        try:
            getattr(exactrand.default_rng(0), method)(*args, size=0)
        except ValueError:
            continue
        yield Row(method, args)
        if not (count := count - 1):
            return


def sweep(method, count):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "a result is beyond int64")
        for row in extreme_calls(method, count):
            values = assert_filters_change_nothing(lambda rng, row=row: row.draw(rng, 3), lambda: np.random.PCG64(8))
            assert not np.isnan(values).any(), row.args


@pytest.mark.parametrize("method", EXTREME)
def test_extreme_parameters_give_no_nan_and_no_other_values(method):
    sweep(method, 25)


@pytest.mark.slow
@pytest.mark.parametrize("method", EXTREME)
def test_all_extreme_parameters(method):
    sweep(method, 2000)


@pytest.mark.parametrize("word", [0, ONES])
@pytest.mark.parametrize(
    "row", {(row.method, *row.options.values()): row for row in reversed(ORDINARY)}.values(), ids=str
)
@pytest.mark.filterwarnings("ignore:a result is beyond int64")
def test_a_stuck_source_gives_a_value_or_an_error(row, word):
    try:
        value = row.first(exactrand.Generator(Tape(then=word)), 1)[0]
    except RuntimeError as error:
        assert "stuck" in str(error)
    else:
        low, high = row.law.support() if hasattr(row.law, "support") else (-np.inf, np.inf)
        assert low <= value <= high


def test_integers_that_no_double_holds_choose_the_regime_of_a_scalar_call():
    loc, scale = np.array([0, 2**60 + 1]), Fraction(1000, 3)
    assert_agree(
        outcome(lambda rng: rng.truncated_normal(loc, scale, loc - 10_000, loc + 5000), np.random.PCG64(1)),
        outcome(lambda rng: [rng.truncated_normal(x, scale, x - 10_000, x + 5000) for x in loc], np.random.PCG64(1)),
    )
