"""The coin-flip samplers agree bit for bit with the slow reference."""

from fractions import Fraction as F

import pytest

import exactrand
from support import reference
from support.boundaries import disagreements
from support.reference_runs import DTYPES, compare
from support.tapes import Tape, awkward, seeded


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("name", ["von_neumann", "karney"])
def test_floats_agree_with_the_reference(name, dtype, words):
    compare(name, dtype, lambda: Tape(then=words(1)), 250)


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize("lam", [1.3])
def test_poisson_agrees_with_the_reference(lam, words):
    theirs, ours = Tape(then=words(2)), Tape(then=words(2))
    expected = [reference.sorted_permutations(theirs, lam) for _ in range(60)]
    assert exactrand.Generator(ours).poisson(lam, 60, method="sorted_permutations").tolist() == expected
    assert ours.used == theirs.used


def test_a_fraction_that_two_doubles_round_up_to_a_short_one():
    """Its digits after the 63rd are ones, where those of the doubles' sum are zeros."""
    head = 2**62 + 2**40 + 8

    def draw(rng):
        return rng.logseries(F(head, 2**63) - F(1, 2**200), method="permutations")

    tapes = [[(head - 1) << 1 | bit, next(seeded(seed))] for bit in (0, 1) for seed in range(20)]
    assert disagreements(draw, tapes) == 0
