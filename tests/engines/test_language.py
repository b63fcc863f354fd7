"""The language, and the formula engine as a whole: generated formulas, the algebra of each law, and its constants."""

import contextlib
import itertools
import math
import random
from fractions import Fraction as F

import gmpy2
import mpmath
import numpy as np
import pytest
from scipy import stats

import exactrand
from exactrand._api.laws import LAWS
from exactrand._arithmetic.exact import interval
from exactrand._distributions import copulas
from exactrand._distributions.tracing import formula
from exactrand._engines.counts import topping_up
from exactrand._engines.density import ranges
from exactrand._engines.formula.balls import steps
from exactrand._engines.formula.fused import planner
from exactrand._fill.driver import sample
from exactrand._language.graph import OPERATIONS, in_order
from exactrand._language.paths import Refusal
from exactrand._language.ranges import ranges_of
from support.counts import real
from support.modes import filters_off, fused_tier_off
from support.tapes import Tape, seeded

mp = mpmath
SPECIAL = {"log_gamma", "log_i0e", "log_k0e", "log_k1e", "bessel_ratio", "interp"}
OF_THE_CALCULUS = {"hull", "jump", "log_rising", "interp_slope"}  # which no formula has


@pytest.mark.parametrize(
    ("kernels", "missing"),
    [
        (planner.KERNELS, SPECIAL | OF_THE_CALCULUS),
        (steps.KERNELS, SPECIAL | OF_THE_CALCULUS),
        (ranges.KERNELS, set()),
    ],
    ids=["fused", "balls", "density"],
)
def test_which_primitives_a_filter_leaves_to_the_next_tier(kernels, missing):
    primitives = {name for name, x in OPERATIONS.items() if x.enclosure and x.operands and not x.finite_form}
    assert primitives - set(kernels) == missing


def rounded_constants(law):
    """Those in a law's formulas that are long binary fractions, as np.pi and 1 / 3 are. Its guards may have any."""
    found = set()
    for regime, leaf in enumerate(law.traced().leaves):
        program = None if isinstance(leaf, Refusal) else getattr(law.sampler(regime), "program", None)
        roots = [*program.results, *(x for s in program.stages for x in s.draws + s.conditions)] if program else []
        values = [node.value for node in in_order([root.written for root in roots]) if isinstance(node.value, F)]
        found |= {x for x in values if x.denominator.bit_count() == 1 and x.numerator.bit_length() > 16}
    return found


def test_no_built_in_law_has_a_rounded_constant():
    laws = [*LAWS.values(), copulas.clayton, copulas.frank]
    assert not set().union(*map(rounded_constants, laws + [law.for_objects for law in laws if law.for_objects]))


@pytest.mark.parametrize("constant", [np.pi, 1 / 3, np.sqrt(2), 0.1])
def test_a_planted_rounded_constant_is_caught(constant):
    assert rounded_constants(formula()(lambda draw: constant * draw.normal())) == {F(constant)}


# The algebra of each law that is a function of one or two variates.


def value_of(name, parameters, variates, result=0):
    """Of the law's own formula in the regime of these parameters, at 60 digits, where its draws have those values."""
    law = LAWS[name] if name in LAWS else getattr(copulas, name)
    seen = []
    with filters_off(), pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactrand._engines.formula.definition.sample", lambda program, *_: seen.append(program) or [0])
        sample(law, np.random.PCG64(1), parameters, None, None, None)
    root = seen[0].results[result].lowered
    nodes = in_order([root], through_draws=False)
    given = {x: interval.of(variates[x.leaf.place], 400) for x in nodes if x.operation == "draw"}
    return mp.ldexp(*map(int, ranges_of(nodes, 400, parameters, given)[root].low.man_exp()))


def frank_given(u, v, theta):
    rise_u, rise_v = mp.expm1(-theta * u), mp.expm1(-theta * v)
    return (rise_u + 1) * rise_v / (mp.expm1(-theta) + rise_u * rise_v)


def clayton_given(u, v, theta):
    return u ** (-theta - 1) * (u**-theta + v**-theta - 1) ** (-1 / theta - 1)


def triangular_cdf(x, a, c, b):
    return (x - a) ** 2 / ((b - a) * (c - a)) if x < c else 1 - (b - x) ** 2 / ((b - a) * (b - c))


def falling(e):
    return mp.exp(-e)


def rising(e):
    return -mp.expm1(-e)


# The law's CDF at the result, from its definition, must be this uniform function of the variate.
INVERSIONS = {
    "exponential": ((2.5,), lambda x, s: -mp.expm1(-x / s), rising),
    "normal": ((3, 2.5), lambda x, m, s: mp.ncdf(x, m, s), mp.ncdf),
    "logistic": ((3, 2.5), lambda x, m, s: 1 / (1 + mp.exp((m - x) / s)), lambda u: u),
    "gumbel": ((3, 2.5), lambda x, m, s: mp.exp(-mp.exp((m - x) / s)), falling),
    "lognormal": ((3, 2.5), lambda x, m, s: mp.ncdf(mp.log(x), m, s), mp.ncdf),
    "pareto": ((2.5,), lambda x, a: 1 - (1 + x) ** -a, rising),
    "power": ((2.5,), lambda x, a: x**a, falling),
    "rayleigh": ((2.5,), lambda x, s: -mp.expm1(-x * x / (2 * s * s)), rising),
    "weibull": ((2.5,), lambda x, a: -mp.expm1(-(x**a)), rising),
    "triangular": ((-1, 0.5, 4), triangular_cdf, lambda u: u),
}
POINTS = [F(1, 10**20), F(1, 7), F(5, 7), 1 - F(1, 10**20)]


@pytest.fixture
def sixty_digits():
    with mp.workdps(90):
        yield mp.mpf(10) ** -60


@pytest.mark.parametrize("name", INVERSIONS)
def test_an_inversion_inverts_its_cdf(name, sixty_digits):
    parameters, cdf, uniform = INVERSIONS[name]
    for point in POINTS:
        x = value_of(name, parameters, [point])
        assert abs(cdf(x, *map(mp.mpf, parameters)) - uniform(real(point))) < sixty_digits


@pytest.mark.parametrize("theta", [-0.4, -1e-3, 1e-3, 0.7, 9])
def test_a_copula_inverts_its_conditional_cdf(theta, sixty_digits):
    for point in itertools.product(POINTS[1:3], repeat=2):
        for name, given, uniform in ("clayton", clayton_given, falling), ("frank", frank_given, lambda w: w):
            u, v = (value_of(name, (theta,), point, result) for result in (0, 1))
            w = uniform(real(point[1]))
            assert abs(given(u, v, mp.mpf(theta)) - (1 - w if name == "frank" and theta < 0 else w)) < sixty_digits


@pytest.mark.parametrize("u", POINTS[::3])
def test_both_roots_of_wald_have_its_chi_square(u, sixty_digits):
    x = value_of("wald", (3, 2), [F(5, 7), u])
    assert (x < 3) == (u < 0.5)
    assert abs(2 * (x - 3) ** 2 / (9 * x) - real(F(25, 49))) < sixty_digits


@pytest.mark.parametrize("shapes", [(2.5, 4), (0.25, 4), (0.25, 0.5)])
def test_the_laws_of_gammas_are_those_functions_of_them(shapes, sixty_digits):
    """The products are regrouped, and must still be these."""
    points, gammas = [F(k, 7) for k in (3, 2, 1, 5)], []
    left = iter(map(real, points))
    for a in shapes:
        d = a + (a < 1) - mp.mpf(1) / 3
        gammas.append(d * (1 + next(left) / mp.sqrt(9 * d)) ** 3 * (mp.exp(-next(left) / a) if a < 1 else 1))
    (a, b), (x, y) = shapes, gammas
    assert abs(value_of("gamma", (a, 3), points) - 3 * x) < sixty_digits
    assert abs(value_of("beta", shapes, points) - x / (x + y)) < sixty_digits
    assert abs(value_of("f", (2 * a, 2 * b), points) - (x / a) / (y / b)) < sixty_digits
    assert abs(value_of("standard_t", (2 * a,), [1, *points]) - 1 / mp.sqrt(x / a)) < sixty_digits


# Generated formulas, against MPFR on the words that they read.

UNARY = {
    **{name: getattr(gmpy2, name) for name in ("exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "tan", "square")},
    **{name: getattr(gmpy2, name) for name in ("sinh", "cosh", "tanh", "cbrt", "log2", "exp2")},
    **{f"arc{name}": getattr(gmpy2, f"a{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "absolute": abs,
    "negative": lambda x: -x,
    "floor": gmpy2.rint_floor,
}
BINARY = {
    "add": lambda x, y: x + y,
    "subtract": lambda x, y: x - y,
    "multiply": lambda x, y: x * y,
    "divide": lambda x, y: x / y if y else gmpy2.nan(),
    "power": lambda x, y: x**y if x > 0 else gmpy2.nan(),
    "maximum": max,
    "minimum": min,
    "hypot": gmpy2.hypot,
    "arctan2": gmpy2.atan2,
    "greater": lambda x, y: gmpy2.mpfr(int(x > y)),
}
ARITHMETIC = ["add", "subtract", "multiply", "divide", "exp"] * 5


def generated(seed):
    """Steps on two uniforms, two parameters, a constant and pi, each of which uses the last."""
    chance = random.Random(seed)
    names = chance.choices([*UNARY, *BINARY, *ARITHMETIC], k=chance.randint(2, 7))
    plan = []
    for count, name in enumerate(names, 6):
        operands = [count - 1 if count > 6 else 0, chance.randrange(count - 1)][: 1 + (name in BINARY)]
        plan.append((name, chance.sample(operands, len(operands))))
    size = chance.choice([1, 1, 1, 30, 1e-9, 1e-200, 1e200])
    return (
        plan,
        chance.uniform(-2, 2),
        chance.choice([size * chance.uniform(-1, 3), 1.0, F(1, 3)]),
        chance.randint(1, 4) / 2,
    )


def run_plan(plan, values, functions):
    for name, operands in plan:
        values.append(functions(name)(*(values[i] for i in operands)))
    return values


def true_value(plan, inputs, words):
    """None where a step is undefined, or near the end of MPFR's range."""
    uniforms = [(gmpy2.mpfr(high << 64 | low) + 0.5) / 2**128 for high, low in (words[:2], words[2:])]
    values = run_plan(plan, [*uniforms, *map(gmpy2.mpfr, inputs), gmpy2.const_pi()], guarded)
    return values[-1] if all(map(gmpy2.is_finite, values)) else None


def guarded(name):
    def function(*operands):
        if not all(gmpy2.is_finite(x) and (x == 0 or abs(gmpy2.get_exp(x)) < 1000) for x in operands):
            return gmpy2.nan()
        value = (UNARY | BINARY)[name](*operands)
        return gmpy2.nan() if value == 0 and name in ("exp", "exp2", "power") else value + 0  # no -0

    return function


def check_generated(seed):
    """Returns the samples that were compared."""
    plan, a, b, constant = generated(seed)
    sampler = exactrand.FormulaSampler(
        lambda draw, a, b: run_plan(
            plan, [draw.uniform(), draw.uniform(), a, b, draw.exact(constant), draw.pi], lambda name: getattr(np, name)
        )[-1]
    )
    compared, source = 0, seeded(seed)
    for dtype in [np.float64] * 5 + [np.float32]:
        words = [next(source) for _ in range(4)]
        with gmpy2.context(precision=4000):
            true = true_value(plan, [a, gmpy2.mpq(b), constant], words)
        if true is None:
            continue
        outcomes = set()
        for mode in contextlib.nullcontext, fused_tier_off, filters_off:
            tape = Tape(words, then=seeded(0))
            try:
                with mode():
                    outcomes.add((sampler.sample(exactrand.Generator(tape), a=a, b=b, dtype=dtype).hex(), tape.used))
            except ValueError as error:
                assert "never be settled" in str(error) or tape.used > 4, (seed, plan)
                outcomes.add(("unsettled", 0))
        ((found, used),) = outcomes
        if used == 4:
            with gmpy2.ieee(8 * np.dtype(dtype).itemsize):
                assert float.fromhex(found) == float(+true) or abs(true) < 2.0**-3000, (seed, plan)
            compared += 1
    return compared


def test_generated_formulas_are_rounded_once_in_every_tier():
    assert sum(map(check_generated, [*range(400), 1940, 10234, 11269])) > 1200


@pytest.mark.slow
@pytest.mark.parametrize("first", range(1000, 21_000, 1000))
def test_generated_formulas_in_a_long_run(first):
    assert sum(map(check_generated, range(first, first + 1000))) > 3000


# Counts with ideal parameters


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda draw: draw.poisson(draw.pi), stats.poisson(math.pi)),
        (lambda draw: draw.poisson(9 * draw.pi), stats.poisson(9 * math.pi)),
        (lambda draw: draw.binomial(9, 1 / draw.pi), stats.binom(9, 1 / math.pi)),
        (lambda draw: draw.binomial(9, 3 / draw.pi), stats.binom(9, 3 / math.pi)),
    ],
)
def test_a_top_up_is_right_where_it_is_large(draw, law, monkeypatch):
    """With floats of two bits in place of doubles, most of a count comes from its top-ups."""

    def coarse_neighbours(x, most, stream):
        near = float(x.enclose(64).low)
        step = 2.0 ** (math.frexp(near)[1] - 2)
        return near // step * step, min((near // step + 1) * step, most)

    monkeypatch.setattr(topping_up, "_neighbours", coarse_neighbours)
    with filters_off():
        values = exactrand.FormulaSampler(draw).sample(exactrand.default_rng(1), 1500)
    places = law.cdf(values - 1) + np.random.default_rng(2).random(len(values)) * law.pmf(values)
    assert stats.kstest(places, "uniform").pvalue > 1e-3


@pytest.mark.parametrize("draw", [lambda draw: draw.poisson(1e14), lambda draw: draw.binomial(10**15, 0.25)])
def test_the_filter_gives_up_where_a_top_up_may_not_be_zero(draw):
    sampler, outcomes = exactrand.FormulaSampler(draw), []
    for mode in contextlib.nullcontext, filters_off:
        with mode():
            outcomes.append(sampler.sample(exactrand.default_rng(1), 150).tolist())
    assert outcomes[0] == outcomes[1]
