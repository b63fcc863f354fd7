"""Expansions, held to mpmath far out in the tails of generated formulas."""

import itertools
import random
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._language.calculus.asymptotics import Asymptotics
from exactrand._language.calculus.expansions import BITS, Arithmetic, Expansion
from support.counts import real
from support.curves import curve_of, number_of

mp = mpmath
DATA = np.linspace(-2, 3, 70)

# Each has numpy's form and mpmath's, if they differ.
UNARY = [
    *((getattr(np, name), getattr(mp, name)) for name in ("exp", "expm1", "log", "log1p", "sqrt", "sin", "floor")),
    (np.arctan, mp.atan),
    (np.tanh, mp.tanh),
    (lambda x: np.exp(-x), lambda x: mp.exp(-x)),
    (lambda x: np.sum(np.log1p((x - DATA) ** 2)), lambda x: mp.fsum(mp.log1p((x - d) ** 2) for d in DATA.tolist())),
    (lambda x: np.sum(DATA / (1 + x * x)), lambda x: mp.fsum(DATA.tolist()) / (1 + x * x)),
    *((f, f) for f in (abs, lambda x: x * x, lambda x: 1 / x, lambda x: abs(x) ** 0.75, lambda x: 1 - x)),
]
BINARY = [
    *((f, f) for f in (lambda x, y: x + y, lambda x, y: x - y, lambda x, y: x * y, lambda x, y: x / y) * 2),
    (np.maximum, max),
    (lambda x, y: np.where(x > y, x, 2 * y), lambda x, y: x if x > y else 2 * y),
]


def generated(seed):
    chance = random.Random(seed)
    plan = [chance.choice(chance.choice([UNARY, BINARY])) for _ in range(chance.randint(2, 6))]
    others = [chance.randrange(count) for count in range(3, 3 + len(plan))]

    def formula(x, side):
        values = [1.5, -0.25, x]
        for step, other in zip(plan, others, strict=True):
            if side and not (isinstance(values[-1], mp.mpf) and abs(values[-1]) < mp.ldexp(1, 2000)):
                raise OverflowError
            values.append(step[side](values[-1]) if step in UNARY else step[side](values[-1], values[other]))
        return values[-1]

    return formula, chance.choice([(0, 1), (0, 1), (0, -1), (0, -1), (1, -1), (F(3, 2), -1)]), chance.choice([-1, 1])


def ends_at(series, t):
    bases = t, mp.log(t), mp.log(mp.log(t))
    terms = [(mp.fprod(x ** real(F(p)) for x, p in zip(bases, order, strict=True)), c) for order, c in series.items()]
    return [mp.fsum(size * number_of(c[end]) for size, c in terms) for end in (0, 1)]


def check_generated(seed):
    """Returns how many points had bounds that say something."""
    formula, (anchor, direction), side = generated(seed)
    curve, arithmetic = curve_of(lambda x: formula(x, 0)), Arithmetic(F(64))
    x = arithmetic.sum({(direction, 0, 0): interval.of(side, BITS), (0, 0, 0): interval.of(anchor, BITS)})
    expansion, found = Asymptotics(arithmetic, Expansion(x, {}), curve.fixed).of(curve.root, {})
    told = 0
    for t in map(mp.mpf, [64, 100.5, 1000.25, 3**30]):
        try:
            true = formula(real(F(anchor)) + side * t**direction, 1)
            if not isinstance(true, mp.mpf) or not mp.isfinite(true):
                continue
        except (ZeroDivisionError, OverflowError, TypeError):
            continue
        assert found.domain != Domain.OUTSIDE, seed
        exponents = ends_at(expansion.exponent, t)
        if all(abs(x) < 1e30 for x in exponents):
            corners = [a * mp.exp(b) for a, b in itertools.product(ends_at(expansion.factor, t), exponents)]
            slack = abs(true) * 1e-100 + mp.mpf(10) ** -600
            assert not (true + slack < min(corners) or true - slack > max(corners)), seed
            told += max(corners) - min(corners) <= abs(true)
    return told


def test_generated_formulas_keep_inside_their_expansions():
    with mp.workprec(4000):
        assert sum(map(check_generated, range(400))) > 600


@pytest.mark.slow
@pytest.mark.parametrize("first", range(1000, 9000, 2000))
def test_generated_formulas_in_a_long_run(first):
    with mp.workprec(4000):
        assert sum(map(check_generated, range(first, first + 2000))) > 3000
