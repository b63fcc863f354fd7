"""Inversion of a CDF, beside mpmath."""

import math

import mpmath
import pytest

import exactrand
from exactrand import CDFSampler
from support.tapes import ONES, Tape


def frechet(x):
    return (-(x**-3)).exp()


@pytest.mark.parametrize("words", [[0, 0, 5], [ONES, ONES, ONES - 5], [2**63], []])
def test_a_sample_is_the_true_quantile_in_both_tails(words):
    tape = Tape(words)
    x = CDFSampler(frechet, (0, math.inf)).sample(exactrand.Generator(tape))
    with mpmath.workprec(1000):
        u = sum(mpmath.ldexp(word, -64 * (i + 1)) for i, word in enumerate([*tape.played, 2**63]))
        assert x == float((-mpmath.log(u)) ** (mpmath.mpf(-1) / 3))


def test_a_warm_sampler_makes_few_calls_and_all_inside_the_support():
    rng = exactrand.default_rng(1)
    seen = []
    sampler = CDFSampler(lambda x: seen.append(x) or frechet(x), (0, math.inf))
    sampler.sample(rng, 2000)
    assert all(x > 0 and x.is_finite() for x in seen)
    seen.clear()
    sampler.sample(rng, 1000)
    assert len(seen) <= 4000
