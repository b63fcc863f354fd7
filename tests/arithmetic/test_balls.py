"""Each kernel of the tier of balls holds every value that MPFR gives, far out of the range of doubles too."""

import math
import operator

import gmpy2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactrand._engines.formula.balls.steps import KERNELS
from exactrand._engines.simd import probe
from support.modes import BUILDS

FAR, LEAST_PART = 2.0**60, 2.0**-480
inf, nan = math.inf, math.nan
ZERO, ONE, SEVEN, ENDLESS = (0, 0, 0, -inf), (1, 0, 0, 0), (1.75, 0, 0, 2), (1, 0, 0, inf)
TINY, HUGE, UNKNOWN, UNDEFINED = (1, 0, 0, -FAR), (1, 0, 0, FAR), (nan, nan, nan, 0), (nan, nan, nan, nan)

TRUTH = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "multiply_freely": lambda a, b: a * b if a and b else gmpy2.mpfr(0),
    "divide": lambda a, b: a / b if b else gmpy2.nan(),
    "excess": lambda a, b: a - b if a != b else gmpy2.mpfr(0),
    "maximum": max,
    "branch": lambda a, b: b if a > 0 else gmpy2.mpfr(7),
    "less_turns": lambda a, b: a - 2 * gmpy2.const_pi() * b,
    "negative": lambda a, b: -a,
    "absolute": lambda a, b: abs(a),
    "inverse_size": lambda a, b: 1 / abs(a),
    "fraction": lambda a, b: a - gmpy2.rint_floor(a),
    **{
        name: lambda a, b, name=name: getattr(gmpy2, name.replace("arctan", "atan").replace("floor", "rint_floor"))(a)
        for name in ("floor", "sqrt", "exp", "expm1", "log", "log1p", "sin", "cos", "arctan")
    },
}


@pytest.fixture(autouse=True, scope="module")
def high_precision():
    with gmpy2.context(precision=1500):
        yield


def real(high, low_share, radius_share, power):
    """As the tier holds it."""
    if high == 0:
        return ZERO
    shift = math.frexp(abs(high) * (1 + radius_share))[1] - 1
    high = math.ldexp(high, -shift)
    low = high * 2.0**-53 * low_share
    return high, low if abs(low) >= LEAST_PART else 0, abs(high) * radius_share, power + shift


def near(centres):
    return st.builds(lambda x, gap, e: x + math.ldexp(gap, e), centres, st.floats(-1, 1), st.integers(-60, -5))


shares = st.just(0.0) | st.floats(-1, 1)
radii = st.sampled_from([0, 0, 0, 2.0**-400, 2.0**-105, 2.0**-70, 2.0**-21, 2.0**-11, 1.5])
wholes = st.integers(-9, 9).map(float)
moderate = st.one_of(
    st.floats(-8, 8), wholes, near(wholes), near(st.integers(-3000, 3000).map(lambda k: k * math.pi / 1024))
).filter(lambda x: x == 0 or abs(x) > 1e-99)
powers = st.integers(-130, 70) | st.integers(-600, 600) | st.integers(-(10**5), 10**5)
reals = st.builds(real, moderate, shares, radii, st.just(0) | powers)
sides = st.sampled_from([-1, 0, 1])


def point_in(x, side):
    if math.isinf(x[3]):
        return gmpy2.mpfr(x[0] * x[3] if x[0] else 0)
    return (gmpy2.mpfr(x[0]) + x[1] + side * gmpy2.mpfr(x[2])) * gmpy2.exp2(x[3])


def run(name, a, b=ONE):
    return [probe.run(build, KERNELS[name], a, b, SEVEN) for build in BUILDS]


def assert_encloses(name, a, b, side_a, side_b):
    for high, low, radius, power in run(name, a, b):
        if math.isnan(high + low + radius) and not math.isnan(power):
            continue
        true = TRUTH[name](point_in(a, side_a), point_in(b, side_b))
        if math.isnan(power):
            assert gmpy2.is_nan(true)
        elif abs(power) == inf:
            assert true == point_in((high, low, radius, power), 0)
        elif abs(power) > 2**27:  # near the end of MPFR's range, or past it
            assert not gmpy2.is_nan(true)
            assert (abs(true) > gmpy2.exp2(2**26)) if power > 0 else (abs(true) < gmpy2.exp2(-(2**26)))
        else:
            assert abs(true / gmpy2.exp2(power) - high - low) <= radius + gmpy2.exp2(-1400)
            assert 1 <= abs(high) + radius <= 2 + 2.0**-40
            assert all(part == 0 or abs(part) >= LEAST_PART for part in (high, low, radius))


def test_every_kernel_is_tested():
    leaves = {"one_word", "two_words", "cell", "long_cell", "ball", "close_ball", "parameter"}
    assert set(KERNELS) - set(TRUTH) == leaves


@pytest.mark.parametrize("name", TRUTH)
@settings(max_examples=400)
@given(reals, reals, sides, sides)
def test_a_ball_holds_every_result(name, a, b, side_a, side_b):
    assert_encloses(name, a, b, side_a, side_b)


@pytest.mark.parametrize("name", ["subtract", "maximum", "divide"])
@given(reals, shares, sides, sides)
def test_cancellation(name, a, low_share, side_a, side_b):
    assert_encloses(name, a, real(a[0], low_share, 0, a[3]), side_a, side_b)


@given(st.floats(1e3, 1e28))
def test_whole_turns_leave_nearly_all_digits(x):
    turns = gmpy2.rint_floor(x / (2 * gmpy2.const_pi()))
    a, b = real(x, 0, 0, 0), real(float(turns), 0, 0, 0)
    b = (b[0], float((turns - float(turns)) / gmpy2.exp2(b[3])), 0, b[3])
    assert_encloses("less_turns", a, b, 0, 0)
    for *_, radius, power in run("less_turns", a, b):
        assert math.ldexp(radius, int(power)) < (2.0**-90 if x < 1e16 else x * 2.0**-130)


@pytest.mark.parametrize("name", TRUTH)
def test_zeros_and_infinities(name):
    ends = [ZERO, ENDLESS, (-1, 0, 0, inf), SEVEN, (-1, 0, 0, 0)]
    for a in ends:
        for b in ends:
            assert_encloses(name, a, b, 0, 0)


@pytest.mark.parametrize("name", TRUTH)
def test_what_is_not_known_stays_so(name):
    for high, _, radius, power in run(name, UNKNOWN):
        assert math.isnan(high + radius)
        assert power == 0
    assert all(math.isnan(high + radius) for high, _, radius, _ in run(name, UNDEFINED))


@pytest.mark.parametrize(
    ("name", "a", "b", "expected"),
    [
        ("exp", (-1.5, 0, 0, 40), ONE, TINY),
        ("exp", (1.5, 0, 0, 2000), ONE, HUGE),
        ("exp", (1.5, 0, 0, 2**15), ONE, UNKNOWN),
        ("multiply", TINY, SEVEN, TINY),
        ("multiply", TINY, TINY, TINY),
        ("multiply", TINY, HUGE, UNKNOWN),
        ("multiply", TINY, (1, 0, 0, 2**16), UNKNOWN),
        ("divide", TINY, TINY, UNKNOWN),
        ("divide", SEVEN, HUGE, TINY),
        ("add", HUGE, (-1, 0, 0, 2**30), UNKNOWN),
        ("subtract", HUGE, HUGE, UNKNOWN),
        ("add", HUGE, SEVEN, HUGE),
        ("sqrt", TINY, ONE, UNKNOWN),
        ("log", HUGE, ONE, UNKNOWN),
        ("floor", (-1, 0, 0, -FAR), ONE, (-1, 0, 0, 0)),
        ("divide", real(21.0, 0, 0, 0), real(3.0, 0, 0, 0), SEVEN),
        ("sqrt", real(49.0, 0, 0, 0), ONE, SEVEN),
        ("log", ONE, ONE, ZERO),
    ],
)
def test_far_reals_and_exact_steps(name, a, b, expected):
    for found in run(name, a, b):
        assert repr([x + 0.0 for x in found]) == repr([x + 0.0 for x in expected])


@pytest.mark.parametrize("name", TRUTH)
@pytest.mark.parametrize("power", [-2000, -100, -20, 0, 20])
def test_a_ball_is_narrow(name, power):
    for _, _, radius, found_power in run(name, real(1.3, 0.3, 0, power), real(0.7, 0, 0, 0)):
        assert radius <= 2.0**-72 or found_power == -inf
