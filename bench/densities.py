"""Densities and mass functions: as tables, with new parameters, and over data. Also the Gaussian copula."""

import itertools
import math
import runpy
import warnings
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from timing import cells, clock, duration, figure, paired, table

import exactrand

N = 10**6
LINE, HALF_LINE = (-math.inf, math.inf), (0, math.inf)

# For each formula: its support, and a point in its bulk, which scipy needs.
DENSITIES = {
    "x**3 / np.expm1(x)": (HALF_LINE, 3),
    "x**1.5 * np.exp(-x)": ((60, math.inf), 61),
    "x * np.sqrt(x * x - 1) * np.exp(-2 * x)": ((1, math.inf), 2),
    "np.exp(-(x**2 - 1)**2 / 0.3)": (LINE, 1),
    "np.exp(-x**2 / 2) * (1 + erf(3 * x))": (LINE, 0.5),
    "np.exp(-x**2 / 2) + np.exp(-(x - 4)**2 * 2)": (LINE, 0),
    "1 / np.cosh(x)": (LINE, 0),
    "(1 + x**2 / 3)**-2": (LINE, 0),
    "np.exp(-(x + 2 / x))": (HALF_LINE, 1.4),
    "np.exp(2 * np.cos(x)) * (1 + np.sin(x) / 2)": ((-3, 3), 0),
    "x**-2.35": ((0.5, 120), 1),
    "(1 + np.cos(x)**2) * np.sin(x)": ((0, 3.14), 1.5),
}


# For each: its formula in k, and its support.
MASSES = {
    "3**k / gamma(k + 1)**0.7": HALF_LINE,
    "2**k / gamma(k + 1)": (1, math.inf),
    "np.exp(-abs(k) / 3)": (-10, 10),
    "k**-1.5 * np.exp(-k / 1e4)": (1, math.inf),
    "gamma(k) / gamma(k + 1.75)": (1, math.inf),
}

# For each: its formula in x, a and b; a support that truncates it; and its b.
FAMILIES = {
    "gamma": ("x**(a - 1) * np.exp(-b * x)", (0.01, math.inf), 2),
    "beta": ("x**(a - 1) * (1 - x)**(b - 1)", (0.01, 1), 3),
    "Weibull": ("(x / b)**(a - 1) * np.exp(-(x / b)**a)", (0.01, 100), 2),
    "Laplace": ("np.exp(-abs(x - b) / a)", (0, 10), 0.3),
    "logistic": ("1 / np.cosh((x - b) / (2 * a))**2", (0, math.inf), 0.3),
    "generalised inverse Gaussian": ("x**(a - 1) * np.exp(-b * (x + 1 / x) / 2)", (0.01, math.inf), 2),
}
SHAPES = 1e-3, 0.5, 3, 1e3, 1e9


def set_up(make):
    return duration(min(clock(make) for _ in range(3)))


def over_normal(sampler):
    rng = exactrand.default_rng(1)
    return f"{figure(1 / paired(partial(sampler.sample, rng, N), partial(rng.standard_normal, N), 0.3).speed_up)}×"


def masses():
    from scipy import special

    rows = []
    for text, support in MASSES.items():
        make = partial(exactrand.MassSampler, eval(f"lambda k: {text}", {"np": np, "gamma": special.gamma}), support)
        rows.append((f"`{text}`", set_up(make), over_normal(make())))
    return table("Mass functions", "In calls of 10^6.", ["Mass function", "Set-up", "Over our `standard_normal`"], rows)


def new_parameters():
    rng, rows, nudges = exactrand.default_rng(1), [], itertools.cycle(np.linspace(1, 1.01, 999).tolist())
    for name, (text, support, b) in FAMILIES.items():
        draw = partial(exactrand.DensitySampler(eval(f"lambda x, a, b: {text}")).sample, rng, b=b, support=support)
        pairs = [
            paired(lambda a=a, draw=draw: draw(a=a * next(nudges)), lambda: rng.normal(next(nudges)), 0.2)
            for a in SHAPES
        ]
        rows.append((name, *(duration(pair.ours - pair.theirs) for pair in pairs)))
    remark = "One truncated value, with a new shape a on each call: the time that it takes beyond a call to `normal`."
    return table("New parameters on each call", remark, ["Law", *(f"a = {a:g}" for a in SHAPES)], rows)


def gibbs():
    from scipy import special, stats

    def by_stats(rng, shape, rate, support):
        low, high = (stats.gamma.cdf(end, shape, scale=1 / rate) for end in support)
        return stats.gamma.ppf(rng.uniform(low, high), shape, scale=1 / rate)

    def by_special(rng, shape, rate, support):
        low, high = (special.gammainc(shape, end * rate) for end in support)
        return special.gammaincinv(shape, rng.uniform(low, high)) / rate

    sweep, rows = runpy.run_path(Path(__file__).parents[1] / "examples" / "gibbs.py")["sweep"], []
    ours, theirs, betas = exactrand.default_rng(1), np.random.default_rng(1), itertools.cycle(np.linspace(2, 3, 999))
    for name, draw in ("`scipy.stats.gamma`", by_stats), ("the bare functions of `scipy.special`", by_special):
        rows.append(
            (name, *cells(paired(lambda: sweep(ours, next(betas)), lambda draw=draw: sweep(theirs, next(betas), draw))))
        )
    remark = "One sweep of `examples/gibbs.py`, beside the same with numpy's uniforms and an approximate inversion."
    return table("A Gibbs sampler", remark, ["Inversion by", "exactrand", "numpy and scipy", "Speed-up"], rows)


def of_data():
    rng, data, rows = exactrand.default_rng(1), np.random.default_rng(1), []
    for count in 1250, 5000, 20_000:
        z, t = data.normal(size=count), data.standard_t(4, count)
        y, knots = data.random(count) < 1 / (1 + np.exp(-z)), np.linspace(0, 10, count)
        pdfs = [
            lambda b, z=z, y=y: np.exp(np.sum(y * b * z - np.logaddexp(0, b * z))),
            lambda m, t=t: np.prod((1 + (t - m) ** 2 / 4) ** -2.5),
            partial(np.interp, xp=knots, fp=abs(z), left=0, right=0),
        ]
        runs = [partial(clock, lambda pdf=pdf: exactrand.DensitySampler(pdf).sample(rng, 50_000)) for pdf in pdfs]
        rows.append((f"{count:,}", *(duration(min(run(), run())) for run in runs)))
    header = ["Observations or knots", "Logistic posterior", "Student-t posterior", "`np.interp` of noise"]
    return table("Densities of data", "The time to build the sampler and draw 50,000 values.", header, rows)


def densities():
    from scipy import special
    from scipy.stats.sampling import NumericalInversePolynomial

    rng, rows = exactrand.default_rng(1), []
    for text, (support, centre) in DENSITIES.items():
        pdf = eval(f"lambda x: {text}", {"np": np, "erf": special.erf})
        law = SimpleNamespace(pdf=lambda x, pdf=pdf: float(np.nan_to_num(pdf(np.float64(x)), posinf=0)))
        with warnings.catch_warnings(action="ignore"):
            theirs = NumericalInversePolynomial(
                law, center=centre, domain=support, random_state=np.random.default_rng(1)
            )
        make = partial(exactrand.DensitySampler, pdf, support)
        pair = paired(partial(make().sample, rng, N), partial(theirs.rvs, N), 0.3)
        rows.append((f"`{text}`", set_up(make), over_normal(make()), *cells(pair, N)))

    numpys = np.random.default_rng(1)
    for size in 2, 20:
        matrix, count = 0.6 ** np.abs(np.subtract.outer(range(size), range(size))), N // size
        make = partial(exactrand.Copula.gaussian, matrix)
        theirs = partial(numpys.multivariate_normal, np.zeros(size), matrix, count)
        pair = paired(partial(make().sample, rng, count), lambda theirs=theirs: special.ndtr(theirs()))
        rows.append((f"`Copula.gaussian`, dimension {size}", duration(clock(make)), "", *cells(pair, N)))
    remark = (
        "Time a value, in calls of 10^6, beside scipy's `NumericalInversePolynomial`, which is good to 1e-10. The "
        "copula is beside scipy's `ndtr` of numpy's `multivariate_normal`."
    )
    return table(
        "Densities", remark, ["Density", "Set-up", "Over our `standard_normal`", "exactrand", "scipy", "Speed-up"], rows
    )
