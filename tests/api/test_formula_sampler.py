"""FormulaSampler, as a user meets it."""

import copy
import math
import pickle
from fractions import Fraction as F

import gmpy2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import exactrand
from exactrand import FormulaSampler, default_rng
from support.modes import fallbacks_of, filters_off, fused_tier_off, same, state_of
from support.tapes import Tape, awkward, seeded

inf = math.inf


def above(draw, edge):
    z = draw.normal()
    draw.require(z > edge)
    return z


def gamma_at_a_normal(draw):
    z = draw.normal()
    draw.require(z > 0)
    draw.require((g := draw.gamma(z)) < 50)
    return g


def by_regime(draw, a):
    if a < 0:
        raise ValueError(f"a must not be negative, and {a:.2f} is")
    if a < 1:
        return draw.poisson(draw.exponential(a)) / 2
    return above(draw, a - 2) if a < 3 else draw.gamma(a / 3)


def mixed_gamma(x):
    z = np.linspace(0, 9, 901)
    return np.trapezoid(special.gammainc(np.maximum(z, 1e-300), np.asarray(x)[..., None]) * stats.halfnorm.pdf(z), z)


# For each: the formula, its parameters, and its law in scipy.
LAWS = {
    "a payoff": (
        lambda draw, s, m, v, strike: s * np.exp(m + v * draw.normal()) - strike,
        {"s": 100, "m": 0.1, "v": 0.3, "strike": 95},
        stats.lognorm(0.3, -95, 100 * math.exp(0.1)),
    ),
    "cauchy": (lambda draw: np.tan(draw.pi * (draw.uniform() - 0.5)), {}, stats.cauchy()),
    "box-muller": (
        lambda draw: np.sqrt(2 * draw.exponential()) * np.cos(2 * draw.pi * draw.uniform()),
        {},
        stats.norm(),
    ),
    "anglit": (lambda draw: np.arcsin(np.sqrt(draw.uniform())) - draw.pi / 4, {}, stats.anglit()),
    "an angle": (lambda draw: np.arctan2(draw.normal(), draw.normal()), {}, stats.uniform(-np.pi, 2 * np.pi)),
    "wrapped": (
        lambda draw, m: (m + draw.uniform(0, 2 * draw.pi)) % (2 * draw.pi),
        {"m": 1e9},
        stats.uniform(0, 2 * np.pi),
    ),
    "johnson": (lambda draw, a, b: np.sinh((draw.normal() - a) / b), {"a": 1, "b": 2}, stats.johnsonsu(1, 2)),
    "burr": (lambda draw, c, d: (draw.uniform() ** (-1 / d) - 1) ** (-1 / c), {"c": 3, "d": 2}, stats.burr(3, 2)),
    "a shape that is no line": (lambda draw, c: draw.gamma(1 / c) ** (1 / c), {"c": 1.5}, stats.halfgennorm(1.5)),
    "half a shape": (lambda draw, a: draw.gamma(a / 2, 2), {"a": F(7, 3)}, stats.chi2(7 / 3)),
    "five gammas": (lambda draw, a: sum(draw.gamma(a + k) for k in range(5)), {"a": 0.25}, stats.gamma(11.25)),
    "a share": (
        lambda draw, a: (g := draw.gamma(a)) / (g + draw.gamma(1) + draw.gamma(a)),
        {"a": 0.1},
        stats.beta(0.1, 1.1),
    ),
    "a count in a shape": (lambda draw, n: draw.gamma(1 + draw.poisson(n / 2), 2), {"n": 3}, stats.ncx2(2, 3)),
    "a gamma in a rate": (lambda draw, n: draw.poisson(draw.gamma(n, 3)), {"n": 2.5}, stats.nbinom(2.5, 0.25)),
    "a large rate": (lambda draw, n: draw.poisson(draw.gamma(n, 9)), {"n": 500}, stats.nbinom(500, 0.1)),
    "a beta in a chance": (
        lambda draw, n: draw.binomial(n, (g := draw.gamma(2)) / (g + draw.gamma(3))),
        {"n": 900},
        stats.betabinom(900, 2, 3),
    ),
    "thinned": (lambda draw, p: draw.binomial(draw.poisson(8), p), {"p": F(1, 3)}, stats.poisson(8 / 3)),
    "a sum of truths": (lambda draw: sum(draw.uniform() < 0.3 for _ in range(32)), {}, stats.binom(32, 0.3)),
    "a tail": (above, {"edge": 2}, stats.truncnorm(2, inf)),
    "a condition before a shape": (gamma_at_a_normal, {}, mixed_gamma),
    "sixteen parameters": (
        eval(f"lambda draw, {', '.join('abcdefghijklmnop')}: {' + '.join('abcdefghijklmnop')} + draw.normal()"),
        dict(zip("abcdefghijklmnop", range(16), strict=True)),
        stats.norm(120),
    ),
    "a deep formula": (lambda draw: np.polyval([1] * 300, draw.uniform() / 2), {}, lambda y: 2 - 2 / y),
}
SAMPLERS = {name: FormulaSampler(formula) for name, (formula, _, _) in LAWS.items()}
EACH = pytest.mark.parametrize("name", LAWS)


def draws(name, rng, size=None, **options):
    return SAMPLERS[name].sample(rng, size, **LAWS[name][1], **options)


def fit(name, count):
    values, law = draws(name, default_rng(1), count), LAWS[name][2]
    if values.dtype == np.int64:  # spread each count evenly over its step of the CDF
        places = law.cdf(values - 1) + np.random.default_rng(2).random(count) * law.pmf(values)
        return stats.kstest(places, "uniform").pvalue
    return stats.kstest(values, getattr(law, "cdf", law)).pvalue


@EACH
def test_the_law_is_right(name):
    assert fit(name, 3000 if name == "a condition before a shape" else 50_000) > 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in LAWS if name != "a condition before a shape"])
def test_the_law_is_right_in_a_long_run(name):
    """scipy's CDF of one of them is slow."""
    assert fit(name, 10**5 if name == "a beta in a chance" else 3 * 10**6) > 1e-4


@EACH
def test_the_exact_path_is_rare(name):
    assert fallbacks_of(lambda: draws(name, default_rng(1), 5000)) <= 1


@EACH
@pytest.mark.parametrize("words", [seeded, awkward])
def test_no_tier_changes_a_value_or_a_word(name, words):
    def outcome():
        rng = exactrand.Generator(tape := Tape(then=words(1)))
        return [draws(name, rng, 8, dtype=dtype).tobytes() for dtype in (None, np.float32)], tape.used

    filtered = outcome()
    for mode in fused_tier_off, filters_off:
        with mode():
            assert outcome() == filtered


@EACH
def test_one_call_is_many_calls_and_arrays(name):
    bulk, scalar, arrays = (default_rng(3) for _ in range(3))
    values = draws(name, bulk, 300)
    assert [draws(name, scalar) for _ in range(300)] == values.tolist()
    assert same(SAMPLERS[name].sample(arrays, 300, **{key: [x] * 300 for key, x in LAWS[name][1].items()}), values)
    assert state_of(bulk) == state_of(scalar) == state_of(arrays)


@EACH
def test_a_pickle_gives_the_same_values(name):
    for twin in pickle.loads(pickle.dumps(SAMPLERS[name])), copy.deepcopy(SAMPLERS[name]):
        assert same(twin.sample(default_rng(1), 20, **LAWS[name][1]), draws(name, default_rng(1), 20))


def test_arrays_that_mix_regimes():
    sampler, a = FormulaSampler(by_regime), np.random.default_rng(1).choice([0, 0.5, 1, 2.5, 3, 7, np.nan], 700)
    together, apart = default_rng(1), default_rng(1)
    assert same(sampler.sample(together, a=a), [sampler.sample(apart, a=x) for x in a])
    assert state_of(together) == state_of(apart)


def test_shapes_dtypes_and_out():
    sampler, rng = FormulaSampler(lambda draw, m, s: draw.normal(m, s)), default_rng(1)
    assert type(sampler.sample(rng, m=1, s=2)) is float
    assert sampler.sample(rng, m=np.zeros((3, 1)), s=[1, 2]).shape == (3, 2)
    assert sampler.sample(rng, 0, m=1, s=2).shape == sampler.sample(rng, m=[], s=2).shape == (0,)
    assert sampler.sample(rng, m=1, s=2, dtype=np.float16, out=(out := np.zeros(4, np.float16))) is out
    assert out.all()
    for source in np.random.default_rng, default_rng:
        assert same(sampler.sample(source(1), 9, m=3, s=2.5), default_rng(1).normal(3, 2.5, 9))


def test_a_count_is_an_integer():
    sampler, rng = FormulaSampler(lambda draw, lam: 2 * draw.poisson(lam) + 1), default_rng(1)
    assert type(sampler.sample(rng, lam=3)) is int
    assert sampler.sample(rng, 2, lam=3, dtype=np.float32).dtype == np.float32
    large = sampler.sample(rng, 400, lam=1e40, dtype=object)
    assert stats.kstest([(k // 2 - int(1e40)) / 1e20 for k in large], "norm").pvalue > 1e-3
    assert 150 < sum(k // 2 % 2 for k in large) < 250
    with pytest.warns(RuntimeWarning, match="beyond int64"):
        assert sampler.sample(rng, lam=1e40) == 2**63 - 1


def test_paired_runs_stay_paired():
    sampler, formula_of = SAMPLERS["a payoff"], LAWS["a payoff"][1]
    rngs = default_rng(1), default_rng(1)
    first, second = (sampler.sample(rng, 5000, **formula_of | {"v": v}) for rng, v in zip(rngs, (0, 1e-6), strict=True))
    assert np.allclose(first, second, atol=1e-3)
    assert state_of(rngs[0]) == state_of(rngs[1])


@pytest.mark.parametrize(
    ("formula", "parameters", "expected"),
    [
        (lambda draw: (z := draw.normal()) - z, {}, 0.0),
        (lambda draw: np.maximum(z := abs(draw.normal()), 0) - z, {}, 0.0),
        (lambda draw: (u := draw.uniform()) - np.minimum(u, 2), {}, 0.0),
        (lambda draw: draw.normal() == 0, {}, 0),
        (lambda draw: (draw.uniform() >= 0) + (draw.uniform() < 2), {}, 1),
        (lambda draw, a, b: 1 if a + b > 1 else 0, {"a": 1, "b": 1e-17}, 1),
        (lambda draw, a, k=3: a * k, {"a": 0.1}, float(F(0.1) * 3)),
        (lambda draw: np.sqrt(draw.exact(2)) * 10**16 % 1, {}, 0.48801688724209696),
        (lambda draw: np.sin(draw.pi + draw.exact(1e-300)), {}, -1e-300),
        (lambda draw, u: u ** draw.binomial(34, 1), {"u": 1.5}, float(F(3, 2) ** 34)),
        (lambda draw, p: (-2) ** p + 0**p + 0 ** (p - 3), {"p": 3}, -7.0),
        (lambda draw, a: draw.gamma(a), {"a": 0}, 0.0),
        (lambda draw, a: (g := draw.gamma(a)) / (g + draw.gamma(a) + draw.gamma(2)), {"a": 0}, 0.0),
        (lambda draw, a: (e := np.exp(draw.normal(a))) / (e + np.exp(draw.normal(a)) + 1), {"a": -inf}, 0.0),
        (lambda draw, a: np.sqrt(draw.normal() * a ** draw.uniform()), {"a": 0}, 0.0),
        (lambda draw, s: np.rint(draw.normal(2.5, s)) + np.round(np.minimum(draw.uniform(), -1.5)), {"s": 0}, 0),
        (lambda draw: np.floor((-3) ** np.maximum(draw.uniform(), 3)), {}, -27),
        (lambda draw, a: np.maximum(z := np.log(draw.poisson(0)), a) == z, {"a": -inf}, 1),
        (lambda draw: np.logaddexp(np.log(draw.poisson(0)), np.log(draw.poisson(0))), {}, -inf),
        (lambda draw, a: a * draw.exponential() - a, {"a": inf}, math.nan),
        (lambda draw: -np.exp(-np.exp(20 + draw.uniform())), {}, -0.0),
        (lambda draw: np.round(draw.exact(2.5)) + round(draw.exact(3.5)) + draw.binomial(7, 1) // 2, {}, 9),
        (lambda draw: special.gamma(draw.binomial(5, 1) + 0.5) > 52, {}, 1),
    ],
)
def test_values_that_are_certain(formula, parameters, expected):
    for mode in fused_tier_off, filters_off:
        with mode():
            assert repr(FormulaSampler(formula).sample(default_rng(1), **parameters)) == repr(expected)
    assert same(FormulaSampler(formula).sample(default_rng(1), 20, **parameters), [expected] * 20)


def butterfly(x):
    return np.maximum(x - 90, 0) - 2 * np.maximum(x - 100, 0) + np.maximum(x - 110, 0)


@pytest.mark.parametrize(
    ("first", "then"),
    [
        *(
            (lambda draw: 100 * np.exp(draw.normal(0, 0.2)), then)
            for then in [
                butterfly,
                lambda x: x - np.minimum(x, 90) - np.clip(x - 90, 0, 20),
                lambda x: x + np.maximum(100 - x, 0) - 100,
                lambda x: 1 - np.minimum(x, 100) / x,
                lambda x: np.log(np.maximum(x, 99)) - np.log(99 + 0 * x),
            ]
        ),
        *(
            (lambda draw: draw.binomial(10, 0.5), then)
            for then in [
                lambda k: np.log(k + 0.5) - np.log(10 - k + 0.5),
                lambda k: np.sqrt(k) - np.sqrt(5 + 0 * k),
                lambda k: np.floor(np.log2(k + 2)) + (np.log10(k + 5) >= 1),
                lambda k: np.cos(np.radians(30 * k)),
                lambda k: k / 10 - (10 - k) / 10,
            ]
        ),
    ],
)
def test_terms_that_cancel_in_real_models(first, then):
    """Each sample is drawn from its own seed, as one that cancels may read more words."""
    plain, whole = FormulaSampler(first), FormulaSampler(lambda draw: then(first(draw)))
    inputs, values = (np.array([x.sample(default_rng(seed)) for seed in range(60)]) for x in (plain, whole))
    assert values == pytest.approx(then(inputs), abs=1e-12)
    assert not values[abs(values) < 1e-12].any()


def test_lists_of_draws_and_the_methods_of_an_array():
    def in_lists(z):
        path = np.exp(np.cumsum(z))
        return np.mean(path) + np.linalg.norm(z) + np.dot([1, 2, 3], z) + z[0].clip(0) + (z[1] > 0).astype(float)

    found = FormulaSampler(lambda draw: in_lists([draw.normal() for _ in range(3)])).sample(default_rng(1))
    assert found == pytest.approx(in_lists(default_rng(1).normal(0, 1, 3)), rel=1e-13)
    assert FormulaSampler(lambda draw, a: np.round(np.clip(a, None, 9), 2)).sample(default_rng(1), a=1.2389) == 1.24


def test_a_shape_from_a_parameter_past_the_doubles():
    sampler, outcomes = FormulaSampler(lambda draw, a: (draw.gamma(a * 2.0**-1022), draw.uniform())[1]), []
    for mode in fused_tier_off, filters_off:
        with mode():
            outcomes.append(sampler.sample(default_rng(1), 300, a=2**1040))
    assert same(*outcomes)


def test_six_flags():
    sampler = FormulaSampler(lambda draw, a: sum(2**k for k in range(6) if a // 2**k % 2 == 1))
    assert sampler.sample(default_rng(1), a=np.arange(64)).tolist() == list(range(64))


@pytest.mark.parametrize("size", [None, 20])
def test_a_rare_condition_runs_compiled(size):
    edge, sampler = stats.norm.isf(1e-4), FormulaSampler(above)
    for given_edge in edge, [edge]:
        assert fallbacks_of(lambda e=given_edge: sampler.sample(default_rng(1), size, edge=e)) <= 2
    assert np.all(sampler.sample(default_rng(1), size, edge=edge) > edge)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (lambda draw: np.log(draw.normal()), r"no value.*log\(-[\d.]+\) is undefined"),
        (lambda draw: np.arcsin(draw.normal()), r"arcsin\(-?[\d.]+\) is undefined"),
        (lambda draw: np.where(draw.uniform() < 2, 1 / draw.poisson(), np.log(-draw.pi)), r"divide\(1, 0\)"),
        (lambda draw: draw.gamma(draw.normal()), "gamma's shape must be at least 0"),
        (lambda draw: draw.poisson(draw.normal()), "poisson's lam must be at least 0"),
        (lambda draw: draw.binomial(3, draw.normal()), r"p must be in \[0, 1\]"),
        (lambda draw: draw.binomial(draw.uniform(), 0.5), "n must be a whole number"),
        (lambda draw: np.sin(z := draw.normal()) ** 2 + np.cos(z) ** 2 - 1, "result.*can never be settled"),
        (lambda draw: above(draw, 9), "almost never met"),
        (lambda draw: above(draw, 9 + draw.poisson(0)) + draw.poisson(), "almost never met"),
    ],
)
def test_each_fault_has_its_own_error(formula, text):
    with pytest.raises(ValueError, match=text):
        FormulaSampler(formula).sample(default_rng(1), 50)


@pytest.mark.parametrize(
    ("formula", "parameters", "error", "text"),
    [
        (by_regime, {"a": [1, -2]}, ValueError, r"negative, and a is, got a=-2.0 at index \[1\]"),
        (lambda draw, a: np.sqrt(a) * draw.normal(), {"a": -1}, ValueError, "root of a negative number, got a=-1"),
        (lambda draw, a: draw.normal() / a, {"a": [1, 0]}, ValueError, "division by zero, got a=0"),
        (lambda draw, a: draw.normal(0, a), {"a": -1}, ValueError, "scale must be at least 0, got a=-1"),
        (lambda draw, a: draw.uniform(a, 1), {"a": 2}, ValueError, "high must not be below"),
        (lambda draw, n: draw.binomial(n, 0.5), {"n": 2.5}, ValueError, "whole number.*n=2.5"),
        (lambda draw, a: draw.require(a > 0) or 1, {"a": 0}, ValueError, "does not hold.*a=0"),
        (lambda draw, a: draw.poisson(a), {"a": np.nan}, ValueError, "a must be a number"),
        (above, {}, TypeError, r"parameters are \['edge'\]"),
        (above, {"edge": 1, "egde": 1}, TypeError, "egde"),
        (above, {"edge": "x"}, ValueError, "edge"),
        (above, {"edge": 1, "dtype": int}, TypeError, "dtype"),
        (above, {"edge": 1, "bits": 100_001}, ValueError, "bits.*100001"),
        (above, {"edge": 1, "bits": 9, "dtype": float}, TypeError, "dtype"),
    ],
)
def test_bad_input_is_refused_before_a_word_is_drawn(formula, parameters, error, text):
    for sampler in FormulaSampler(formula), pickle.loads(pickle.dumps(FormulaSampler(formula))):
        with pytest.raises(error, match=text):
            sampler.sample(exactrand.Generator(tape := Tape(then=seeded(1))), **parameters)
        assert tape.used == 0


def counting_down(draw, a):
    while a > 1:
        a = a - 1
    return a


@pytest.mark.parametrize(
    ("formula", "error", "text"),
    [
        (lambda draw: sum(draw.normal() for _ in range(33)), ValueError, "32 draws"),
        (eval(f"lambda draw, {', '.join('abcdefghijklmnopq')}: a"), ValueError, "16 parameters, got 17"),
        (lambda draw, a: sum(1 for k in range(7) if a // 2**k % 2), ValueError, "64 paths"),
        (counting_down, ValueError, "cannot loop"),
        (lambda draw: np.polyval(range(1, 1000), draw.uniform()), ValueError, "2000 operations"),
        (lambda draw: 1 if draw.normal() > 0 else 0, TypeError, "np.where"),
        (lambda draw, n: sum(range(n)), TypeError, "length of a loop"),
        (lambda draw, k: k in {1, 2}, TypeError, "cannot be looked up"),
        (lambda draw, x: np.mean(x), TypeError, "cannot sum over one"),
        (lambda draw: draw.normal(size=3), TypeError, "draw.normal.*'size'.*in a loop"),
        (lambda draw: math.exp(draw.normal()), TypeError, "np.exp"),
        (lambda draw: special.j0(draw.normal()), TypeError, "calls j0"),
        (lambda draw: draw.beta(1, 2), AttributeError, "no beta.*gamma"),
        (lambda draw: draw.normal(np.zeros(3)), TypeError, "takes no array"),
        (lambda draw: (draw.normal(), draw.normal()), TypeError, "one number"),
        (lambda draw: draw.require(draw.normal()), TypeError, "takes a condition"),
        (lambda draw: draw.poisson() & 1, TypeError, "only conditions"),
        (lambda draw: draw.gamma(-1), ValueError, "shape must be at least 0"),
        (lambda draw, size: 1, TypeError, "'size'"),
        (lambda: 1, TypeError, "`draw` as its first"),
        (3, TypeError, "callable"),
    ],
)
def test_a_bad_formula_is_refused_when_it_is_built(formula, error, text):
    with pytest.raises(error, match=text):
        FormulaSampler(formula)


def test_a_pickle_of_a_later_version_is_refused():
    make, arguments, record = SAMPLERS["cauchy"].__reduce__()
    with pytest.raises(ValueError, match=r"version 2.*upgrade"):
        make(*arguments).__setstate__(record | {"version": 2})


@pytest.mark.parametrize("bits", [1, 2, 53, 1000, 100_000])
def test_bits_rounds_the_ideal_value(bits):
    """A uniform's digits are the words, so MPFR can work out the same real."""
    tape = Tape(then=seeded(bits))
    found = FormulaSampler(lambda draw, a: np.tan(draw.uniform()) * a).sample(
        exactrand.Generator(tape), a=-3, bits=bits
    )
    words = seeded(bits)
    digits = sum(next(words) << 64 * place for place in reversed(range(tape.used)))
    with gmpy2.context(precision=64 * tape.used + 99):
        true = -3 * gmpy2.tan(gmpy2.div_2exp(gmpy2.mpfr(2 * digits + 1), 64 * tape.used + 1))
    assert gmpy2.mpq(found) == gmpy2.mpfr(true, bits) if bits > 1 else abs(found.man_exp[0]) == 1
    assert found.direction == (1 if gmpy2.mpq(found) > true else -1)
    assert tape.used <= bits // 64 + 4


@given(st.integers(-(2**20), 2**20), st.integers(2, 12))
def test_bits_breaks_a_tie_to_even(n, bits):
    found = ITSELF.sample(default_rng(1), a=F(n, 64), bits=bits)
    assert gmpy2.mpq(found) == gmpy2.mpfr(gmpy2.mpq(n, 64), bits)
    assert found.direction == (found > F(n, 64)) - (found < F(n, 64))


ITSELF = FormulaSampler(lambda draw, a: a)


def test_bits_with_arrays_and_a_rare_condition():
    rng, sampler = default_rng(1), FormulaSampler(above)
    assert fallbacks_of(lambda: sampler.sample(rng, 3, edge=3.5, bits=200)) <= 4
    values = sampler.sample(rng, (2, 2), edge=[0, 3], bits=200)
    assert {type(x) for x in values.flat} == {exactrand.Rounded}
    assert (values > [0, 3]).all()
    assert float(sampler.sample(default_rng(5), edge=1, bits=200)) == sampler.sample(default_rng(5), edge=1)


@pytest.mark.parametrize("a", [inf, 1e300])
def test_bits_refuses_a_result_that_it_cannot_hold(a):
    with pytest.raises(OverflowError, match="with bits"):
        FormulaSampler(lambda draw, a: np.exp(a + draw.normal())).sample(default_rng(1), a=a, bits=10)


def two_counts(draw, a, least):
    first = draw.poisson(draw.gamma(2) * a)
    draw.require(first >= least)
    return first + draw.binomial(first, draw.uniform()) + draw.gamma(1 + draw.exponential())


@pytest.mark.parametrize("least", [0, 1, 9])
@pytest.mark.parametrize("a", [3, 70, 1e4, np.geomspace(3, 1e4, 700)], ids=["narrow", "both", "wide", "array"])
def test_runs_of_staged_attempts_are_those_made_alone(a, least):
    sampler, together, alone = exactrand.FormulaSampler(two_counts), exactrand.default_rng(1), exactrand.default_rng(1)
    values = sampler.sample(together, 700, a=a, least=least)
    assert same(values, [sampler.sample(alone, a=x, least=least) for x in np.broadcast_to(a, 700)])
    assert state_of(together) == state_of(alone)
