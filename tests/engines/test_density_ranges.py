"""Both interval arithmetics of a density hold every value and every slope, which mpmath gives, and are tight."""

import math
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from exactrand._arithmetic.exact.arb import Domain
from exactrand._engines.density.boxes import index_under, value_at
from exactrand._engines.density.curve import LOG, LOG_SLOPE
from exactrand._engines.density.ranges import Ranges
from exactrand._language.calculus.asymptotics import ROUGH_FORMS
from exactrand._language.graph import Node
from exactrand._language.lowering import lowering
from support.counts import real
from support.curves import curve_of, number_of

mp = mpmath
ANGULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")


def bessel_k(order, x):
    """mpmath's own is slow at many digits. Where it is used here, fewer will do."""
    with mp.workprec(120):
        return mp.besselk(order, x) if x > 0 else mp.nan


FUNCTIONS = {
    **{name: (getattr(np, name), getattr(mp, name)) for name in (*ANGULAR, "exp", "expm1", "sqrt", "sign", "fabs")},
    **{name: (getattr(np, name), getattr(mp, name)) for name in ("log", "log1p", "log10")},
    **{f"arc{name}": (getattr(np, f"arc{name}"), getattr(mp, f"a{name}")) for name in ANGULAR},
    **{name: (getattr(special, name), getattr(mp, name)) for name in ("erf", "erfc", "gamma")},
    "ndtr": (special.ndtr, mp.ncdf),
    "gammaln": (special.gammaln, lambda x: mp.loggamma(x).real),
    "expit": (special.expit, lambda x: 1 / (1 + mp.exp(-x))),
    "log_ndtr": (special.log_ndtr, lambda x: mp.log(mp.ncdf(x)) if x < 0 else mp.log1p(-mp.ncdf(-x))),
    "log_expit": (special.log_expit, lambda x: -mp.log1p(mp.exp(-x))),
    "i0": (np.i0, lambda x: mp.besseli(0, x)),
    "i1": (special.i1, lambda x: mp.besseli(1, x)),
    "i0e": (special.i0e, lambda x: mp.besseli(0, x) * mp.exp(-abs(x))),
    "i1e": (special.i1e, lambda x: mp.besseli(1, x) * mp.exp(-abs(x))),
    "k0": (special.k0, lambda x: bessel_k(0, x)),
    "k1e": (special.k1e, lambda x: bessel_k(1, x) * mp.exp(x)),
    "betaln": (
        lambda x: special.betaln(abs(x), 2.5),
        lambda x: mp.loggamma(abs(x)) + mp.loggamma(2.5) - mp.loggamma(abs(x) + 2.5),
    ),
    "poch": (
        lambda x: special.poch(abs(x) + 1, -0.75),
        lambda x: mp.exp(mp.loggamma(abs(x) + 0.25) - mp.loggamma(abs(x) + 1)),
    ),
    "rgamma": (special.rgamma, mp.rgamma),
    "a share": (lambda x: np.log(x * x / (x * x + 3)), lambda x: -mp.log1p(3 / (x * x))),
    "1 + cosh": (lambda x: 1 + np.cosh(x), lambda x: 1 + mp.cosh(x)),
    "arms that meet": (
        lambda x: np.exp(np.where(x < 1, x - 1, (1 - x) / 3)),
        lambda x: mp.exp(min(x - 1, (1 - x) / 3)),
    ),
    "xlog1py": (lambda x: special.xlog1py(3, x), lambda x: 3 * mp.log1p(x)),
    "1 - tanh": (lambda x: (1 - np.tanh(x)) * (1 - np.tanh(x) ** 2), lambda x: mp.exp(-x) * mp.sech(x) ** 3),
    "1 - expit": (lambda x: 1 - np.exp(x) / (1 + np.exp(x)), lambda x: 1 / (1 + mp.exp(x))),
    "sum of exps": (
        lambda x: (3 * np.exp(x) + np.exp(-x / 2)) ** -1.5,
        lambda x: (3 * mp.exp(x) + mp.exp(-x / 2)) ** -1.5,
    ),
    "through a pole": (lambda x: 2 + np.arctan(1 / (x - 1)), lambda x: 2 + mp.atan(1 / (x - 1))),
    "exp2": (np.exp2, lambda x: 2**x),
    "log2": (np.log2, lambda x: mp.log(x, 2)),
    "cbrt": (np.cbrt, lambda x: mp.sign(x) * mp.cbrt(abs(x))),
    "sinc": (np.sinc, mp.sincpi),
    "hypot": (lambda x: np.hypot(x, 3), lambda x: mp.hypot(x, 3)),
    "logaddexp": (lambda x: np.logaddexp(x, 2), lambda x: mp.log(mp.exp(x) + mp.exp(2))),
    "clip": (lambda x: np.clip(x, -1, 2), lambda x: min(max(x, -1), 2)),
    "floor": (np.floor, mp.floor),
    "ceil": (np.ceil, mp.ceil),
    "trunc": (np.trunc, lambda x: mp.sign(x) * mp.floor(abs(x))),
    "rint": (np.rint, mp.nint),
    "fraction": (lambda x: x % 1, mp.frac),
    "remainder": (lambda x: x % -0.75 + x // 3, lambda x: x + 0.75 * mp.floor(x / -0.75) + mp.floor(x / 3)),
    "arctan2": (lambda x: np.arctan2(x, x - 2), lambda x: mp.atan2(x, x - 2)),
    "logit": (special.logit, lambda x: mp.log(x / (1 - x))),
    "x**x": (lambda x: abs(x) ** x,) * 2,
    "choices that cancel": (
        lambda x: (np.clip(x, -1, 2) - x) + (x - abs(x)) + (np.minimum(-x, 3) + x) * (np.where(x > 1, -x, 2) - x),
        lambda x: (min(max(x, -1), 2) - x) + (x - abs(x)) + (min(-x, 3) + x) * ((-x if x > 1 else 2) - x),
    ),
    "truths": (lambda x: (x < 2) + (x > 0.5) + 2 * ((x > 0) ^ (x > 1)), lambda x: 1 + 2 * (0 < x <= 1)),
    "powers": (lambda x: x**5 - 0.1 * x**-2 + 7,) * 2,
    "half power": (lambda x: x**-2.5,) * 2,
    "any power": (lambda x: x**0.3 * 3**x,) * 2,
    "1 - exp": (lambda x: 1 - np.exp(x), lambda x: -mp.expm1(x)),
    "cos - 1": (lambda x: np.cos(x) - 1, lambda x: -2 * mp.sin(x / 2) ** 2),
    "log(1 + x)": (lambda x: np.log(1 + x), mp.log1p),
    "log of huge": (lambda x: np.log(3 * np.exp(x)) * np.sqrt(np.exp(x)), lambda x: (mp.log(3) + x) * mp.exp(x / 2)),
    "where": (
        lambda x: np.where((x > 0) & ~np.greater_equal(x, 3) | (x < -5), np.sqrt(abs(x)), np.log(x + 6)),
        lambda x: mp.sqrt(abs(x)) if 0 < x < 3 or x < -5 else mp.log(x + 6),
    ),
}

CURVES = {name: curve_of(ours) for name, (ours, _) in FUNCTIONS.items()}

sizes = st.one_of(
    st.floats(0, 8),
    st.floats(0, 1000),
    st.builds(math.ldexp, st.floats(0.5, 1), st.integers(-70, 70) | st.integers(-1074, 1000)),
    st.integers(0, 40).map(lambda k: k * math.pi / 2),
    st.sampled_from([0.25, 1.0, 2.0, 1.46163, 16.0]),
)
points = st.builds(math.copysign, sizes, st.sampled_from([-1, 1]))


def true_value(function, x):
    """None where it is undefined, or past what mpmath can do."""
    try:
        value = function(x)
    except (ValueError, ZeroDivisionError, OverflowError):
        return None
    return value if isinstance(value, (int, mp.mpf)) and mp.isfinite(value) else None


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=100)
@given(points, st.sampled_from([0, 0, 1, 20, 45, 52, 55]), st.sampled_from([0, F(1, 3), 1]))
def test_a_range_holds_every_value(name, start, shift, share):
    theirs = FUNCTIONS[name][1]
    curve, first = CURVES[name], index_under(F(start))
    low, high = value_at(first), value_at(first + 2**shift)
    with mp.workprec(2600):
        value = true_value(theirs, real(low + (high - low) * share))
        if value is None:
            return
        slack = abs(value) * mp.ldexp(1, -100 if name[0] == "k" else -1400)
        for found in curve.range_over(low, high), curve.ranges.between(low, high):
            assert found.domain != Domain.OUTSIDE
            assert number_of(found.low) <= value + slack and number_of(found.high) >= value - slack


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=60)
@given(st.floats(-6, 6) | st.floats(-50, 50), st.sampled_from([2**-30, 2**-8, 0.25, 3]))
def test_the_range_of_a_slope_holds_each_chord(name, start, width):
    """Of the logarithm of the function's size, which is what the boxes and the envelopes use."""
    ranges, (low, high) = CURVES[name].ranges, (F(start), F(start) + F(width))
    with mp.workprec(1300):
        first, last = (true_value(FUNCTIONS[name][1], real(x)) for x in (low + F(width) / 8, high - F(width) / 8))
        if first and last and ranges.between(low, high).domain == Domain.INSIDE:
            log, slope = ranges.between(low, high, LOG), ranges.between(low, high, LOG_SLOPE)
            assert number_of(log.low) - 1e-25 <= mp.log(abs(first)) <= number_of(log.high) + 1e-25
            chord = mp.log(abs(mp.mpf(last) / first)) / (width * 0.75)
            assert number_of(slope.low) - 1e-20 <= chord <= number_of(slope.high) + 1e-20


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_range_is_tight_at_one_point(name):
    curve, x = CURVES[name], F(1.3 if name == "arccosh" else 0.7)
    rough, exact = curve.ranges.between(x, x), curve.range_over(x, x)
    assert rough.high - rough.low < 1e-10
    assert float(rough.high) == pytest.approx(FUNCTIONS[name][0](np.float64(x)), rel=1e-9)
    assert exact.high - exact.low < 1e-60


@pytest.mark.parametrize("name", ["erfc", "i0e", "i1e", "k0", "k1e"])
@pytest.mark.parametrize("x", [1e-30, 2.0, 2.5, 6.0, 8.99, 9.0, 27.0, 31.99, 32.0, 1e4])
def test_special_functions_keep_their_digits(name, x):
    found = CURVES[name].ranges.between(F(x), F(x))
    with mp.workprec(200):
        assert number_of(found.low) <= FUNCTIONS[name][1](mp.mpf(x)) <= number_of(found.high)
        assert number_of(found.high) / number_of(found.low) - 1 < (1e-4 if name[0] == "k" else 1e-11 * (1 + x * x))


@pytest.mark.parametrize("power", [1062, 1063, 1064])
def test_exp_at_the_end_of_the_far_numbers(power):
    found = curve_of(lambda x: np.log(2 * np.exp(x * 2**power)) / 2**power).ranges.between(F(1.1), F(1.1))
    assert found.low <= 1.1 <= found.high


@given(*[st.floats(-1e6, 1e6, allow_subnormal=False)] * 2)
def test_far_numbers_round_a_sum_and_a_product_to_the_doubles_beside_it(a, b):
    """The huge factor keeps spans out of it."""
    for function in (lambda x, y: x + y), (lambda x, y: x * y):
        huge = Node("constant", leaf=2**600)
        root = function(Node("x") * huge, Node("constant", leaf=F(b) * 2**600))
        found, true = Ranges([root]).between(F(a), F(a)), function(F(a) * 2**600, F(b) * 2**600)
        with mp.workprec(4000):
            assert number_of(found.low) <= real(true) <= number_of(found.high)
            assert number_of(found.high) - number_of(found.low) <= abs(real(true)) * mp.ldexp(1, -52)


ROUGH = {
    "floor": mp.floor,
    "erfc": mp.erfc,
    "log_gamma": mp.loggamma,
    "digamma": mp.digamma,
    "log_rising": lambda u: mp.loggamma(u + 2.5) - mp.loggamma(u),
    "log_i0e": lambda u: mp.log(mp.besseli(0, u)) - u,
    "log_k0e": lambda u: mp.log(bessel_k(0, u)) + u,
    "log_k1e": lambda u: mp.log(bessel_k(1, u)) + u,
    "bessel_ratio": lambda u: mp.besseli(1, u) / mp.besseli(0, u),
}


@pytest.mark.parametrize("name", ROUGH_FORMS)
def test_each_rough_form_holds_its_function(name):
    operands = [Node("x"), Node("constant", leaf=F(5, 2))][: 1 + (name == "log_rising")]
    ranges = Ranges([lowering()(ROUGH_FORMS[name](*operands))])
    with mp.workprec(300):
        for u in [1e-200, 1e-20, *np.geomspace(1e-4, 1e4, 81).tolist(), 1e12]:
            found = ranges.between(F(u), F(u))
            assert number_of(found.low) <= ROUGH[name](mp.mpf(u)) <= number_of(found.high)
