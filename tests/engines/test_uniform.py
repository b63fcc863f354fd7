"""The uniform agrees bit for bit with the slow reference."""

from contextlib import nullcontext
from fractions import Fraction as F

import numpy as np
import pytest

import exactrand
from support import reference
from support.boundaries import beside_boundaries, disagreements
from support.modes import fallbacks_of, filters_off
from support.reference_runs import DTYPES, compare
from support.tapes import ONES, Tape, awkward, seeded, stuck


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("name", ["random"])
def test_floats_agree_with_the_reference(name, dtype, words):
    compare(name, dtype, lambda: Tape(then=words(1)), 250)


BOUNDS = [(-1, 3), (-2, 5), (0.3, 7.1), (F(1, 3), F(22, 7)), (-1e99, 1e-300), (1, 1 + 1e-12), (0, 1e-6), (-7e4, 7e4)]


def by_mpfr(low, high, words, dtype):
    """The uniform has just these digits, and then a one."""
    digits = int.from_bytes(b"".join(word.to_bytes(8) for word in words))
    u = F(2 * digits + 1, 2 << 64 * len(words))
    return reference.rounded((u, u), None, dtype, down=True, loc=F(low), scale=F(high) - F(low))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(("low", "high"), BOUNDS, ids=str)
def test_a_range_agrees_with_mpfr_and_with_its_definition(low, high, dtype):
    tape, values = Tape(then=awkward(2)), []
    for _ in range(300):
        before = tape.used
        values.append(exactrand.Generator(tape).uniform(low, high, dtype=dtype))
        assert values[-1] == by_mpfr(low, high, tape.played[before:], dtype)
    for mode, lows in (nullcontext, low), (nullcontext, [low] * 300), (filters_off, low):
        again = Tape(then=awkward(2))
        with mode():
            assert exactrand.Generator(again).uniform(lows, high, 300, dtype=dtype).tolist() == values
        assert again.used == tape.used


@pytest.mark.parametrize(("low", "high"), BOUNDS[:4], ids=str)
def test_words_beside_a_float(low, high):
    words = []
    for target in np.linspace(float(low), float(high), 40)[1:-1].tolist():
        nearest = int((F(target) - F(low)) / (F(high) - F(low)) * 2**64)
        words += [[nearest + gap, *[later] * 2] for gap in (-2, -1, 0, 1) for later in (1, 2**63, 2**64 - 2)]
    assert disagreements(lambda rng: rng.uniform(low, high), words) == 0


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(("low", "high"), BOUNDS, ids=str)
def test_a_range_seldom_takes_the_exact_path(low, high, dtype):
    assert fallbacks_of(lambda: exactrand.default_rng(1).uniform(low, high, 10**5, dtype=dtype)) == 0


@pytest.mark.parametrize("words", [lambda: awkward(1), lambda: stuck(ONES, ONES - 5, 7), lambda: stuck(0, 1, ONES)])
@pytest.mark.parametrize("count", [13, 1000])
def test_a_sum_of_uniforms_is_that_of_its_words(count, words):
    tape = Tape(then=words())
    value = exactrand.stats.irwinhall.rvs(count, random_state=exactrand.Generator(tape))
    assert tape.used == 2 * count
    assert value == float(F((sum(tape.played[::2]) << 64) + sum(tape.played[1::2]), 2**128))


def test_a_sum_of_uniforms_beside_a_boundary():
    def draw(rng):
        return exactrand.stats.irwinhall.rvs(13, loc=-6.5, random_state=rng)

    assert not disagreements(draw, beside_boundaries(draw, 2, range(9)))
    tie = [1 << 63, 0, (1 << 10) - 1, ONES - 3, *[0] * 22]  # just under 1/2 + 2**-54, but later digits may carry
    for later, value in (0, 0.5), (ONES, 0.5 + 2**-53):
        assert exactrand.stats.irwinhall.rvs(13, random_state=exactrand.Generator(Tape(tie, later))) == value
