"""Coins and lazy reals, as a user meets them."""

import copy
import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction as F

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactrand
from exactrand import Coins, finite
from support.fit import has_share
from support.laws import EXPONENTIALS, NORMALS
from support.tapes import ONES, Tape

bases = st.sampled_from([2, 3, 4, 6, 10, 255, 256, 2**32 - 1, 2**32])
reals = st.builds(
    lambda seed, base, kind: getattr(Coins(seed, base), kind[0])(*kind[1:]),
    st.integers(0, 10**6),
    bases,
    st.sampled_from([("uniform",), *(("exponential", m) for m in EXPONENTIALS), *(("normal", m) for m in NORMALS)]),
)


def test_karneys_published_tape():
    coins = Coins.from_digits("9148686685171", base=10)
    x = coins.normal()
    assert (repr(x), coins.used, x.bounds()) == ("+1.6…", 7, (F(16, 10), F(17, 10)))
    assert x.decimal(6) == Decimal("1.668517")
    assert (repr(x), coins.used) == ("+1.6685171…", 13)


def test_binary_digits_are_the_words_from_the_top():
    coins = Coins(Tape([0xA << 60]))
    assert [coins.flip() for _ in range(5)] == [1, 0, 1, 0, 0]


@given(bases, st.integers(0, 999))
def test_used_counts_the_digits_taken_from_a_tape(base, seed):
    taken = itertools.count()
    digits = np.random.default_rng(seed).integers(base, size=5000)
    coins = Coins.from_digits((digits[i] for i in taken), base)
    coins.normal().round(100), coins.poisson(2), coins.integer(10**30), coins.discrete_normal(0.5, 1e9)
    assert coins.used == next(taken)


@given(st.sampled_from([2, 4, 256, 2**32]), st.integers(0, 999), st.integers(1, 400))
def test_a_bit_generator_and_a_tape_of_its_digits_agree(base, seed, bits):
    width, words = base.bit_length() - 1, np.random.PCG64(seed).random_raw(1500)
    text = "".join(f"{word:064b}" for word in words.tolist())
    tape = (int(text[i : i + width], 2) for i in range(0, len(text), width))
    results = [
        [(c.normal().round(bits), c.exponential("early_rejection").decimal(bits), c.used) for _ in range(4)]
        for c in (Coins(seed, base), Coins.from_digits(tape, base))
    ]
    assert results[0] == results[1]


@given(reals, st.integers(1, 3000))
def test_round_is_nearest_and_digits_never_change(x, bits):
    before, rounded = x.bounds(), x.round(bits)
    x.round(bits + 100)
    low, high = x.bounds()
    assert before[0] <= low < high <= before[1]
    with mpmath.workprec(bits):
        middle = (low + high) / 2
        assert mpmath.mpmathify(rounded) == mpmath.fdiv(middle.numerator, middle.denominator)
    assert rounded.direction == (1 if rounded >= high else -1 if rounded <= low else 0)
    assert x.round(bits) == rounded
    assert float(x) == float(sum(x.bounds()) / 2)


@given(reals, st.integers(0, 300))
def test_decimal_is_nearest(x, places):
    result = x.decimal(places)
    assert F(result) == round(sum(x.bounds()) / 2, places)
    assert result.as_tuple().exponent == -places


def test_long_results_lose_nothing():
    x = Coins(1).normal()
    rounded, text = x.round(40_000), x.decimal(10_000)
    assert abs(F(text) - rounded) < F(1, 10**10_000)
    mantissa, exponent = rounded.man_exp
    assert F(rounded) == mantissa * F(2) ** exponent
    assert tuple(map(int, flint.arb(rounded).man_exp())) == (mantissa, exponent)
    assert mpmath.mpmathify(rounded).man_exp[1] == exponent
    assert pickle.loads(pickle.dumps(rounded)).direction == copy.deepcopy(rounded).direction == rounded.direction


def test_float_reaches_subnormals():
    assert float(Coins.from_digits(itertools.chain([0] * 1072, [1, 0, 1], [0] * 99), 2).uniform()) == 3 * 5e-324


@given(reals, st.fractions(-3, 3))
def test_comparisons(x, bound):
    assert (x < bound) == (bound > x) == (not x >= bound) == (x.bounds()[1] <= bound)
    assert x <= x < math.inf
    assert not (x < x or x < math.nan or x > math.nan or x == bound)


def test_lazy_reals_sort_as_their_floats_do():
    coins, die = Coins(1), Coins(2, base=6)
    values = sorted([source.normal() for _ in range(200) for source in (coins, die)])
    assert np.all(np.diff([float(x) for x in values]) > 0)
    assert (values[0] < np.array([-99, 99])).tolist() == [False, True]
    with pytest.raises(TypeError):
        _ = values[0] < "1"


def test_a_tape_that_runs_out_or_holds_a_bad_digit():
    with pytest.raises(EOFError, match="after 3 digits"):
        Coins.from_digits("914").normal()
    with pytest.raises(ValueError, match=r"has 6 after 1 digits.*base 6"):
        Coins.from_digits([1, 6], base=6).integer(36)
    with pytest.raises(TypeError, match=r"1\.5"):
        Coins.from_digits([1.5]).flip()
    x = Coins.from_digits("123").uniform()
    with pytest.raises(EOFError):
        x.decimal(5)
    assert x.bounds() == (F(123, 1000), F(124, 1000))


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda c: Coins(1, base=1), ValueError, "base.*1"),
        (lambda c: Coins(1, base=2**32 + 1), ValueError, "base.*4294967297"),
        (lambda c: Coins(1, base=2.0), TypeError, "base"),
        (lambda c: Coins.from_digits(5), TypeError, "digits"),
        (lambda c: c.integer(0), ValueError, "n.*0"),
        (lambda c: c.bernoulli(1.5), ValueError, "p .*3/2"),
        (lambda c: c.bernoulli(math.nan), ValueError, "p .*nan"),
        (lambda c: c.bernoulli_exp(-1), ValueError, "x .*-1"),
        (lambda c: c.poisson(1e300), ValueError, "lam.*10000000"),
        (lambda c: c.poisson(1, "fast"), ValueError, "method.*'fast'"),
        (lambda c: c.normal("polar"), ValueError, "method.*'polar'"),
        (lambda c: c.permutation_count(1), ValueError, "lam"),
        (lambda c: c.discrete_normal(0.5, 1e-3), ValueError, "within 3"),
        (lambda c: c.discrete_normal(0, -1), ValueError, "scale"),
        (lambda c: c.shuffle((1, 2)), TypeError, "items"),
        (lambda c: c.uniform().round(0), ValueError, "bits"),
        (lambda c: c.uniform().round(10**30), ValueError, "bits.*16777216"),
        (lambda c: c.uniform().decimal(10**9), ValueError, "places.*5000000"),
        (lambda c: exactrand.LazyReal(), TypeError, "Coins"),
        (lambda c: pickle.dumps(c.uniform()), TypeError, "round"),
        (lambda c: finite.LookupTable([1, 0.1]), ValueError, "AliasTable"),
    ],
)
def test_bad_input_reads_no_digit(call, error, text):
    coins = Coins(1)
    with pytest.raises(error, match=text):
        call(coins)
    assert coins.used == 0


@pytest.mark.parametrize(
    "make",
    [lambda: Coins(Tape(then=0)), lambda: Coins(Tape(then=ONES), 3), lambda: Coins.from_digits(itertools.repeat(1), 3)],
)
@pytest.mark.parametrize(
    "call",
    [
        *(lambda c, m=m: float(c.normal(m)) for m in NORMALS),
        *(lambda c, m=m: float(c.exponential(m)) for m in EXPONENTIALS),
        lambda c: c.integer(5),
        lambda c: c.one_over_pi(),
        lambda c: c.is_sorted(3),
        lambda c: c.poisson(3),
        lambda c: c.discrete_normal(0, 5),
        lambda c: c.uniform() < c.uniform(),
        lambda c: c.bernoulli_exp(lambda: True),
    ],
)
def test_a_stuck_source_gives_a_value_or_an_error(call, make):
    try:
        assert math.isfinite(call(make()))
    except RuntimeError as error:
        assert "stuck" in str(error)


def test_an_error_in_a_users_coin_reaches_the_caller():
    coins = Coins(1)
    with pytest.raises(ZeroDivisionError):
        coins.bernoulli_exp(lambda: 1 / 0)
    assert coins.integer(1) == 0


@pytest.mark.parametrize(
    "make", [lambda: Coins(1), lambda: Coins(1, 10), lambda: Coins.from_digits([3, 1, 4, 1, 5] * 99)]
)
def test_pickled_coins_go_on_alike(make):
    coins = make()
    coins.integer(7)
    twin = pickle.loads(pickle.dumps(coins))
    assert (twin.integer(10**40), twin.used) == (coins.integer(10**40), coins.used)


weights = st.lists(
    st.one_of(st.integers(0, 50), st.fractions(0, 5, max_denominator=6)), min_size=1, max_size=12
).filter(any)


@pytest.mark.parametrize("name", finite.__all__)
@given(weights)
def test_finite_probabilities_are_exact(name, weights):
    table = getattr(finite, name)(weights)
    assert table.probabilities() == [F(weight) / sum(weights) for weight in weights]
    assert weights[table.sample(Coins(1, 5))] > 0


@pytest.mark.parametrize("name", finite.__all__)
def test_finite_methods_fill_arrays_from_a_generator(name):
    table, rng = pickle.loads(pickle.dumps(getattr(finite, name)([3, 0, 1, 2.5]))), exactrand.default_rng(1)
    x = table.sample(rng, 100_000)
    assert all(has_share(x == i, p) for i, p in enumerate([6 / 13, 0, 2 / 13, 5 / 13]))
    rng = exactrand.default_rng(1)
    assert [table.sample(rng) for _ in range(300)] == x[:300].tolist()
    out = np.full((2, 3), -1)
    assert table.sample(Coins(1), out=out) is out
    assert out.min() >= 0


def test_the_die_and_knuth_yao_stay_within_two_bits_of_the_entropy():
    coins, p = Coins(1), np.arange(1, 21) / 210
    finite.KnuthYao(range(1, 21)).sample(coins, 20_000)
    assert 0 < coins.used / 20_000 + (p * np.log2(p)).sum() < 2
    coins = Coins(1)
    for _ in range(20_000):
        coins.integer(33)
    assert 0 < coins.used / 20_000 - math.log2(33) < 2
