"""exactrand beside other libraries. One that is not installed is reported as missing."""

import math
import statistics
import warnings
from functools import cache, partial
from importlib.util import find_spec

import numpy as np
from against_numpy import MAIN_TABLE, bound
from timing import cells, paired, table, times

import exactrand

N = 10**6
HEADER = ["Task", "Peer", "exactrand", "Peer's time", "Speed-up"]
rng = exactrand.default_rng(1)


def row(task, peer, ours, theirs, samples=N, their_samples=None):
    pair, factor = paired(ours, theirs), samples / (their_samples or samples)
    return (task, peer, *cells(pair._replace(theirs=pair.theirs * factor, speed_up=pair.speed_up * factor), samples))


def needs(module, rows):
    return list(rows()) if find_spec(module) else [("", module, "", "missing", "")]


def box_muller(generator):
    radius, angle = np.sqrt(-2 * np.log1p(-generator.random(N // 2))), 2 * np.pi * generator.random(N // 2)
    return np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])


def mkl_normal():
    """Its fastest pairing of generator and method."""
    import mkl_random

    kind = getattr(mkl_random, "MKLRandomState", None) or mkl_random.RandomState
    rows = [
        (
            paired(partial(rng.standard_normal, N), partial(kind(1, brng=name).standard_normal, N, method=method), 0.2),
            name,
            method,
        )
        for name in ("MT19937", "SFMT19937", "MT2203", "MCG31", "MCG59", "R250", "MRG32K3A", "PHILOX4X32X10", "ARS5")
        for method in ("ICDF", "BoxMuller2")
    ]
    _, name, method = min(rows, key=lambda row: row[0].speed_up)
    theirs = partial(kind(1, brng=name).standard_normal, N, method=method)
    yield row("normal", f"mkl_random, {name}, {method}", partial(rng.standard_normal, N), theirs)


# For each call: randompack's method and arguments. Its Pareto is ours plus 1.
RANDOMPACK = {
    "random()": ("unif", {}),
    "uniform(-2, 5)": ("unif", {"a": -2, "b": 5}),
    "standard_normal()": ("normal", {}),
    "normal(-1, 0.7)": ("normal", {"mu": -1, "sigma": 0.7}),
    "standard_exponential()": ("exp", {}),
    "exponential(2.5)": ("exp", {"scale": 2.5}),
    "lognormal(1, 0.6)": ("lognormal", {"mu": 1, "sigma": 0.6}),
    "gumbel(0.5, 1.5)": ("gumbel", {"mu": 0.5, "beta": 1.5}),
    "pareto(3)": ("pareto", {"xm": 1, "alpha": 3}),
    "weibull(1.5)": ("weibull", {"shape": 1.5}),
    "gamma(3.1)": ("gamma", {"shape": 3.1}),
    "chisquare(5)": ("chi2", {"nu": 5}),
    "beta(2.5, 3)": ("beta", {"a": 2.5, "b": 3}),
    "standard_t(5)": ("t", {"nu": 5}),
    "f(3, 12)": ("f", {"nu1": 3, "nu2": 12}),
}


@cache
def against_randompack(call):
    import randompack

    method, arguments = RANDOMPACK[call]
    ours = bound(call, exactrand.Generator(exactrand.SFC64x8(1)), N)
    return paired(ours, partial(getattr(randompack.Rng(), method), N, **arguments))


def fastest_peer():
    if not find_spec("randompack"):
        return "randompack is missing.\n"
    mean = statistics.geometric_mean(against_randompack(call).speed_up for call in RANDOMPACK)
    rows = [(f"`{call}`", *cells(against_randompack(call), N)) for call in RANDOMPACK]
    remark = (
        "Time a sample, in calls of 10^6: exactrand on `SFC64x8`, and randompack, an approximate SIMD library, on its "
        f"default engine. The geometric mean of the speed-ups is {times(mean)}."
    )
    return table("Beside randompack", remark, ["Call", "exactrand", "randompack", "Speed-up"], rows)


def mpfr_normal():
    import gmpy2

    theirs = partial(gmpy2.mpfr_nrandom, gmpy2.random_state(1))
    yield row("normal", "MPFR `nrandom` (exact)", partial(rng.standard_normal, N), theirs, N, 1)


def opendp_noise():
    import opendp.prelude as dp

    dp.enable_features("contrib")
    domain, zeros = dp.vector_domain(dp.atom_domain(T=int)), [0] * 2000
    for name, make, metric in [
        ("discrete_normal", dp.m.make_gaussian, dp.l2_distance),
        ("discrete_laplace", dp.m.make_laplace, dp.l1_distance),
    ]:
        theirs = partial(make(domain, metric(T=int), scale=10.0), zeros)
        yield row(f"`{name}(0, 10)`", "OpenDP (exact)", partial(getattr(rng, name), 0, 10, N), theirs, N, len(zeros))


def scipy_alias():
    from scipy.stats.sampling import DiscreteAliasUrn

    warnings.filterwarnings("ignore", ".*squared histogram")  # scipy's, about its own round-off
    for power in 1, 3, 6:
        weights = np.random.default_rng(0).random(10**power)
        build = (
            partial(exactrand.AliasTable, weights),
            partial(DiscreteAliasUrn, weights, random_state=np.random.default_rng(1)),
        )
        peer = "scipy `DiscreteAliasUrn`"
        yield row(
            f"alias sample, 10^{power} outcomes", peer, partial(build[0]().sample, rng, N), partial(build[1]().rvs, N)
        )
        yield row(f"alias build, 10^{power} outcomes", peer, *build, 1)


def peers():
    ours = partial(rng.standard_normal, N)
    normals = [
        row("normal", "numpy, legacy polar", ours, partial(np.random.RandomState(1).standard_normal, N)),
        row("normal", "Box–Muller in numpy", ours, partial(box_muller, np.random.default_rng(1))),
        *needs("mkl_random", mkl_normal),
        *needs("gmpy2", mpfr_normal),
    ]
    rows = [(task, peer, "", *others) for task, peer, _, *others in normals]
    rows += [*needs("opendp", opendp_noise), *needs("scipy", scipy_alias)]
    remark = f"Time a sample, or a build. {MAIN_TABLE} has our normal's. OpenDP's time includes its secure source."
    return table("Peers", remark, HEADER, rows)


def mpfr_precision():
    import gmpy2

    coins, state = exactrand.Coins(1), gmpy2.random_state(1)
    for bits in 53, 2**10, 2**16, 2**20:
        with gmpy2.context(precision=bits):
            for name, samples in ("nrandom", 1), ("grandom", 2):
                theirs = getattr(gmpy2, f"mpfr_{name}")
                yield row(
                    f"{bits:,} bits",
                    f"MPFR `{name}`",
                    lambda b=bits: coins.normal().round(b),
                    lambda f=theirs: f(state),
                    1,
                    samples,
                )


def precision():
    remark = "`Coins.normal().round(bits)`. `nrandom` is Karney's algorithm too; `grandom` is the polar method."
    return table("Normals to any precision", remark, HEADER, needs("gmpy2", mpfr_precision))


class HalfNormal:
    def pdf(self, x):
        return math.exp(-x * x / 2)


class Frechet:
    def pdf(self, x):
        return 3 * x**-4 * math.exp(-(x**-3)) if x > 0.05 else 0.0


def scipy_inversion():
    from scipy.stats.sampling import NumericalInversePolynomial

    for task, make, law, count in [
        ("`ODESampler.from_polynomial`", lambda: exactrand.ODESampler.from_polynomial([0, 1], 1), HalfNormal(), 10**5),
        ("`ODESampler`", lambda: exactrand.ODESampler(lambda t: t, 1), HalfNormal(), 1000),
        ("`CDFSampler`", lambda: exactrand.CDFSampler(lambda x: (-(x**-3)).exp(), (0, math.inf)), Frechet(), 1000),
    ]:
        theirs = partial(NumericalInversePolynomial, law, center=1, domain=(0, math.inf), random_state=1)
        yield row(f"{task}, set-up", "scipy", make, theirs, 1)
        yield row(f"{task}, a sample", "scipy", partial(make().sample, rng, count), partial(theirs().rvs, count), count)


def own_laws():
    remark = "The half-normal, and the Fréchet law by its CDF, beside `NumericalInversePolynomial` (good to 1e-10)."
    return table("Samplers that call your code", remark, HEADER, needs("scipy", scipy_inversion))
