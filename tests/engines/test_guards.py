"""A guard is decided exactly: rough numbers hold their true values, and each tier gives what Fractions give."""

import contextlib
import math
import operator
from fractions import Fraction as F

import gmpy2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactrand
from exactrand._engines.guards import definition
from exactrand._engines.guards.filter import KERNELS, use_guard_tiers
from exactrand._engines.simd import probe
from support.modes import BUILDS

TRUTH = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "maximum": max,
    "branch": lambda a, b: b if a > 0 else 7,
    "negative": lambda a, b: -a,
    "absolute": lambda a, b: abs(a),
    "floor": lambda a, b: gmpy2.rint_floor(a),
    "sqrt": lambda a, b: gmpy2.sqrt(a),
}

doubles = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.builds(math.ldexp, st.floats(-1, 1), st.integers(-1074, 1023)),
    st.integers(-9, 9).map(float),
    st.floats(-9, 9),
)
shares = st.sampled_from([0, 0, 2.0**-700, 2.0**-60, 2.0**-21, 0.4, 2])
roughs = st.builds(lambda x, share: (x, min(abs(x) * share, 1e308)), doubles, shares)
sides = st.sampled_from([-1, 0, 1])


def test_every_kernel_is_tested():
    """Only the sign of an excess counts, so the tests of whole guards have that."""
    assert set(KERNELS) - set(TRUTH) == {"constant", "parameter", "integer", "excess"}


@pytest.mark.parametrize("name", TRUTH)
@settings(max_examples=500)
@given(roughs, roughs, sides, sides)
def test_a_rough_number_holds_every_result(name, a, b, side_a, side_b):
    with gmpy2.context(precision=6000):
        true = TRUTH[name](gmpy2.mpfr(a[0]) + side_a * a[1], gmpy2.mpfr(b[0]) + side_b * b[1])
        for build in BUILDS:
            value, error = probe.run_rough(build, KERNELS[name], a, b, (7, 0))
            assert not error < math.inf or abs(true - value) <= error


@contextlib.contextmanager
def tiers_off():
    use_guard_tiers(False)
    try:
        yield
    finally:
        use_guard_tiers(True)


GUARDS = [
    lambda a, b: a + b > 1,
    lambda a, b: a * b <= 1,
    lambda a, b: a == b,
    lambda a, b: a - b != 1,
    lambda a, b: a / (abs(b) + 3) >= a / 3,
    lambda a, b: (a // 1 > b) | (a * a < b),
    lambda a, b: a % 1 < b - 1,
    lambda a, b: a**3 - 3 * a * b > 2**60 + 1,
]
SAMPLERS = [exactrand.FormulaSampler(lambda draw, a, b, guard=guard: 1 if guard(a, b) else 0) for guard in GUARDS]
numbers = st.one_of(
    doubles,
    st.sampled_from([1.0, 1e-17, 0.5, 1 - 2**-53, 3.0, 1 / 3, F(1, 3), F(2, 3), 2**62 + 1, 2**62, 1 + F(1, 10**400)]),
)


@pytest.mark.parametrize("mode", [contextlib.nullcontext, tiers_off], ids=["filters", "exact"])
@pytest.mark.parametrize("which", range(len(GUARDS)))
@settings(max_examples=60)
@given(st.lists(st.tuples(numbers, numbers), min_size=1, max_size=5))
def test_a_guard_is_what_fractions_give(which, mode, pairs):
    expected = [int(GUARDS[which](F(a), F(b))) for a, b in pairs]
    rng, (a, b) = exactrand.default_rng(1), zip(*pairs, strict=True)
    with mode():
        assert [SAMPLERS[which].sample(rng, a=a, b=b) for a, b in pairs] == expected
        assert SAMPLERS[which].sample(rng, a=list(a), b=list(b)).tolist() == expected


@pytest.mark.parametrize(
    ("guard", "a", "b"),
    [
        (lambda a, b: a + b > 1, np.ones(999), 10.0 ** -np.linspace(1, 140, 999) * np.tile([1, -1, 0], 333)),
        (lambda a, b: a < b, 17 * 10**17 + np.arange(999) * 2, 17 * 10**17 + np.arange(999)[::-1] * 2 + 1),
        (lambda a, b: np.log(a) > b, np.linspace(0, 9, 999), np.ones(999)),
        (lambda a, b: a * b > 0, np.full(999, 1e-200), np.linspace(-1, 1, 999) * 1e-200),
    ],
)
def test_near_ties_and_extremes_stay_off_the_exact_path(guard, a, b, monkeypatch):
    sampler = exactrand.FormulaSampler(lambda draw, a, b: 1 if guard(a, b) else 0)
    with tiers_off():
        expected = sampler.sample(exactrand.default_rng(1), a=a, b=b)
    monkeypatch.delattr(definition, "is_positive")
    assert np.array_equal(sampler.sample(exactrand.default_rng(1), a=a, b=b), expected)
    assert 0 < expected.mean() < 1


@pytest.mark.parametrize(
    ("guard", "a", "text"),
    [
        (lambda a: np.log(a) > 0, [2, -2], r"no answer: log\(-2\) is undefined, got a=-2.0 at index \[1\]"),
        (lambda a: np.sqrt(a) * np.sqrt(3 * a) == np.sqrt(3 * a * a), 2, "can never be settled.*got a=2"),
    ],
)
def test_a_guard_with_no_answer_says_so(guard, a, text):
    with pytest.raises(ValueError, match=text):
        exactrand.FormulaSampler(lambda draw, a: 1 if guard(a) else 0).sample(exactrand.default_rng(1), a=a)
