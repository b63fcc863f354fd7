"""Parameters at the ends of their ranges, where a law has a limit or a result outgrows int64."""

import math
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import exactrand
from support.modes import filters_off, same, state_of


def fresh():
    return exactrand.default_rng(1)


@pytest.mark.parametrize(
    ("name", "arguments", "value"),
    [
        ("truncated_normal", (0.5, 0, 0, 1), 0.5),
        ("truncated_normal", (7, 0, 0, 1), 1),
        ("truncated_normal", (F(-1, 3), 0, 0, math.inf), 0),
        ("truncated_normal", (-2, 0, -math.inf, math.inf), -2),
        ("discrete_laplace", (5, 0), 5),
        ("discrete_normal", (5, 0), 5),
        ("discrete_normal", (-4.7, 0), -5),
    ],
)
def test_a_scale_of_zero_gives_the_limit_of_the_law(name, arguments, value):
    assert getattr(fresh(), name)(*arguments) == value
    assert (getattr(fresh(), name)(*arguments, size=99) == value).all()
    assert getattr(fresh(), name)(arguments[0], [1, 0, 2], *arguments[2:])[1] == value


def test_karneys_discrete_normal_at_a_scale_of_zero():
    assert fresh().discrete_normal(5, 0, method="karney") == exactrand.Coins(1).discrete_normal(5, 0) == 5


def test_a_discrete_normal_half_way_and_at_a_scale_of_zero_is_a_fair_coin():
    assert stats.binomtest(int((fresh().discrete_normal(2.5, 0, 10_000) - 2).sum()), 10_000).pvalue > 1e-3


@pytest.mark.parametrize(("good", "bad"), [(10**9, 10**9), (2**63 - 1, 2**63 - 1), (10**18, 3 * 10**18)])
def test_a_few_from_a_huge_urn_are_binomial(good, bad):
    counts = np.bincount(fresh().hypergeometric(good, bad, 10, 100_000), minlength=11)
    expected = stats.binom(10, good / (good + bad)).pmf(range(11)) * 100_000
    assert stats.chisquare(counts, expected).pvalue > 1e-3


COUNTS = st.integers(0, 63).flatmap(lambda bits: st.integers(max(2**bits - 99, 0), 2**bits - 1))


@given(COUNTS, COUNTS, COUNTS)
def test_any_urn_is_drawn_as_its_definition_has_it_or_refused(good, bad, drawn):
    if drawn > good + bad:
        with pytest.raises(ValueError, match="nsample must be at most"):
            fresh().hypergeometric([good], bad, drawn)
        return
    filtered, exact = fresh(), fresh()
    values = filtered.hypergeometric([good] * 3, bad, drawn)
    with filters_off():
        assert same(exact.hypergeometric(good, bad, drawn, 3), values)
    assert state_of(filtered) == state_of(exact)
    assert all(max(drawn - bad, 0) <= x <= min(good, drawn) for x in values.tolist())


@pytest.mark.parametrize(
    ("name", "arguments", "law", "loc", "scale"),
    [
        ("negative_binomial", (1, 1e-21), stats.expon(), 0, 10**21),
        ("negative_binomial", (4.5, 1e-60), stats.gamma(4.5), 0, 10**60),
        ("negative_binomial", (10**40, F(1, 2)), stats.norm(0, 2**0.5), 10**40, 10**20),
        ("poisson", (10**20,), stats.norm(), 10**20, 10**10),
        ("poisson", (10**100,), stats.norm(), 10**100, 10**50),
    ],
)
def test_counts_beyond_int64_come_whole_as_objects(name, arguments, law, loc, scale):
    values = getattr(fresh(), name)(*arguments, size=1500, dtype=object).tolist()
    assert stats.kstest([float(F(x - loc, scale)) for x in values], law.cdf).pvalue > 1e-3
    assert stats.chisquare(np.bincount([x % 8 for x in values])).pvalue > 1e-3
    with pytest.raises(ValueError, match=r"dtype=object|lam must be"):
        getattr(fresh(), name)(*arguments)


def test_objects_that_fit_int64_are_the_same_counts():
    assert fresh().poisson([5, 1e9], dtype=object).tolist() == fresh().poisson([5, 1e9]).tolist()
    with pytest.raises(ValueError, match="mean"):
        fresh().negative_binomial(5, 1e-301, dtype=object)
