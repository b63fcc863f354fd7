"""Each fast enclosure holds the true value, by Arb; and each rounding agrees with MPFR."""

import math
from fractions import Fraction as F

import gmpy2
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactrand._arithmetic.exact.computed import PI, approximate
from exactrand._arithmetic.exact.rounding import FLOAT_FORMATS, round_rational
from exactrand._engines.simd import probe
from exactrand._engines.simd.operations import Operation
from support.modes import BUILDS


@pytest.fixture(autouse=True, scope="module")
def high_precision():
    saved, ctx.prec = ctx.prec, 4500
    yield
    ctx.prec = saved


def ball(high, low_share, radius_share):
    return high, high * 2.0**-53 * low_share, abs(high) * radius_share


def any_size(low, high):
    return st.builds(math.ldexp, st.floats(-1, 1), st.integers(low, high))


highs = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    any_size(-12, 12),
    any_size(-1074, 1023),
    any_size(-60, -5).map(lambda x: 1 + x),
    st.integers(-5, 5).map(float),
)
shares = st.one_of(st.just(0.0), st.floats(-1, 1))
balls = st.builds(ball, highs, shares, st.sampled_from([0, 0, 2.0**-105, 2.0**-70, 2.0**-21, 2.0**-11, 1.5]))
sides = st.sampled_from([-1, 0, 1])

TRUTH = {
    "ADD": lambda a, b: a + b,
    "SUBTRACT": lambda a, b: a - b,
    "MULTIPLY": lambda a, b: a * b,
    "DIVIDE": lambda a, b: a / b,
    "EXCESS": lambda a, b: a - b,
    "MAXIMUM": lambda a, b: a if a > b else b,
    "SELECT": lambda a, b: b if a > 0 else arb(7),
    "NEGATE": lambda a, b: -a,
    "SQUARE": lambda a, b: a * a,
    "SQRT": lambda a, b: a.sqrt(),
    "FLOOR": lambda a, b: a.floor(),
    "FRACTION": lambda a, b: a - a.floor(),
    "EXP": lambda a, b: a.exp() if a > -5000 else arb(0),
    "EXPM1": lambda a, b: a.expm1() if a > -5000 else arb(-1),
    "LOG": lambda a, b: a.log(),
    "LOG1P": lambda a, b: a.log1p(),
    "SIN": lambda a, b: a.sin(),
    "SPLIT_EXP": lambda a, b: a.exp(),
}


def point_in(x, side):
    return arb(x[0]) + x[1] + side * arb(x[2])


def assert_encloses(name, a, b, side_a, side_b):
    for build in BUILDS:
        (high, low, radius), power = probe.run(build, Operation[name], a, b, (7, 0, 0))
        if math.isfinite(high + low + radius) and not (name == "SPLIT_EXP" and abs(a[0]) > 2700):
            true = TRUTH[name](point_in(a, side_a), point_in(b, side_b))
            true = true / arb(2) ** int(power) if name == "SPLIT_EXP" else true
            assert abs(true - high - low) <= radius


@pytest.mark.parametrize("name", TRUTH)
@settings(max_examples=250)
@given(balls, balls, sides, sides)
def test_a_ball_holds_every_result(name, a, b, side_a, side_b):
    assert_encloses(name, a, b, side_a, side_b)


@pytest.mark.parametrize("name", ["SUBTRACT", "MAXIMUM", "DIVIDE"])
@given(balls, shares, sides, sides)
def test_cancellation(name, a, low_share, side_a, side_b):
    assert_encloses(name, a, ball(a[0], low_share, 0), side_a, side_b)


@pytest.mark.parametrize("name", sorted(set(TRUTH) - {"SIN"}))
def test_a_ball_is_narrow_at_ordinary_values(name):
    for build in BUILDS:
        (high, _, radius), _ = probe.run(build, Operation[name], (1.3, 0, 0), (0.7, 0, 0))
        assert radius <= abs(high) * 2.0**-75


@given(st.floats(-700, 700), any_size(-990, 990), any_size(-80, 0))
@settings(max_examples=500)
def test_exp_and_log_in_doubles(x, y, z):
    assert abs(probe.double_exp(x) / arb(x).exp() - 1) <= 2.0**-51
    assert abs(probe.exp_without_table(x / 4) / arb(x / 4).exp() - 1) <= 2.0**-41
    if abs(y) > 2.0**-999:
        assert abs(probe.double_log(abs(y)) - arb(abs(y)).log()) <= abs(arb(abs(y)).log()) * 2.0**-49
    if z > -1:
        assert abs(probe.double_log1p(z) - arb(z).log1p()) <= abs(arb(z).log1p()) * 2.0**-49


def test_constants():
    tables = probe.tables()
    for j in range(256):
        assert abs(sum(map(arb, tables["exps"][j])) / arb(2) ** fmpq(j, 256) - 1) < 2.0**-105
    for j in range(385):
        true = arb(fmpq(j + 384, 512)).log()
        assert abs(true - sum(map(arb, tables["logs"][j]))) <= abs(true) * 2.0**-105
    assert abs(arb(2).log() - sum(map(arb, tables["ln2"]))) < 2.0**-116
    low, high = PI.bounds(1000)
    assert fmpq(*low.as_integer_ratio()) < arb.pi() < fmpq(*high.as_integer_ratio())
    assert high - low < F(1, 2**1000)


def by_mpfr(x, format, down):
    context = gmpy2.ieee(64 >> format)
    context.round = gmpy2.RoundDown if down else gmpy2.RoundToNearest
    with context:
        return float(gmpy2.mpfr(gmpy2.mpq(x)))


# Few digits, so that ties and exact values are common, at sizes around the ends of every format.
exponents = st.sampled_from([-1130, -1074, -200, -150, -80, -30, 0, 70, 970]).flatmap(
    lambda e: st.integers(e - 30, e + 30)
)
short = st.builds(
    lambda m, bits, e: F(m >> bits) * F(2) ** (e + bits), st.integers(-(2**54), 2**54), st.integers(0, 54), exponents
)
formats = st.integers(0, 2)


@settings(max_examples=1000)
@given(short, st.sampled_from([1, F(1, 3), 1 + F(1, 2**200)]), formats, st.booleans())
def test_rounding_a_rational(x, factor, format, down):
    assert round_rational(x * factor, FLOAT_FORMATS[format], down=down) == by_mpfr(x * factor, format, down)


@settings(max_examples=1000)
@given(
    short,
    st.sampled_from([0, 2.0**-53, -(2.0**-54), 2.0**-90]),
    st.sampled_from([0, 2.0**-100, 2.0**-54]),
    formats,
    st.booleans(),
    st.sampled_from([None, 0, -640, -1050, 640]),
)
def test_a_ball_rounds_only_as_all_its_points_do(x, low_share, radius_share, format, down, power):
    high = approximate(x)[0]
    a = high, high * low_share, abs(high) * radius_share
    ends = [by_mpfr((F(a[0]) + F(a[1]) + side * F(a[2])) * F(2) ** (power or 0), format, down) for side in (-1, 1)]
    results = [probe.round_block(build, a, power, format, down) for build in BUILDS]
    for result in [*results, probe.round_ball(a, power or 0, format, down)]:
        assert math.isnan(result) or ends == [result, result]


@given(st.integers(-(2**65), 2**65))
def test_a_ball_gives_its_integer_or_clamps_it(n):
    found = probe.ball_to_integer((*approximate(F(n)), 0.1))
    if abs(abs(n) - 2**63) > 2**17:
        assert found == (max(min(n, 2**63 - 1), -(2**63)), abs(n) > 2**63)
    else:
        assert found is None or found[0] == max(min(n, 2**63 - 1), -(2**63))


@given(st.fractions(), st.integers(-1200, 1000))
def test_two_doubles_approximate_a_rational(x, exponent):
    x = F(x.numerator % 2**20, x.denominator) * F(2) ** exponent
    value, rest = approximate(x)
    assert abs(F(value) + F(rest) - x) <= abs(x) / 2**105 + F(1, 2**1073)
    assert (rest == 0) == (value == x)
