"""The fused tier: each instruction within its budget by MPFR, and no value changed by the tier as a whole."""

import itertools
import math
from fractions import Fraction as F

import gmpy2
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactrand
from exactrand._distributions.tracing import formula, real
from exactrand._engines.formula.fused import estimates
from exactrand._engines.formula.fused.instructions import Code
from exactrand._engines.simd import probe
from exactrand._fill.driver import sample
from support.boundaries import beside_boundaries, disagreements
from support.laws import ORDINARY, WIDE, ZOOMED
from support.modes import BUILDS, fused_tier_off, same, state_of

U = 2.0**-53
LN2 = math.log(2)
SCALAR_ROWS = [row for row in ORDINARY if not row.vector and not row.options]


@pytest.fixture(autouse=True, scope="module")
def high_precision():
    with gmpy2.context(precision=300):
        yield


def sized(low, high):
    return st.builds(math.ldexp, st.floats(0.5, 1), st.integers(low, high))


def signed(sizes):
    return st.builds(math.copysign, sizes, st.sampled_from([-1, 1]))


def pairs(highs):
    """With low parts up to the largest that an operand may have."""
    shares = st.sampled_from([0, 1, -1]) | st.floats(-1, 1)
    return st.builds(lambda high, share: (high, high * U * estimates.MOST_LOWS * share), highs, shares)


def total(pair):
    return gmpy2.mpfr(pair[0]) + pair[1]


def errors(code, true, *operands, **options):
    return [abs(total(probe.run_fused(build, code, *operands, **options)) - true) for build in BUILDS]


def between_nodes(step, most):
    """Where the reduced argument is largest."""
    return st.integers(-most, most - 1).map(lambda k: (k + 0.5) * step)


@settings(max_examples=1500)
@given(pairs(st.floats(-600, 600) | signed(sized(-60, 0)) | between_nodes(LN2 / 256, 221_000)))
@example((600.0, 600 * 16 * U))
@example((-600.0, 600 * 16 * U))
def test_exp_in_pairs(x):
    true = gmpy2.exp(total(x))
    assert max(errors(Code.EXP_PAIR, true, x, x, k=600)) <= estimates.EXP_PAIR_ERROR * true


@settings(max_examples=1500)
@given(pairs(sized(-900, 900) | sized(-1, 1) | between_nodes(1 / 512, 256).map(lambda gap: 1.1 + gap - 0.1)))
@example((2.0**-900, 0.0))
@example((2.0**900, 0.0))
def test_log_in_pairs(x):
    true = gmpy2.log(total(x))
    assert max(errors(Code.LOG_PAIR, true, x)) <= estimates.LOG_PAIR_ERROR * (1 + abs(true))


PLAIN = {
    Code.EXP: (gmpy2.exp, st.floats(-600, 600) | between_nodes(LN2, 860)),
    Code.EXPM1: (gmpy2.expm1, st.floats(-600, 600) | between_nodes(LN2, 3) | signed(sized(-400, 0))),
    Code.LOG: (gmpy2.log, sized(-900, 900) | st.floats(0.7, 1.42)),
    Code.LOG1P: (
        gmpy2.log1p,
        sized(-400, 900) | st.floats(-1, 0.42, exclude_min=True).filter(lambda x: abs(x) > 1e-99),
    ),
}


@pytest.mark.parametrize("code", PLAIN, ids=lambda code: code.name)
@settings(max_examples=500)
@given(st.data())
def test_plain_functions(code, data):
    function, arguments = PLAIN[code]
    x = data.draw(arguments), 0
    true = function(total(x))
    assert max(errors(code, true, x, x, k=600)) <= estimates.PLAIN_FUNCTION_ERROR * abs(true)


@settings(max_examples=500)
@given(signed(st.floats(1e-99, 1.6) | sized(0, 30) | between_nodes(math.pi, 9).map(abs)))
def test_sine(x):
    assert max(errors(Code.SIN, gmpy2.sin(x), (x, 0))) <= estimates.SINE_ERROR * abs(x)


angles = signed(sized(-200, 30) | st.floats(0, 7) | between_nodes(math.pi / 512, 2000).map(abs))


@pytest.mark.parametrize(("code", "function"), [(Code.SIN_PAIR, gmpy2.sin), (Code.COS_PAIR, gmpy2.cos)])
@settings(max_examples=1000)
@given(pairs(angles | st.integers(1, 99).map(lambda k: k * math.pi / 2)))
def test_sine_and_cosine_in_pairs(code, function, x):
    true = function(total(x))
    bound = estimates.ANGLE_PAIR_ERROR * abs(true) + estimates.PAIR_ROUNDING * abs(x[0])
    assert max(errors(code, true, x, x, k=2.0**30)) <= bound


@settings(max_examples=1000)
@given(pairs(signed(sized(-900, 900) | st.floats(0, 0.02) | angles.map(math.tan).map(abs))))
def test_arctan_in_pairs(x):
    true = gmpy2.atan(total(x))
    assert max(errors(Code.ARCTAN_PAIR, true, x)) <= estimates.ANGLE_PAIR_ERROR * abs(true)


def test_the_bound_on_angles_is_not_idle():
    """Between two nodes the error comes within a factor of 32 of it, so these tests would see a much smaller one."""
    worst = max(
        max(errors(Code.SIN_PAIR, gmpy2.sin(x), (x, 0), (x, 0), k=7)) / gmpy2.sin(x)
        for x in (np.arange(1, 500) + 0.499) * math.pi / 512
    )
    assert estimates.ANGLE_PAIR_ERROR / 32 < worst < estimates.ANGLE_PAIR_ERROR


SERIES = [(Code.EXPM1_NEAR, gmpy2.expm1), (Code.LOG1P_NEAR, gmpy2.log1p)]


def share_of_the_bound_near_zero(code, function, x):
    operands = x, x, (math.nan, math.nan)
    size = min(probe.run_fused(build, Code.SIZE_NEAR, *operands)[0] for build in BUILDS)
    assert abs(function(total(x))) <= size
    return max(errors(code, function(total(x)), *operands)) / size / estimates.NEAR_ZERO_ERROR


@pytest.mark.parametrize(("code", "function"), SERIES)
@given(pairs(signed(sized(-899, -8) | sized(-40, -8) | st.floats(2**-8, 0.999 * 2**-7))))
def test_series_near_zero(code, function, x):
    assert share_of_the_bound_near_zero(code, function, x) <= 1


@pytest.mark.parametrize(("code", "function"), SERIES)
def test_the_bound_near_zero_is_not_idle(code, function):
    highs = np.linspace(0.5, 0.999, 500) * 2**-7
    worst = max(share_of_the_bound_near_zero(code, function, (x, x * U / 2)) for x in [*highs, *-highs])
    assert 1 / 32 < worst < 1


@pytest.mark.parametrize("code", [Code.EXPM1_NEAR, Code.LOG1P_NEAR, Code.SIZE_NEAR])
@pytest.mark.parametrize(("x", "size"), [(2**-7, 2**-7), (-(2**-7), 2**-7), (1e-9, -1), (1e270, 1e270), (math.nan, 0)])
def test_no_series_is_taken_away_from_zero(code, x, size):
    expected = {Code.EXPM1_NEAR: 2, Code.LOG1P_NEAR: 3, Code.SIZE_NEAR: 4}[code]
    assert {probe.run_fused(build, code, (x, 0), (size, 0), (3, 0), k=1)[0] for build in BUILDS} == {expected}


@given(signed(sized(-5, 51)))
def test_less_turns(x):
    turns = gmpy2.rint_floor(x / (2 * gmpy2.const_pi()))
    true = x - 2 * gmpy2.const_pi() * turns
    assert max(errors(Code.LESS_TURNS, true, (x, 0), (float(turns), 0))) <= 8 * estimates.PAIR_ROUNDING


@settings(max_examples=1500)
@given(
    pairs(signed(sized(-5, 19)) | st.floats(-1500, 1500)),
    pairs(signed(sized(-900, 900) | sized(0, 1))) | st.just((0.0, 0.0)),
    st.sampled_from([None, -1075, -1074, -1023, -1022, -1021, 1023, 1024]),
)
def test_a_product_with_exp_is_rounded_in_any_range(x, factor, aim):
    """`aim` puts the result beside a power of two at an end of the doubles."""
    if aim is not None and factor[0]:
        x = float(aim * gmpy2.log(2) - gmpy2.log(abs(factor[0]))), 0
    true = total(factor) * gmpy2.exp(total(x))
    with gmpy2.ieee(64):
        expected = float(+true) if factor[0] else 0.0
    for build in BUILDS:
        k = 2 * estimates.EXP_PAIR_ERROR
        found = probe.run_fused(build, Code.EXP_NEAREST, x, x, factor, factor, k=k)[0]
        assert math.isnan(found) or repr(found) == repr(expected)


@pytest.mark.parametrize(("x", "expected"), [(-800.0, 0), (-1e6, 0), (800.0, math.inf), (700.0, float(gmpy2.exp(700)))])
def test_an_exp_far_out_of_range_is_not_left_open(x, expected):
    for build in BUILDS:
        assert probe.run_fused(build, Code.EXP_NEAREST, (x, 0), (x, 0), (1, 0), (1, 0), k=2.0**-68)[0] == expected


# For each instruction on pairs: its true value, and its size.
ARITHMETIC = {
    Code.ADD_PAIRS: lambda a, b, c: (a + b, abs(a) + abs(b)),
    Code.SUBTRACT_PAIRS: lambda a, b, c: (a - b, abs(a) + abs(b)),
    Code.MULTIPLY_PAIRS: lambda a, b, c: (a * b, abs(a * b)),
    Code.DIVIDE_PAIRS: lambda a, b, c: (a / b, abs(a / b)),
    Code.SQRT_PAIR: lambda a, b, c: (gmpy2.sqrt(a), gmpy2.sqrt(a)),
    Code.AFFINE: lambda a, b, c: (a + b * c, 2 * (abs(a) + abs(b * c))),
    Code.CUBE: lambda a, b, c: (a**3, 2 * a**3),
}


@pytest.mark.parametrize("code", ARITHMETIC, ids=lambda code: code.name)
@settings(max_examples=200)
@given(pairs(sized(-290, 290) | sized(0, 1)), *[pairs(signed(sized(-290, 290) | sized(0, 1)))] * 2)
def test_arithmetic_in_pairs(code, a, b, c):
    true, size = ARITHMETIC[code](*map(total, (a, b, c)))
    assert max(errors(code, true, a, b, c, k=math.inf)) <= estimates.PAIR_ROUNDING * size


@pytest.mark.parametrize("x", [601.0, -601.0, math.nan, math.inf])
def test_exp_past_its_limit_is_open(x):
    for build, code in itertools.product(BUILDS, [Code.EXP, Code.EXPM1, Code.EXP_PAIR]):
        assert math.isnan(probe.run_fused(build, code, (x, 0), (x, 0), k=600)[0])


@pytest.mark.parametrize(
    ("code", "width", "down"),
    [
        (Code.NEAREST, 64, False),
        (Code.DOWN, 64, True),
        *((Code.NARROW_DOWN if down else Code.NARROW_NEAREST, width, down) for width in (32, 16) for down in (0, 1)),
    ],
)
@settings(max_examples=300)
@given(st.integers(-(2**12), 2**12).filter(bool), st.integers(-30, 6), st.integers(-80, -50), st.integers(-3, 3))
def test_a_rounding_is_that_of_the_whole_range(code, width, down, digits, power, error_power, miss):
    """Short numbers lie on boundaries, and `miss` moves them off by a few errors."""
    high = math.ldexp(digits, power)
    k = 2.0**error_power if width == 64 else 2.0 ** (error_power + 32)
    x = (high, high * (k * miss + U * (digits % 2))) if width == 64 else (high + high * k * miss, 0)
    context = gmpy2.ieee(width)
    context.round = gmpy2.RoundDown if down else gmpy2.RoundToNearest
    with context:
        ends = {
            float(gmpy2.mpfr(gmpy2.mpq(F(x[0]) + F(x[1]) + F(high) * F(k) * side))) for side in (F(-9, 10), F(9, 10))
        }
    for build in BUILDS:
        result = probe.run_fused(build, code, x, d=(high, 0), k=k, half=width == 16)[0]
        assert math.isnan(result) or {result} == ends


def assert_tier_changes_nothing(row, count):
    for dtype in [np.int64] if row.integer else [np.float64, np.float32, np.float16]:
        first, second = exactrand.default_rng(9), exactrand.default_rng(9)
        values = row.draw(first, count, dtype=dtype)
        with fused_tier_off():
            assert same(row.draw(second, count, dtype=dtype), values)
        assert state_of(first) == state_of(second)


@pytest.mark.filterwarnings("ignore:a result is beyond int64")
@pytest.mark.parametrize("row", SCALAR_ROWS + [row for row in ZOOMED + WIDE if row.count > 2000], ids=str)
def test_the_tier_changes_no_value(row):
    assert_tier_changes_nothing(row, 3000 if row.options else 30_000)


@pytest.mark.slow
@pytest.mark.parametrize("row", SCALAR_ROWS, ids=str)
def test_the_tier_changes_no_value_in_a_long_run(row):
    assert_tier_changes_nothing(row, 10**7)


@pytest.mark.parametrize("row", [row for row in SCALAR_ROWS if row.args and not row.integer], ids=str)
def test_beside_a_rounding_boundary(row):
    """A uniform's last digits are in its first word, and another variate's in its second."""
    in_second, in_first = (beside_boundaries(row.draw, place, range(30)) for place in (1, 0))
    tapes = [*itertools.islice(in_second, 48), *itertools.islice(in_first, 24)]
    assert tapes
    assert disagreements(row.draw, tapes) == 0


@pytest.mark.parametrize(("bound", "is_sound"), [(estimates.EXP_PAIR_ERROR, True), (2.0**-90, False)])
def test_a_planted_bound_that_is_too_small_is_caught(monkeypatch, bound, is_sound):
    monkeypatch.setattr(estimates, "EXP_PAIR_ERROR", bound)
    law = formula(real("mean"))(lambda draw, mean: np.exp(mean + draw.normal()))

    def draw(rng):
        return sample(law, rng.bit_generator, (0.5,), None, None, None)

    assert (disagreements(draw, beside_boundaries(draw, 1, range(40))) == 0) == is_sound
