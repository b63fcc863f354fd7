"""Exact arithmetic on a wrong formula is a wrong law. So each formula is held to its law in mpmath, at 60 digits."""

import random
from fractions import Fraction
from functools import partial
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from mpmath import cos, exp, log, pi, sin, sqrt, tan

from exactrand._distributions.stats import LAWS
from exactrand._engines.density.curve import X
from exactrand._language.graph import as_node
from exactrand._language.symbols import Symbol
from support.probing import Probe, edge, function_of, number, with_entry
from support.scipy_densities import DENSITIES
from support.scipy_laws import CASES, EXAMPLES, label

POINTS = 12


@pytest.fixture(autouse=True)
def sixty_digits():
    with mp.workdps(60):
        yield


def agree(values):
    return len(values) > 1 and all(mp.almosteq(x, values[0], 1e-40, 0) for x in values) and values[0] != 0


def tail(x):
    return mp.ncdf(-x)


def tukeylambda(x, lam):
    quantile = (lambda p: (p**lam - (1 - p) ** lam) / lam) if lam else (lambda p: log(p / (1 - p)))
    p = edge(lambda p: quantile(p) < x, mp.mpf(0), mp.mpf(1))
    return 1 / (p ** (lam - 1) + (1 - p) ** (lam - 1))


def kappa4(x, h, k):
    y = (1 - k * x) ** (1 / k) if k else exp(-x)
    return y ** (1 - k) * ((1 - h * y) ** (1 / h - 1) if h else exp(-y))


# In place of those of scipy_densities.py, where it lacks one, or a limit of one.
IN_MPMATH = {
    "tukeylambda": tukeylambda,
    "kappa4": kappa4,
    "genextreme": lambda x, c: kappa4(x, 0, c),
    "genpareto": lambda x, c: kappa4(x, 1, -c),
    "pearson3": lambda x, s: abs(x + 2 / s) ** (4 / s**2 - 1) * exp(-2 * x / s) if s else mp.npdf(x),
    "trapezoid": lambda x, c, d: x / c if x < c else (1 - x) / (1 - d) if x > d else 1,
    "triang": lambda x, c: x / c if x < c else (1 - x) / (1 - c),
    "truncexpon": lambda x, b: exp(-x),
    "t": lambda x, df: (1 + x**2 / df) ** (-(df + 1) / 2) if df < mp.inf else mp.npdf(x),
}


def pdf_of(name, shapes):
    if name in IN_MPMATH:
        return lambda x: IN_MPMATH[name](x, *map(mp.mpf, shapes))
    graph = function_of(DENSITIES[name](Symbol(X), *(Symbol(as_node(x)) for x in shapes)))
    return lambda x: graph(x=x)


def slope(function, draws, place):
    return mp.diff(lambda t: function(with_entry(draws, place, t)), draws[place])


def points_of(probe):
    chance = random.Random(1)
    points = [x for x in (probe.draws(chance) for _ in range(40 * POINTS)) if probe.is_met(x)]
    return points[:POINTS]


def chance_of_shorts(probe, draws):
    """That each draw that is only compared leads to the same outcome as here."""
    outcome, total = probe.result(draws), probe.chance(draws)
    for place in probe.shorts:

        def is_same(t, place=place):
            return probe.is_met(other := with_entry(draws, place, t)) and probe.result(other) == outcome

        is_uniform = probe.kinds[place] == "uniform"
        low, high = (edge(is_same, draws[place], mp.mpf(end)) for end in (0, 1 if is_uniform else 200))
        total *= high - low if is_uniform else exp(-low) - exp(-high)
    return total


def weight(probe, draws, place=None):
    """The density of the result as one draw varies, times that of the others."""
    longs = [i for i in range(len(draws)) if i not in probe.shorts]
    density = mp.fprod(probe.base(i, draws[i]) for i in longs) * chance_of_shorts(probe, draws)
    return density / abs(slope(probe.result, draws, longs[0] if place is None else place))


def cases(names):
    return pytest.mark.parametrize(("name", "shapes"), [case for case in CASES if case[0] in names], ids=label)


# For a law that is a function of one combination Y of its draws: Y, and its density.
CAUCHY = lambda d, *_: d[0] / d[1], lambda y, *_: 1 / (1 + y**2)
SQUARES = lambda d, *_: d[0] ** 2 + 2 * d[1], lambda y, *_: sqrt(y) * exp(-y / 2)
RATIO = lambda d, *_: d[0] / d[1], lambda y, a, b: y ** (a - 1) * (1 + y) ** (-a - b)
STUDENT = lambda d, *_: d[0] / sqrt(2 * d[1]), lambda y, df=3: (1 + y**2) ** (-(mp.mpf(df) + 1) / 2)
THROUGH = {
    **dict.fromkeys(["cauchy", "halfcauchy", "hypsecant", "wrapcauchy", "rel_breitwigner"], CAUCHY),
    **dict.fromkeys(["maxwell", "argus"], SQUARES),
    **dict.fromkeys(["beta", "betaprime", "jf_skew_t"], RATIO),
    **dict.fromkeys(["t", "rdist", "semicircular"], STUDENT),
    "f": (RATIO[0], lambda y, n, m: RATIO[1](y, n / 2, m / 2)),
    "cosine": (lambda d: d[0] / sqrt(d[1] ** 2 + 2 * d[2]), STUDENT[1]),
    "halfgennorm": (lambda d, b: d[0] ** b * d[1], lambda y, b: y ** (1 / b - 1) * exp(-y)),
    "gennorm": (lambda d, b: abs(2 * d[0] - 1) ** b * d[1], lambda y, b: y ** (1 / b - 1) * exp(-y)),
}

# The shapes of the gamma variates that the theorem behind a law asks for.
GAMMAS = {
    **dict.fromkeys(["beta", "betaprime", "jf_skew_t"], lambda a, b: [a, b]),
    **dict.fromkeys(["t", "rdist", "nct"], lambda df, *_: [df / 2]),
    **dict.fromkeys(["gennorm", "halfgennorm"], lambda b: [1 + 1 / b]),
    "semicircular": lambda: [1.5],
    "f": lambda n, m: [n / 2, m / 2],
    "ncx2": lambda df, nc: [(df - 1) / 2 if df > 1 else df / 2],
    "ncf": lambda n, m, nc: [(n - 1) / 2, m / 2],
    "betabinom": lambda n, a, b: [a, b],
    "betanbinom": lambda n, a, b: [n, b, a],
    "nhypergeom": lambda total, n, r: [r, total - n - r + 1],
}


def stable(d, alpha, beta):
    """As Weron (1996) gives it, in the parameterization S1."""
    angle, e = pi * (d[0] - 0.5), d[1]
    if alpha == 1:
        lever = pi / 2 + beta * angle
        return 2 / pi * (lever * tan(angle) - beta * log(pi / 2 * e * cos(angle) / lever))
    zeta = beta * tan(pi * alpha / 2)
    turned = alpha * angle + mp.atan(zeta)
    power = (cos(angle - turned) / e) ** ((1 - alpha) / alpha)
    return (1 + zeta**2) ** (1 / (2 * alpha)) * sin(turned) / cos(angle) ** (1 / alpha) * power


def noncentral(d, df, nc):
    if df > 1:
        return 2 * d[0] + (d[1] + sqrt(nc)) ** 2
    return 2 * d[0] + ((d[2] + sqrt(nc - 2 * d[1])) ** 2 + d[3] ** 2 if d[1] < nc / 2 else 0)


def normal_mixture(w, b, z):
    return b * w + sqrt(w) * z


def root_of(a, b):
    return sqrt(a**2 - b**2)


def other(name, shapes, d):
    return Probe(name, [Fraction(*mp.libmp.to_rational(x._mpf_)) for x in shapes]).result(d)


# Laws that are defined, or known by a theorem, as such a function of their draws.
TEXTBOOK = {
    "dpareto_lognorm": lambda d, u, s, a, b: exp(u + s * d[0]) * exp(d[1]) ** (1 / a) / exp(d[2]) ** (1 / b),
    "exponnorm": lambda d, k: d[0] + k * d[1],
    "foldcauchy": lambda d, c: abs(c + d[0] / d[1]),
    "foldnorm": lambda d, c: abs(c + d[0]),
    "genhyperbolic": lambda d, p, a, b: normal_mixture(other("geninvgauss", [p, g := root_of(a, b)], d) / g, b, d[2]),
    "irwinhall": lambda d, n: sum(d),
    "landau": lambda d: stable(d, 1, 1),
    "laplace_asymmetric": lambda d, kappa: log(exp(-d[1]) ** kappa / exp(-d[0]) ** (1 / kappa)),
    "levy_stable": stable,
    "ncf": lambda d, n, m, nc: (noncentral(d, n, nc) / n) / (2 * d[2] / m),
    "nct": lambda d, df, nc: (d[0] + nc) / sqrt(2 * d[1] / df),
    "ncx2": noncentral,
    "norminvgauss": lambda d, a, b: normal_mixture(other("invgauss", [1 / root_of(a, b)], d), b, d[2]),
    "rice": lambda d, b: abs(mp.mpc(b + d[0], d[1])),
    "skewnorm": lambda d, a: (delta := a / sqrt(1 + a**2)) * abs(d[0]) + sqrt(1 - delta**2) * d[1],
    "logser": lambda d, p: mp.floor(1 - d[1] / log(1 - (1 - p) ** d[0])),
    "yulesimon": lambda d, alpha: mp.ceil(-d[0] / log(1 - exp(-d[1] / alpha))),
}

# The last parameter of a count, and the mass of each value of a count that has one draw.
MIXING = {
    **dict.fromkeys(["betabinom", "nhypergeom"], lambda d: d[0] / (d[0] + d[1])),
    "betanbinom": lambda d: d[0] * (1 - (p := d[2] / (d[1] + d[2]))) / p,
}
MASSES = {
    "bernoulli": lambda k, p: p if k else 1 - p,
    "boltzmann": lambda k, rate, n: exp(-rate * k),
    "dlaplace": lambda k, a: exp(-a * abs(k)),
    "geom": lambda k, p: (1 - p) ** k,
    "planck": lambda k, rate: exp(-rate * k),
    "zipf": lambda k, a: k**-a,
    "zipfian": lambda k, a, n: k**-a,
}
OWN_TEST = {"crystalball", "gausshyper", "genexpon", "kstwobign", "nchypergeom_fisher", "studentized_range"}
ENGINES = {"binom", "nbinom", "poisson"}  # which tests/engines audits
ONE_DRAW = LAWS.keys() & EXAMPLES.keys() - {*THROUGH, *TEXTBOOK, *MIXING, *MASSES, *OWN_TEST, *ENGINES}


def ratios(name, shapes, probe):
    """Of the density that the formula gives, to the law's."""
    pdf = pdf_of(name, shapes)
    return [weight(probe, draws) / pdf(probe.result(draws)) for draws in points_of(probe)]


@cases(ONE_DRAW)
def test_one_draw_changes_into_the_density(name, shapes):
    probe = Probe(name, shapes)
    if len(probe.kinds) - len(probe.shorts) > 1:  # a gamma with a boost
        probe = Probe(name, shapes, whole_gammas=True)
    assert len(probe.kinds) - len(probe.shorts) == 1
    assert agree(ratios(name, shapes, probe))


def has_the_gammas(probe, name, shapes):
    found = [probe.operand(place) for place, kind in enumerate(probe.kinds) if kind == "gamma"]
    wanted = GAMMAS[name](*map(mp.mpf, shapes)) if name in GAMMAS else []
    return len(found) == len(wanted) and all(map(mp.almosteq, found, wanted))


@cases(THROUGH)
def test_a_known_variate_changes_into_the_density(name, shapes):
    probe, pdf = Probe(name, shapes, whole_gammas=True), pdf_of(name, shapes)
    if len(probe.kinds) == 1:
        assert agree(ratios(name, shapes, probe))
        return
    combine, density = (lambda x, own=own: own(x, *map(mp.mpf, shapes)) for own in THROUGH[name])
    found = [
        density(combine(d)) * chance_of_shorts(probe, d) * abs(slope(combine, d, 0) / slope(probe.result, d, 0))
        / pdf(probe.result(d))
        for d in points_of(probe)
    ]  # fmt: skip
    assert agree(found)
    assert has_the_gammas(probe, name, shapes)


@cases(TEXTBOOK)
def test_a_formula_has_the_value_of_the_textbooks(name, shapes):
    probe = Probe(name, shapes, whole_gammas=True)
    for draws in points_of(probe):
        assert mp.almosteq(probe.result(draws), TEXTBOOK[name](draws, *map(mp.mpf, shapes)), 1e-40)
    assert has_the_gammas(probe, name, shapes)


@pytest.mark.parametrize("alpha", [0.3, 0.95, 1 - 2**-53, 1, 1.01, 1.7, 2])
def test_the_two_parameterizations_of_a_stable_law(alpha):
    s0, s1 = (Probe(name, (alpha, 0.5), loc=3, scale=7) for name in ("levy_stable_s0", "levy_stable"))
    shift = 2 / pi * log(7) / 2 if alpha == 1 else tan(pi * alpha / 2) / 2
    for draws in points_of(s0):
        x = stable(draws, mp.mpf(alpha), 0.5) + (shift if alpha == 1 else 0)
        assert mp.almosteq(s1.result(draws), 3 + 7 * x, 1e-25)
        assert mp.almosteq(s0.result(draws), 3 + 7 * (x - shift), 1e-25)


def test_an_angle_is_wrapped_only_at_a_scale_of_one():
    plain, wrapped, scaled = (Probe("vonmises", (2,), **x) for x in ({}, {"loc": 1000}, {"loc": 1000, "scale": 3}))
    for draws in points_of(plain):
        assert mp.almosteq(wrapped.result(draws), mp.arg(mp.expj(1000 + plain.result(draws))), 1e-40)
        assert mp.almosteq(scaled.result(draws), 1000 + 3 * plain.result(draws), 1e-40)


@cases(MIXING)
def test_a_count_is_drawn_at_the_mixing_variate(name, shapes):
    probe = Probe(name, shapes, whole_gammas=True)
    for draws in points_of(probe):
        if probe.shorts:  # the trials are written out
            trials = draws[2:][: shapes[name == "nhypergeom"]]
            assert probe.result(draws) == sum(u < MIXING[name](draws) for u in trials)
        else:
            assert mp.almosteq(probe.operand(len(draws) - 1, draws), MIXING[name](draws), 1e-40)
    assert has_the_gammas(probe, name, shapes)


@cases(MASSES)
def test_the_draws_that_give_a_count_have_its_mass(name, shapes):
    probe = Probe(name, (1.5,) if name == "zipf" else shapes)
    shapes = [mp.mpf(x) for x in ((1.5,) if name == "zipf" else shapes)]
    ends = {"uniform": (0, 1), "exponential": (0, 200), "laplace": (-200, 200)}[probe.kinds[0]]
    found = []
    for count, (t,) in list({probe.result(draws): draws for draws in points_of(probe)}.items())[:4]:
        low, high = (edge(lambda t, k=count: probe.result([t]) == k, t, mp.mpf(end)) for end in ends)
        cuts = [low, *([0] if low < 0 < high else []), high]
        with mp.workdps(45):
            found.append(mp.quad(lambda t: probe.base(0, t) * probe.chance([t]), cuts, method="gauss-legendre"))
        found[-1] /= MASSES[name](count, *shapes)
    assert agree(found)


def test_crystalball():
    probe, pdf = Probe("crystalball", (0.75, 3)), pdf_of("crystalball", (0.75, 3))
    found = {}
    for draws in points_of(probe):
        place = 2 if probe.result(draws) < -0.75 else 1  # the other draw is not used, and has a mass of 1
        share = edge(lambda u, d=draws: probe.result([u, 0, d[2]]) < -0.75, mp.mpf(0), mp.mpf(1))
        density = probe.base(place, draws[place]) * (share if place == 2 else 1 - share)
        found[place] = density / abs(slope(probe.result, draws, place)) / pdf(probe.result(draws))
    assert agree([found[1], found[2]])


@pytest.mark.parametrize(("b", "c"), [(2, 3), (1e-3, 1), (400, 0.5)])
def test_genexpon(b, c):
    probe, pdf = Probe("genexpon", (Fraction(1, 10**70), b, c)), pdf_of("genexpon", (0, b, c))
    assert agree([weight(probe, d) / exp(-d[1]) / pdf(probe.result(d)) for d in points_of(probe)])
    assert Probe("genexpon", (4, b, c)).result([mp.mpf(1), mp.mpf(2) ** -20]) == mp.mpf(2) ** -22


def test_the_proposal_of_genexpon_lies_over_the_law_everywhere():
    """H' <= (6/5) g'. From 2.9 on, g' alone is over 5/6. Before, both rise, and near 0 their ratio is near 1."""
    cuts = [mp.mpf(2) ** -8 * 1.02**i for i in range(340)]
    rise = partial(mp.diff, lambda y: y**2 / (2 + y))
    assert cuts[0] / rise(cuts[0]) < 1.2 and rise(cuts[-1]) > 5 / 6
    assert all(1 - exp(-later) < 1.2 * rise(y) for y, later in pairwise(cuts))


def test_the_terms_of_kstwobign_add_up_to_its_density():
    probe = Probe("kstwobign", ())

    def term(x, j):
        n = 2 * j + 1
        e = ((n * pi) ** 2 / 8 * (1 / x**2 - 1) / 2) if x < 1 else 2 * n**2 * (x**2 - 1)
        draws = [mp.mpf(n), mp.mpf(0.5 if x < 1 else 0.9), e, mp.mpf(0)]
        assert mp.almosteq(probe.result(draws), x)
        kept = edge(lambda u: probe.is_met(with_entry(draws, 3, u)), mp.mpf(0), mp.mpf(2))
        assert kept < 1
        return exp(-2 * j) * (5 if x < 1 else 1) * exp(-e) * kept / abs(slope(probe.result, draws, 2))

    def pdf(x):
        return mp.diff(lambda x: mp.jtheta(4, 0, exp(-2 * x**2)), x)

    assert agree([sum(term(x, j) for j in range(6)) / pdf(x) for x in map(mp.mpf, (0.5, 0.9, 0.999, 1.001, 1.4, 3))])


@pytest.mark.parametrize("k", [1.2, 2, 2.5, 30])
def test_the_ends_of_a_range_have_their_joint_density(k):
    probe, found = Probe("studentized_range", (k, np.inf), whole_gammas=True), []
    for draws in points_of(probe):
        if k > 2:
            end = Probe("powernorm", (k - 1,))
            low, high = end.result(draws[:2]), -end.result(draws[2:])
            density = weight(end, draws[:2]) * weight(end, draws[2:]) / end.chance(draws[:2]) / end.chance(draws[2:])
            density *= probe.chance(draws)
        else:
            middle, half = draws[0] / sqrt(k), probe.result(draws) / 2
            low, high, density = middle - half, middle + half, weight(probe, draws, 1)
        assert mp.almosteq(high - low, probe.result(draws))
        found.append(density / (mp.npdf(low) * mp.npdf(high) * (tail(low) - tail(high)) ** (mp.mpf(k) - 2)))
    assert agree(found)
    assert Probe("studentized_range", (k, 8), whole_gammas=True).result([*draws, 1]) == 2 * probe.result(draws)


def test_gausshyper():
    probe, pdf = Probe("gausshyper", EXAMPLES["gausshyper"]), pdf_of("gausshyper", EXAMPLES["gausshyper"])
    points = [[mp.mpf(t)] for t in (-3, 0.5, 2)]
    assert agree([probe.operand(0, x=d[0]) / slope(probe.result, d, 0) / pdf(probe.result(d)) for d in points])


def test_nchypergeom_fisher():
    probe = Probe("nchypergeom_fisher", (20, 15, 12, 2.5))
    masses = {k: mp.binomial(15, k) * mp.binomial(5, 12 - k) * mp.mpf(2.5) ** k for k in range(7, 13)}
    assert agree([probe.operand(0, x=mp.mpf(k)) / mass for k, mass in masses.items()])


SIZES = [1e-300, 1e-30, 1e-6, 0.01, 0.3, 1, 3, 100, 1e6, 1e30]


@pytest.mark.parametrize(
    ("name", "shapes"),
    [("powernorm", (c,)) for c in SIZES[1:]]
    + [("geninvgauss", (p, b)) for p in (0, 0.01, -1, 1e6) for b in SIZES[::2]],
    ids=label,
)
def test_two_tangents_keep_over_a_fifth(name, shapes):
    probe, steps = Probe(name, shapes), [(i + mp.mpf(0.5)) / 9 for i in range(9)]
    with mp.workdps(100):
        assert mp.fsum(probe.chance([u, -log(v)]) for u in steps[::2] for v in steps) > 45 / 4


@pytest.mark.parametrize(
    ("name", "piece", "faulty"),
    [
        ("burr", "log_expm1", lambda t: t + np.log(-np.expm1(-t)) + Fraction(1, 2**100)),
        ("weibull_min", "root", lambda x, c: np.exp(np.log(x) * (1 / float(number(c.value))))),
    ],
)
def test_a_planted_fault_is_caught(name, piece, faulty, monkeypatch):
    monkeypatch.setattr(f"exactrand._distributions.stats.from_exponentials.{piece}", faulty)
    assert not agree(ratios(name, EXAMPLES[name], Probe(name, EXAMPLES[name])))
