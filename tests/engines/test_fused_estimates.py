"""The planner's bounds: in generated formulas, each operation's estimate is held to MPFR.

The inputs are as far from their true values as their bounds allow, which is far more than any rounding.
"""

import math
import operator
import random
from dataclasses import replace
from functools import partial

import gmpy2
import pytest

from exactrand._engines.formula.fused.estimates import GROWTH, Arithmetic, Estimate, U, UnfitError
from exactrand._engines.formula.fused.instructions import Space
from exactrand._engines.formula.fused.listing import Listing, Row
from exactrand._engines.formula.fused.planner import KERNELS
from exactrand._engines.simd import probe
from support.modes import BUILDS

# The true value of each method of `Arithmetic`, and the number of its operands.
OPERATIONS = {
    "add": (operator.add, 2),
    "multiply": (operator.mul, 2),
    "divide": (operator.truediv, 2),
    "maximum": (max, 2),
    "affine": (lambda a, b, c: a + b * c, 3),
    "negative": (operator.neg, 1),
    "tight": (operator.pos, 1),
    "square": (gmpy2.square, 1),
    "cube": (lambda x: abs(x) ** 3, 1),
    "absolute": (abs, 1),
    "subtract": (operator.sub, 2),
    "floor": (gmpy2.rint_floor, 1),
    "arctan": (gmpy2.atan, 1),
    **{name: (getattr(gmpy2, name), 1) for name in ("sqrt", "exp", "expm1", "log", "log1p", "sin", "cos")},
}


class Machine:
    """It runs each instruction as it is emitted, on the real loops."""

    def __init__(self):
        self.listing, self.values = Listing(), {}
        self.emit, self.listing.emit = self.listing.emit, self.emit_and_run

    def value(self, row):
        constants = {place: value for value, place in self.listing.constants.items()}
        return self.values[row] if row in self.values else constants[row]

    def emit_and_run(self, code, *operands, k=0, results=1):
        rows = self.emit(code, *operands, k=k, results=results)
        pairs = [tuple(map(self.value, (x, x) if isinstance(x, Row) else x)) for x in operands]
        self.values.update(zip(rows, probe.run_fused(BUILDS[-1], code, *pairs, k=k), strict=False))
        return rows

    def given(self, value, error, side, paired, space=Space.DRAWS, most=3):
        high, low, least = Row(space), Row(space), min(-4, math.frexp(value)[1] - 1)
        self.values.update({high: value, low: value * U * side / 2 * paired})
        sign = 1 if value > 0 else -1
        estimate = Estimate(high, low if paired else None, high, error, least, most, sign, True, paired)
        return estimate, self.total(estimate) + gmpy2.mpfr(value) * error * side

    def total(self, x):
        return gmpy2.mpfr(self.value(x.high)) + (self.value(x.low) if x.low else 0)


def faults_in(kind, seeds):
    """The operations that break their bound, and those that were checked, over formulas of a few steps each."""
    faults, checked = set(), set()
    for seed in seeds:
        chance, machine = random.Random(seed), Machine()
        arithmetic, paired = kind(machine.listing, 100, spreads=seed % 3 == 0), chance.random() < 0.5
        first = chance.uniform(0.1, 4)
        inputs = first, -first * (1 - 2 ** -chance.uniform(1, 9)), chance.uniform(-1, 1.5) or 1
        error = 2.0 ** (chance.choice([-60, -60, -80, -94]) if paired else -44)
        given = partial(machine.given, error=error, paired=paired, space=Space.SETUP if seed % 4 == 0 else Space.DRAWS)
        known = [given(math.copysign(max(abs(x), 0.1), x), side=chance.choice([-1, 1])) for x in inputs]
        small = chance.choice([-1, 1]) * 2 ** -chance.uniform(5, chance.choice([9, 60]))
        known.append(given(small, side=chance.choice([-1, 1])))
        known.append(given(-(2 ** chance.uniform(3, 11)), side=chance.choice([-1, 1]), most=11))
        for _ in range(6):
            name = chance.choice([*OPERATIONS, "add", "add"])
            function, count = OPERATIONS[name]
            estimates, trues = zip(*chance.choices(known, k=count), strict=True)
            true = function(*trues)
            if not gmpy2.is_finite(true):
                continue
            try:
                result = getattr(arithmetic, name)(*estimates)
            except UnfitError:
                continue
            found, size = machine.total(result), abs(machine.value(result.size))
            if math.isnan(found + size):  # the lane is open
                continue
            checked.add(name)
            in_range = size == 0 or 2.0**result.least <= size * GROWTH <= 2.0**result.most * GROWTH**2
            low = abs(machine.value(result.low)) if result.low else 0
            traits_hold = in_range and true * result.sign >= 0 and low <= result.lows * U * size * GROWTH
            if abs(found - true) > result.error * size or abs(found) > size * GROWTH or not traits_hold:
                faults.add(name)
                break
            known.append((result, true))
    return faults, checked


@pytest.fixture(autouse=True)
def high_precision():
    with gmpy2.context(precision=300):
        yield


def test_every_kernel_is_generated():
    """`less_turns` needs the turns that fit its angle, so test_fused.py has it. `erfc` is made of the others."""
    assert KERNELS - set(OPERATIONS) == {"branch", "erfc", "less_turns"}


def test_each_estimate_is_within_its_bound():
    assert faults_in(Arithmetic, range(6000)) == (set(), set(OPERATIONS))


@pytest.mark.slow
@pytest.mark.parametrize("first", range(6000, 100_000, 10_000))
def test_each_estimate_is_within_its_bound_in_a_long_run(first):
    assert faults_in(Arithmetic, range(first, first + 10_000)) == (set(), set(OPERATIONS))


@pytest.mark.parametrize("name", ["expm1", "log1p"])
@pytest.mark.parametrize("value", [1e-3, -1e-9, 1e-100])
def test_near_zero_a_bound_is_fine_enough_to_round_a_double(name, value):
    machine = Machine()
    result = getattr(Arithmetic(machine.listing, 100), name)(machine.given(value, 2.0**-94, 1, True)[0])
    assert result.error * machine.value(result.size) < 2.0**-66 * abs(value)


@pytest.mark.parametrize("paired", [False, True])
def test_an_exp_of_the_parameters_may_have_a_size_past_its_limit(paired):
    machine = Machine()
    arithmetic, error = Arithmetic(machine.listing, 100), 2.0 ** (-62 if paired else -44)
    (a, true_a), (b, true_b) = (machine.given(x, error, 1, paired, Space.SETUP, 12) for x in (3000.0, -2970.0))
    result = arithmetic.exp(arithmetic.add(a, b))
    assert abs(machine.total(result) - gmpy2.exp(true_a + true_b)) <= result.error * machine.value(result.size)


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("value", [-79.0, -81.0, -1e200])
def test_expm1_takes_any_negative_number(paired, value):
    machine = Machine()
    x, true = machine.given(value, 0, 0, paired, most=700)
    result = Arithmetic(machine.listing, 100).expm1(x)
    assert abs(machine.total(result) - gmpy2.expm1(true)) <= result.error * abs(machine.value(result.size))


class WithoutCancellation(Arithmetic):
    def tight(self, x, cancels=None):
        return replace(super().tight(x, cancels), error=x.error * GROWTH)


class WithoutSpreads(Arithmetic):
    def _spread(self, x, spread):
        return x


class WithoutSmallSizes(Arithmetic):
    def _near_zero(self, code, x, far):
        return replace(super()._near_zero(code, x, far), least=far.least)


def without_the_operands_error(name):
    def operation(self, x):
        return getattr(Arithmetic, name)(self, replace(self.tight(x), error=0))

    return type("Faulty", (Arithmetic,), {name: operation})


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("tight", WithoutCancellation),
        ("divide", WithoutSpreads),
        ("log1p", WithoutSmallSizes),
        *((name, without_the_operands_error(name)) for name in ("sqrt", "log", "exp", "expm1", "sin", "cos", "arctan")),
    ],
)
def test_a_planted_fault_is_caught(name, kind):
    assert name in faults_in(kind, range(4000))[0]
