"""Densities whose parameters come with each call: their laws, their envelopes in mpmath, and their tables."""

import contextlib
import itertools
import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import exactrand
from exactrand import DensitySampler, FormulaSampler, MassSampler
from exactrand._arithmetic.exact import interval
from exactrand._distributions.densities import graph_of
from exactrand._distributions.tracing import symbols_for
from exactrand._engines.concave import needs
from exactrand._engines.concave.envelope import SHARES, envelope_of
from exactrand._engines.concave.family import Family
from exactrand._engines.density.curve import UNSIGNED_X, X
from exactrand._language.graph import as_node
from exactrand._language.ranges import ranges_of
from exactrand._language.symbols import Symbol
from support.boundaries import beside_boundaries, disagreements
from support.counts import real
from support.curves import HALF_LINE, LINE, number_of
from support.fit import cdf_of, fits, has_share, is_uniform
from support.laws import exact_beta, pointwise, tiny_gamma
from support.modes import MODES, fallbacks_of, filters_off, fused_tier_off, same, state_of
from support.tapes import ONES, Tape, awkward

mp, inf = mpmath, math.inf
NUMPY = SimpleNamespace(**vars(np), gamma=special.gamma)

# Each has its formula in x, a and b, and its support.
FAMILIES = {
    "gamma": ("x ** (a - 1) * M.exp(-b * x)", HALF_LINE),
    "beta": ("x ** (a - 1) * (1 - x) ** (b - 1)", (0, 1)),
    "weibull": ("a / b * (x / b) ** (a - 1) * M.exp(-((x / b) ** a))", HALF_LINE),
    "laplace": ("M.exp(-abs(x - a) / b)", LINE),
    "logistic": ("M.exp(-(x - a) / b) / (1 + M.exp(-(x - a) / b)) ** 2", LINE),
    "gig": ("x ** (a - 1) * M.exp(-b * (x + 1 / x) / 2)", HALF_LINE),
    "cmp": ("a**x / M.gamma(x + 1) ** b", HALF_LINE),
    "discrete normal": ("M.exp(-(((x - a) / b) ** 2) / 2)", LINE),
}
WHOLE = {"cmp", "discrete normal"}


def function_of(name, library=NUMPY):
    return eval(f"lambda x, a, b: {FAMILIES[name][0]}", {"M": library})


SAMPLERS = {
    name: (MassSampler if name in WHOLE else DensitySampler)(function_of(name), FAMILIES[name][1]) for name in FAMILIES
}
STUDENT = DensitySampler(lambda x, df: (1 + x * x / df) ** (-(df + 1) / 2))


def between(law, low, high):
    return lambda points: (law.sf(low) - law.sf(np.array(points, float))) / (law.sf(low) - law.sf(high))


def summed(logs, first):
    sums = np.cumsum(np.exp(logs - logs.max()))
    return lambda points: sums[np.array(points) - first] / sums[-1]


COUNTS = np.arange(3000.0)
ROWS = [
    ("gamma", 1e-3, 1, None, tiny_gamma(1e-3)),
    ("gamma", 0.3, 2, (3, inf), between(stats.gamma(0.3, scale=0.5), 3, inf)),
    ("gamma", 1, 2, (0, 0.01), between(stats.expon(scale=0.5), 0, 0.01)),
    ("gamma", 2.5, 2, (300, 301), between(stats.gamma(2.5, scale=0.5), 300, 301)),
    ("gamma", 1e9, F(1, 3), None, cdf_of(stats.gamma(1e9), 0, 3)),
    ("beta", 1e-3, 2e-3, None, exact_beta(1e-3, 2e-3)),
    ("beta", 0.5, 3, (0.2, F(9, 10)), between(stats.beta(0.5, 3), 0.2, 0.9)),
    ("beta", 1e9, 0.5, None, cdf_of(stats.beta(1e9, 0.5))),
    ("beta", 1, 1, None, cdf_of(stats.uniform)),
    ("weibull", 1e-3, 2, None, pointwise(lambda x: -mp.expm1(-((x / 2) ** mp.mpf(1e-3))))),
    ("weibull", 1e9, 2, None, pointwise(lambda x: -mp.expm1(-((x / 2) ** 10**9)))),
    ("weibull", 0.5, 2, (1, 5), between(stats.weibull_min(0.5, scale=2), 1, 5)),
    ("laplace", 0.3, 2, (0, 10), between(stats.laplace(0.3, 2), 0, 10)),
    ("laplace", 20, 1, (0, 10), lambda points: np.expm1(np.array(points, float)) / np.expm1(10)),
    ("logistic", -5, 1e-3, None, cdf_of(stats.logistic, -5, 1e-3)),
    ("logistic", -5, 1, (10, inf), between(stats.logistic(-5), 10, inf)),
    ("gig", 0.3, 2, None, cdf_of(stats.geninvgauss(0.3, 2))),
    ("gig", -0.5, 1e3, None, cdf_of(stats.invgauss(1e-3, scale=1e3))),
    ("cmp", 2, 1, (1, inf), between(stats.poisson(2), 0, inf)),
    ("cmp", 30, 0.5, None, summed(COUNTS * math.log(30) - special.gammaln(COUNTS + 1) / 2, 0)),
    ("cmp", 0.2, 3, None, summed(COUNTS * math.log(0.2) - special.gammaln(COUNTS + 1) * 3, 0)),
    ("discrete normal", 0.5001, 0.01, None, summed(-(((COUNTS[:2] - 0.5001) / 0.01) ** 2) / 2, 0)),
    ("discrete normal", -3, 40, (-20.5, 2979), summed(-(((COUNTS - 17) / 40) ** 2) / 2, -20)),
]
rows = pytest.mark.parametrize(("name", "a", "b", "support", "cdf"), ROWS, ids=lambda x: "" if callable(x) else str(x))


@rows
def test_fit(name, a, b, support, cdf, monkeypatch):
    monkeypatch.setattr(needs, "MAX_TABLES", 0)
    rng = exactrand.default_rng(1)

    def draw(size):
        return SAMPLERS[name].sample(rng, size, a=a, b=b, support=support)

    assert fits(draw, cdf, 100_000, bins=50)
    assert fallbacks_of(lambda: draw(10_000)) <= (20 if a == 1e9 else 1)


@pytest.mark.slow
@rows
def test_long_fit(name, a, b, support, cdf):
    rng = exactrand.default_rng(2)
    assert fits(lambda n: SAMPLERS[name].sample(rng, n, a=a, b=b, support=support), cdf, 4_000_000, bins=500)


@pytest.mark.parametrize(
    "pdf",
    [
        lambda x, a, b: b**a / special.gamma(a) * np.power(x, a - 1) * np.exp(-x * b),
        lambda x, a, b: np.exp(special.xlogy(a - 1, x) - x / b - special.gammaln(a)),
        lambda x, a, b: x ** (-a - 1) / np.exp(b / x),
        lambda x, a, b: np.sqrt(b / x**3) * np.exp(-b * (x - a) ** 2 / (2 * a**2 * x)),
        lambda x, a, b: np.where((x > 0) & (x < 1), np.exp(special.xlogy(a - 1, x) + special.xlog1py(b - 1, -x)), 0),
        lambda x, a, b: np.where(x < a, np.exp((x - a) / b), np.exp(-(x - a) / b)),
        lambda x, a, b: np.exp(-abs((x - a) / b)) / (1 + np.exp(-abs((x - a) / b))) ** 2,
        lambda x, a, b: (x > a) * np.exp(-x * x / b) * special.ndtr(x),
        lambda x, a, b: np.exp(-(np.log(x / a) ** 2) / b) / x,
        lambda x, a, b: x ** (a - 1) * (1 + x) ** (-a - b),
        lambda x, a, b: 1 / np.cosh((x - a) / b) ** 2,
        lambda x, a, b: special.expit((x - a) / b) * (1 - special.expit((x - a) / b)),
        lambda x, a, b: np.exp(-np.maximum(x - a, b * (a - x))),
        lambda x, a, b: np.exp(np.sum(COUNTS[:99] % 2 * x - np.logaddexp(0, a * x)) - b * x * x),
    ],
)
def test_common_ways_to_write_a_density_need_no_table(pdf, monkeypatch):
    monkeypatch.setattr(needs, "MAX_TABLES", 0)
    shapes = np.array([1e-3, 0.5, 1, 7, 1e4])
    sampler, rng = DensitySampler(pdf, HALF_LINE), exactrand.default_rng(1)
    assert not np.isnan(sampler.sample(rng, a=shapes[:, None], b=shapes)).any()
    assert fallbacks_of(lambda: sampler.sample(rng, a=np.linspace(1, 2, 50), b=3)) == 0
    table = DensitySampler(pdf, HALF_LINE, a=0.75, b=1.5)
    assert stats.ks_2samp(sampler.sample(rng, 30_000, a=0.75, b=1.5), table.sample(rng, 10**5)).pvalue > 1e-3


def envelope_for(pdf, a, b, support, is_whole):
    written = graph_of(pdf, dict(zip("ab", map(Symbol, symbols_for("ab")), strict=True)))
    family = Family(written, *map(as_node, support), is_whole)
    operands = [{"a": a, "b": b}[repr(node)] for node in family.operands]
    for shape in family.shapes()[: 3 if support == (0, 1) else 2]:
        if (envelope := envelope_of(shape.ranges, operands, 0, is_whole)) is not None:
            given = dict.fromkeys([X, UNSIGNED_X], interval.of(envelope["mode"], 300))
            envelope["at mode"] = ranges_of(shape.nodes, 300, operands, given)[shape.roots.log].low
            return envelope, "x" if is_whole else ["x", "log", "logit"][
                [(-inf, inf), (0, inf), (0, 1)].index(shape.variable.reach)
            ]
    return None, None


def log_density(name, variable, t, a, b):
    if variable == "logit":  # of the beta, where 1 - x would cancel
        return -a * mp.log1p(mp.exp(-t)) - b * mp.log1p(mp.exp(t))
    x, stretch = (mp.exp(t),) * 2 if variable == "log" else (t, 1)
    if name == "weibull":  # whose exp may be beyond mpmath
        return mp.log(a / mp.mpf(b) * stretch) + (a - mp.mpf(1)) * mp.log(x / b) - (x / b) ** a
    return mp.log(function_of(name, mp)(x, mp.mpf(a), mp.mpf(b)) * stretch)


def log_over_top(name, variable, t, a, b, envelope):
    """The envelope's own logarithm lacks a constant, which is found at the mode."""
    rise = log_density(name, variable, t, a, b) - log_density(name, variable, mp.mpf(envelope["mode"]), a, b)
    return rise + number_of(envelope["at mode"]) - envelope["top"]


def heights_under(name, a, b, support, envelope, variable):
    """Of the density at points all over the first blocks, as shares of theirs."""
    is_whole, found = name in WHOLE, []
    for (side, sign), block, step in itertools.product([("right", 1), ("left", -1)], [0, 1, 2, 5], range(17)):
        width, has_tail, share = (envelope[side][field] for field in ("width", "has_tail", "share"))
        offset = (block + mp.mpf(min(step, 15.999)) / 16) * width
        t = envelope["mode"] + (
            sign * offset if not is_whole else mp.floor(offset) if sign > 0 else -1 - mp.floor(offset)
        )
        if share and (has_tail or not block) and envelope["low"]["high"] <= t <= envelope["high"]["low"]:
            lift = envelope["lift"] * mp.mpf(share) / (width * (1 + has_tail) * 2**block)
            found.append(log_over_top(name, variable, t, a, b, envelope) - mp.log(lift))
    return found


shapes = st.floats(-3, 9).map(lambda power: 10**power) | st.sampled_from([0.5, 1.0, 2.0])


@pytest.mark.parametrize("name", FAMILIES)
@settings(max_examples=25)
@given(shapes, shapes, st.sampled_from([None, (0.25, 0.75), (0, 0.5), (0.999, 1)]))
def test_an_envelope_is_over_its_density_and_near_it(name, a, b, support):
    if name in WHOLE:
        a, b, support = min(a, 1e4), max(b, 0.5), support and (1, 9)
    if name == "weibull" and support:
        a = min(a, 2)  # or else the law is far narrower than a float
    envelope, variable = envelope_for(function_of(name), a, b, support or FAMILIES[name][1], name in WHOLE)
    if envelope is None and support:  # likewise
        return
    assert envelope["right"]["share"] + envelope["left"]["share"] == SHARES
    for side, end in ("right", envelope["high"]["high"]), ("left", envelope["low"]["low"]):
        assert envelope[side]["has_tail"] or abs(F(end) - F(envelope["mode"])) <= envelope[side]["width"]
    with mp.workprec(200):
        assert -1 < max(heights_under(name, a, b, support, envelope, variable)) <= 0


@pytest.mark.parametrize(
    ("pdf", "support"),
    [
        (lambda x, a, b: np.exp(-x * x) + a * np.exp(-((x - 50) ** 2) * b), LINE),
        (lambda x, a, b: np.exp(-x * x) * np.where(x > 30, a, b), LINE),
        (lambda x, a, b: np.exp(-x * x + a * abs(x - b)), LINE),
        (lambda x, a, b: np.exp(-x * x + a * np.floor(x / b)), LINE),
        (lambda x, a, b: np.exp(-np.minimum(a * x * x, (x - 1e6) ** 2 / b)), LINE),
        (lambda x, a, b: np.exp(-x * x) * (a + np.sin(5 * x / b)), LINE),
        (lambda x, a, b: np.exp(-x * x + a * np.arctan(b / (x - 9))), LINE),
        (lambda x, a, b: np.exp(-x * x) * np.interp(x, [7, 8, 9], [1, 1e60, 1]) * a * b, LINE),
        (lambda x, a, b: np.exp(-x * x) * (x - a) * b, LINE),
        (lambda x, a, b: np.exp(np.interp(x, [7, 8, 9], [0, 12, 0]) - np.interp(x, [0, 10], [0, 10])) * a * b, (0, 10)),
        (lambda x, a, b: special.erfc(x - a) / special.erfc(x + a) * np.exp(-b * x * x), LINE),
        (lambda x, a, b: np.where(x < a, np.exp(x), np.exp(2 * a - x + b)), LINE),
        (lambda x, a, b: np.where(x < a, np.exp(b * (a - x)), np.exp(x - a)), (0, 9)),
        (lambda x, a, b: x**-a * np.exp(-b * x), HALF_LINE),
    ],
)
def test_what_is_no_log_concave_density_has_no_envelope(pdf, support):
    assert envelope_for(pdf, 3.0, 0.5, support, False) == (None, None)


@MODES
@pytest.mark.parametrize(("name", "a", "b"), [("gamma", 0.3, 2.0), ("logistic", 1.0, 3.0)])
@pytest.mark.parametrize(("side", "block"), [("right", 0), ("left", 0), ("left", 2)])
def test_points_beside_the_curve(name, a, b, side, block, mode):
    envelope, variable = envelope_for(function_of(name), a, b, FAMILIES[name][1], False)
    with mp.workprec(400):
        t = envelope["mode"] + (1 if side == "right" else -1) * envelope[side]["width"] * mp.mpf(block + 5 / 16)
        lift = envelope["lift"] * mp.mpf(envelope[side]["share"]) / (2 * envelope[side]["width"] * 2**block)
        height = mp.exp(log_over_top(name, variable, t, a, b, envelope)) / lift
        for factor in 1 - F(1, 2**20), 1 + F(1, 2**20), 1 - F(1, 2**70), 1 + F(1, 2**70):
            digits = int(mp.ldexp(height * real(factor), 48 + 64))
            tape = Tape([(side == "left") * 0xFFFF << 48 | digits >> 64, 1 << 63 - block, 5 << 60, 0, 0, digits & ONES])
            with mode():
                found = SAMPLERS[name].sample(exactrand.Generator(tape), a=a, b=b)
            assert (found == float(mp.exp(t) if variable == "log" else t)) == (factor < 1)


@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize("name", ["gamma", "cmp"])
def test_beside_a_boundary(name, place):
    def draw(rng):
        return SAMPLERS[name].sample(rng, a=0.3 if name == "gamma" else 90, b=0.9, support=(F(1, 100), 160))

    assert disagreements(draw, [*beside_boundaries(draw, place, range(2))]) == 0


@pytest.mark.parametrize("name", FAMILIES)
def test_arrays_scalars_and_each_tier_agree(name):
    a, b = np.resize([0.3, 1, 2.5, 40], 40), np.resize(np.array([0.5, F(7, 3), 1], object), 40)
    support, results = (np.resize([0, 0, 0.25, F(1, 3), 0], 40), 1 if name == "beta" else inf), []
    for mode in contextlib.nullcontext, fused_tier_off, filters_off:
        rng = exactrand.Generator(tape := Tape(then=awkward(1)))
        with mode():
            results.append((SAMPLERS[name].sample(rng, a=a, b=b, support=support).tolist(), tape.used))
    rng = exactrand.Generator(tape := Tape(then=awkward(1)))
    single = [SAMPLERS[name].sample(rng, a=a[i], b=b[i], support=(support[0][i], support[1])) for i in range(40)]
    assert results == [(single, tape.used)] * 3


@pytest.mark.parametrize(("name", "a", "b"), [("gamma", 0.3, 2), ("laplace", 1, 3), ("cmp", 0, 1), ("cmp", 30, 0.5)])
def test_the_squeeze_of_a_long_call_changes_no_value(name, a, b):
    """Each call of a few with other parameters between them starts afresh."""
    long, short = exactrand.default_rng(1), exactrand.default_rng(1)
    expected = []
    for _ in range(400):
        expected += SAMPLERS[name].sample(short, 50, a=a, b=b).tolist()
        SAMPLERS[name].sample(exactrand.default_rng(2), a=2, b=2)
    assert SAMPLERS[name].sample(long, 20_000, a=a, b=b).tolist() == expected


def test_a_truncation_inside_a_mass_function_keeps_its_strict_ends(monkeypatch):
    monkeypatch.setattr(needs, "MAX_TABLES", 0)
    sampler = MassSampler(lambda k, a: np.where((k > a) & (2 * a >= k), 1, 0) * (k < 6))
    assert set(sampler.sample(exactrand.default_rng(1), 200, a=3)) == {4, 5}


def test_narrow_formats_and_last_bits():
    rng = exactrand.default_rng(1)
    assert fits(
        lambda n: SAMPLERS["gamma"].sample(rng, n, a=0.5, b=1, dtype=np.float16), cdf_of(stats.gamma(0.5)), bins=600
    )
    assert is_uniform(np.sort(abs(SAMPLERS["laplace"].sample(rng, 10**5, a=1, b=3)))[:5000].view(np.uint64) % 16, 16)


def test_a_law_a_few_floats_wide_is_right_by_its_table():
    rng = exactrand.default_rng(1)
    assert fits(
        lambda n: SAMPLERS["laplace"].sample(rng, n, a=1, b=4e-16), cdf_of(stats.laplace, 1, 4e-16), 2000, bins=20
    )


# Tables


def test_other_densities_take_tables_in_every_call_form():
    df = np.array([1, F(5, 2), F(7, 3), 30], object)
    rng = exactrand.default_rng(1)
    for column, value in zip(STUDENT.sample(rng, (1500, 4), df=df).T, df, strict=True):
        assert stats.kstest(column, stats.t(float(value)).cdf).pvalue > 1e-3
    assert fallbacks_of(lambda: STUDENT.sample(rng, (5000, 2), df=[1, 30])) == 0
    assert fallbacks_of(lambda: STUDENT.sample(rng, 5000, df=F(7, 3))) == 0
    rngs = [exactrand.default_rng(2) for _ in range(3)]
    expected = STUDENT.sample(rngs[0], (9, 4), df=df, support=([-inf, 1, -inf, -1], inf))
    assert [
        STUDENT.sample(rngs[1], df=x, support=(low, inf)) for x, low in [*zip(df, [-inf, 1, -inf, -1], strict=True)] * 9
    ] == expected.ravel().tolist()
    with filters_off():
        assert same(STUDENT.sample(rngs[2], (9, 4), df=df, support=([-inf, 1, -inf, -1], inf)), expected)
    assert state_of(rngs[0]) == state_of(rngs[1]) == state_of(rngs[2])


def test_many_tables_and_bad_parameters_are_told_before_a_word_is_drawn():
    rng, out = exactrand.Generator(tape := Tape()), np.zeros(2000)
    with warnings.catch_warnings(action="error"), pytest.raises(RuntimeWarning, match="very many tables: 60"):
        STUDENT.sample(rng, df=np.linspace(2.01, 3, 60))
    with pytest.raises(ValueError, match="limited to 1000 tables"):
        STUDENT.sample(rng, df=np.linspace(2, 3, 2000), out=out)
    with pytest.raises(ValueError, match=r"not integrable near x = 0.*a=-1.0"):
        SAMPLERS["gamma"].sample(rng, a=[1] * 1999 + [-1], b=1, out=out)
    with pytest.raises(ValueError, match=r"support must have low < high.*support\[0\]=2.0.*index \[1\]"):
        SAMPLERS["gamma"].sample(rng, a=1, b=1, support=([0, 2], 1))
    with pytest.raises(ValueError, match="support must hold a whole number"):
        SAMPLERS["cmp"].sample(rng, a=1, b=1, support=(0.25, 0.75))
    assert tape.used == 0 and not out.any()


def test_a_branch_on_a_parameter_builds_only_the_tables_that_it_reaches():
    def pdf(x, a):
        if a > 50:
            raise ValueError("a is too large")
        return (1 + x * x) ** -a if a > 1 else np.exp(-x * x / (2 - a))

    sampler, rng = DensitySampler(pdf), exactrand.default_rng(1)
    x = sampler.sample(rng, (20_000, 2), a=[-6, 2])
    assert stats.kstest(x[:, 0], stats.norm(0, 2).cdf).pvalue > 1e-3
    assert stats.kstest(x[:, 1] * 3**0.5, stats.t(3).cdf).pvalue > 1e-3
    with pytest.raises(ValueError, match="a is too large, got a=51"):
        sampler.sample(rng, a=51)


def test_a_tail_that_is_assumed_warns_on_each_call():
    sampler = DensitySampler(lambda x, power: (1 + np.log(x) ** 2) ** -power / x, (1, inf))
    for _ in range(2):
        with pytest.warns(exactrand.InexactWarning, match="towards x = inf"):
            sampler.sample(exactrand.default_rng(1), power=4)


def test_a_sampler_with_no_parameter_takes_a_support_and_some_may_be_fixed():
    rng = exactrand.default_rng(1)
    normal = DensitySampler(lambda x: np.exp(-x * x / 2), (0, 1))
    assert fits(lambda n: normal.sample(rng, n, support=(40, 41)), cdf_of(stats.truncnorm(40, 41)), 50_000)
    gamma = DensitySampler(function_of("gamma"), HALF_LINE, a=300)
    assert fits(lambda n: gamma.sample(rng, n, b=2), cdf_of(stats.gamma(300), 0, 0.5), 50_000)
    assert math.isnan(gamma.sample(rng, b=math.nan))


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda rng: SAMPLERS["gamma"].sample(rng, a=1), r"pdf's parameters are \['a', 'b'\].*got \['a'\]"),
        (lambda rng: DensitySampler(abs, (0, 1)).sample(rng, a=1), r"parameters are \[\]"),
        (lambda rng: DensitySampler(lambda x, size: x), "cannot have a parameter 'size'"),
        (lambda rng: DensitySampler(lambda x: x, (0, 1), a=1), "unexpected keyword argument 'a'"),
        (lambda rng: FormulaSampler(lambda draw: draw.density(lambda x: draw.gamma(x))), "cannot depend on the x"),
        (lambda rng: FormulaSampler(lambda draw: draw.density(abs, 3)), "support must be a pair"),
        (lambda rng: FormulaSampler(lambda draw: draw.mass(3)), "pmf must be callable"),
    ],
)
def test_a_wrong_call_is_told_what_is_wanted(call, text):
    with pytest.raises(TypeError, match=text):
        call(exactrand.default_rng(1))


def test_threads_share_a_sampler_and_a_pickle_holds_its_formula():
    rngs, again = (exactrand.default_rng(1).spawn(4) for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        found = list(
            pool.map(lambda rng, df: STUDENT.sample(rng, 9000, df=df, support=(df - 3, inf)), rngs, range(1, 5))
        )
    twin = pickle.loads(pickle.dumps(STUDENT))
    assert same([twin.sample(rng, 9000, df=df, support=(df - 3, inf)) for df, rng in enumerate(again, 1)], found)


@pytest.mark.parametrize("word", [0, ONES])
def test_a_stuck_source_gives_a_value_or_an_error(word):
    try:
        assert SAMPLERS["gamma"].sample(exactrand.Generator(Tape(then=word)), a=2, b=1) >= 0
    except (RuntimeError, ValueError) as error:
        assert "stuck" in str(error) or "never be settled" in str(error)


# As the draws of a formula


def cauchy(x):
    return 1 / (1 + x * x)


def geometric(k, p):
    return p**k


FORMULAS = {
    "a scaled table": (lambda draw, s: 1 + s * draw.density(cauchy), cdf_of(stats.cauchy, 1, 3)),
    "a law a few floats wide": (
        lambda draw, s: 1 + s * 2.0**-53 * draw.density(cauchy),
        cdf_of(stats.cauchy, 1, F(3, 2**53)),
    ),
    "a logarithm past the doubles": (
        lambda draw, s: np.log(draw.density(function_of("gamma"), HALF_LINE, a=s / 30_000, b=1)),
        pointwise(lambda t: mp.gammainc(mp.mpf(1) / 10**4, 0, mp.exp(t), regularized=True)),
    ),
    "ideal ends": (
        lambda draw, s: s * draw.density(lambda x: 1 + np.cos(x), (-draw.pi, draw.pi)),
        cdf_of(stats.cosine, 0, 3),
    ),
    "a random rate": (
        lambda draw, s: draw.density(function_of("gamma"), HALF_LINE, a=0.5, b=draw.gamma(s)),
        cdf_of(stats.betaprime(0.5, 3)),
    ),
    "a random end": (
        lambda draw, s: draw.density(lambda x: np.exp(-x), (draw.exponential(), inf)),
        cdf_of(stats.gamma(2)),
    ),
    "two counts": (
        lambda draw, s: draw.mass(geometric, HALF_LINE, p=0.75) + draw.mass(geometric, HALF_LINE, p=s / 4),
        stats.nbinom(2, 0.25).cdf,
    ),
    "a count as a shape": (
        lambda draw, s: draw.density(function_of("gamma"), HALF_LINE, a=draw.mass(geometric, (1, inf), p=0.5), b=s),
        cdf_of(stats.expon, 0, F(2, 3)),
    ),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_that_draws_from_a_density(name):
    sampler, rng = FormulaSampler(FORMULAS[name][0]), exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n, s=3), FORMULAS[name][1], 40_000, bins=50)
    assert fallbacks_of(lambda: sampler.sample(rng, 5000, s=3)) <= 1
    results = []
    for mode in contextlib.nullcontext, fused_tier_off, filters_off:
        with mode():
            values = pickle.loads(pickle.dumps(sampler)).sample(
                exactrand.Generator(tape := Tape(then=awkward(1))), 60, s=3
            )
        results.append((values.tolist(), tape.used))
    assert results[0] == results[1] == results[2]


def test_runs_stay_paired_in_a_scale_outside_the_density():
    sampler = FormulaSampler(FORMULAS["a scaled table"][0])
    first, second = (sampler.sample(exactrand.default_rng(1), 10**5, s=s) - 1 for s in (3, 3.003))
    assert np.allclose(second, first * 1.001)


def test_the_digits_of_a_draw_go_on():
    sampler = FormulaSampler(lambda draw, a: draw.density(function_of("beta"), (0, 1), a=a, b=a) + draw.density(cauchy))
    digits = [x.numerator >> 8 for x in sampler.sample(exactrand.default_rng(1), 200, a=0.5, bits=300)]
    assert has_share(np.array([x % 2 for x in digits]), 0.5)


def test_a_density_of_an_earlier_draw_must_be_log_concave():
    sampler = FormulaSampler(lambda draw: draw.density(lambda x, m: cauchy(x - m), m=draw.normal()))
    with pytest.raises(ValueError, match="depends on an earlier draw must be integrable, and log-concave"):
        sampler.sample(exactrand.default_rng(1))


@pytest.mark.parametrize("rate", [0.01, 4, 90])
def test_the_chances_that_a_long_call_keeps_change_no_value(rate):
    sampler = exactrand.MassSampler(lambda k, rate: rate**k / special.gamma(k + 1), (0, np.inf))
    together, alone = exactrand.default_rng(1), exactrand.default_rng(1)
    assert same(sampler.sample(together, 3000, rate=rate), [sampler.sample(alone, rate=rate) for _ in range(3000)])
