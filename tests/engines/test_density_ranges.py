"""Both interval arithmetics of a density hold every value, which mpmath gives, and are tight."""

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
from exactrand._engines.density.curve import Curve, trace
from exactrand._engines.density.ranges import Ranges
from support.counts import real

mp = mpmath
ANGULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS = {
    **{name: (getattr(np, name), getattr(mp, name)) for name in (*ANGULAR, "exp", "expm1", "sqrt", "sign", "fabs")},
    **{name: (getattr(np, name), getattr(mp, name)) for name in ("log", "log1p", "log10")},
    **{f"arc{name}": (getattr(np, f"arc{name}"), getattr(mp, f"a{name}")) for name in ANGULAR},
    **{name: (getattr(special, name), getattr(mp, name)) for name in ("erf", "erfc", "gamma")},
    "ndtr": (special.ndtr, mp.ncdf),
    "gammaln": (special.gammaln, lambda x: mp.loggamma(x).real),
    "expit": (special.expit, lambda x: 1 / (1 + mp.exp(-x))),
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


def far_number(factor, exponent):
    return mp.ldexp(factor, int(exponent)) if math.isfinite(exponent) else None


def arb_number(x):
    return mp.ldexp(*map(int, x.man_exp())) if x.is_finite() else mp.inf if x > 0 else -mp.inf


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=120)
@given(points, st.sampled_from([0, 0, 1, 20, 45, 52, 55]), st.sampled_from([0, F(1, 3), 1]))
def test_a_range_holds_every_value(name, start, shift, share):
    ours, theirs = FUNCTIONS[name]
    curve, first = Curve(trace(ours)), index_under(F(start))
    low, high = value_at(first), value_at(first + 2**shift)
    exact = curve.range_over(low, high, F(1))
    *far_ends, far_domain = Ranges(curve.root).at(first, first + 2**shift)
    with mp.workprec(2600):
        value = true_value(theirs, real(low + (high - low) * share))
        if value is None:
            return
        assert Domain.OUTSIDE not in (exact.domain, far_domain)
        slack = abs(value) * mp.ldexp(1, -1400)
        for least, most in [far_number(*end) for end in far_ends], map(arb_number, exact[:2]):
            assert least is None or least <= value + slack
            assert most is None or most >= value - slack


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_range_is_tight_on_one_gap(name):
    curve, x = Curve(trace(FUNCTIONS[name][0])), F(1.3 if name == "arccosh" else 0.7)
    least, most = (
        math.ldexp(factor, int(power)) for factor, power in Ranges(curve.root).at(index_under(x), index_under(x))[:2]
    )
    assert most - least < 1e-10
    assert most == pytest.approx(FUNCTIONS[name][0](np.float64(x)), rel=1e-9)
    assert curve.range_over(x, x, F(1)).high - curve.range_over(x, x, F(1)).low < 1e-60


@pytest.mark.parametrize("x", [2.0, 2.5, 6.0, 27.0, 1e4])
def test_erfc_keeps_its_digits_in_the_tail(x):
    least, most = (
        far_number(*end) for end in Ranges(Curve(trace(special.erfc)).root).at(index_under(F(x)), index_under(F(x)))[:2]
    )
    assert 0 < most / least - 1 < 1e-11 * x * x


@pytest.mark.parametrize("power", [1062, 1063, 1064])
def test_exp_at_the_end_of_the_far_numbers(power):
    curve, x = Curve(trace(lambda x: np.log(2 * np.exp(x * 2**power)) / 2**power)), index_under(F(1.1))
    least, most = (far_number(*end) for end in Ranges(curve.root).at(x, x)[:2])
    assert least <= 1.1 <= most
