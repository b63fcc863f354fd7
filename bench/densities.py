"""DensitySampler beside scipy's approximate inversion, and the Gaussian copula beside scipy's ndtr."""

import math
import warnings
from functools import partial
from types import SimpleNamespace

import numpy as np
from timing import cells, clock, duration, paired, table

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
        rows.append((f"`{text}`", duration(min(clock(make) for _ in range(3))), *cells(pair, N)))

    numpys = np.random.default_rng(1)
    for size in 2, 20:
        matrix, count = 0.6 ** np.abs(np.subtract.outer(range(size), range(size))), N // size
        make = partial(exactrand.Copula.gaussian, matrix)
        theirs = partial(numpys.multivariate_normal, np.zeros(size), matrix, count)
        pair = paired(partial(make().sample, rng, count), lambda theirs=theirs: special.ndtr(theirs()))
        rows.append((f"`Copula.gaussian`, dimension {size}", duration(clock(make)), *cells(pair, N)))
    remark = (
        "Time a value, in calls of 10^6, beside scipy's `NumericalInversePolynomial`, which is good to 1e-10. The "
        "copula is beside scipy's `ndtr` of numpy's `multivariate_normal`."
    )
    return table("Densities", remark, ["Density", "Set-up", "exactrand", "scipy", "Speed-up"], rows)
