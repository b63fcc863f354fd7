"""Margins so narrow that no sample would show them missing. Each is held to MPFR, or to exact rationals."""

import math
from fractions import Fraction as F

import gmpy2
from hypothesis import given, settings
from hypothesis import strategies as st

from exactrand._engines.simd import probe
from support.modes import BUILDS


def as_ball(x):
    return float(x), float(x - F(float(x))), 0.0


def value_of(ball):
    return F(ball[0]) + F(ball[1])


@settings(max_examples=300)
@given(st.floats(1e-3, 1), st.integers(1, 10**9), st.sampled_from([0, 2**-105, -(2**-103), 2**-98, 2**-90]))
def test_a_dirichlet_share_beside_a_rounding_boundary_is_right_or_open(share, total, miss):
    boundary = F(share) + F(math.ulp(share)) / 2
    inverse = as_ball(F(7, 3 * total + 1))
    term = as_ball(boundary * (1 + F(miss)) / value_of(inverse))
    true = float(value_of(term) * value_of(inverse))
    for build in BUILDS:
        assert probe.round_share(build, term, inverse) in ([true] if miss == 2**-90 else [true, None])


@settings(max_examples=300)
@given(st.floats(0, 600), st.floats(-50, 1), st.sampled_from([0, 1e-12, 1e-3, 0.9]), st.sampled_from([-1, 1]))
def test_the_chance_of_a_count_is_within_its_bounds(drop, exponent, error, side):
    """A staircase's drop may itself be off by 2**-43."""
    least, most = probe.chance_from(drop, exponent - drop, error)
    with gmpy2.context(precision=200):
        true = gmpy2.exp(gmpy2.mpfr(drop) + (exponent - drop) + side * (gmpy2.mpfr(error) + 2**-43))
        assert least <= true <= most <= true * (1 + 2**-37) * math.exp(3 * error)


@settings(max_examples=300)
@given(st.integers(2**40, 2**63 - 2**12), st.integers(-30, -1), st.sampled_from([-1, 1]))
def test_the_first_bits_of_a_ratio_hold_for_all_that_its_pair_may_stand_for(units, power, side):
    """The second of the pair may be off by 2**-17 of a unit."""
    value, rest, _ = pair = as_ball((units + side * F(2) ** power) / 2**63)
    head = probe.first_bits(value, rest)
    true = {math.floor(value_of(pair) * 2**63 + F(off, 2**17)) for off in (-1, 1)}
    assert {head} == true or (head is None and power < -9)
