"""The tables and the functions in doubles keep their bounds, by Arb; and each rounding agrees with MPFR."""

import math
import re
from fractions import Fraction as F
from pathlib import Path

import gmpy2
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._arithmetic.exact.rounding import FLOAT_FORMATS, round_rational
from exactrand._engines.simd import probe
from support.modes import BUILDS


@pytest.fixture(autouse=True, scope="module")
def high_precision():
    saved, ctx.prec = ctx.prec, 4500
    yield
    ctx.prec = saved


def any_size(low, high):
    return st.builds(math.ldexp, st.floats(-1, 1), st.integers(low, high))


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
    for j, pair in enumerate(tables["sines"]):
        true = arb.sin_pi_fmpq(fmpq(j, 512))
        assert abs(true - sum(map(arb, pair))) <= abs(true) * 2.0**-105


def test_constants_in_the_source():
    text = (Path(__file__).parents[2] / "exactrand/_arithmetic/fast/constants.pxd").read_text("utf-8")
    named = {name: float.fromhex(x) for name, x in re.findall(r'double (\w+) "\(?(-?0x[^")]+)', text)}
    assert abs(arb(2).log() - named["LN2"] - named["LN2_REST"]) < 2.0**-109
    assert abs(2 * arb.pi() - named["TURN"] - named["TURN_REST"] - named["TURN_LAST"]) < 2.0**-160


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
