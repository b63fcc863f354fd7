"""scipy's univariate laws, each with the shapes of scipy's own examples, and with some that take other paths."""

import math

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete

APPROXIMATE = {"ksone", "kstwo", "nchypergeom_wallenius"}

# Those whose cdf takes milliseconds.
SLOW_CDF = {"gausshyper", "genhyperbolic", "geninvgauss", "levy_stable", "norminvgauss", "studentized_range"}

EXAMPLES = {
    name: tuple(shapes) for name, shapes in distcont + distdiscrete if isinstance(name, str) and name not in APPROXIMATE
}

_OTHERS = {
    "argus": [(4,)],
    "beta": [(0.3, 0.4)],
    "betabinom": [(900, 2, 3), (32, 0.5, 0.5), (33, 4, 1)],
    "betanbinom": [(400, 4, 0.5)],
    "f": [(0.7, 1.5)],
    "gamma": [(0.3,), (1,)],
    "gausshyper": [(0.5, 0.8, 4, 2)],
    "genexpon": [(0.01, 2, 3)],
    "genextreme": [(0,), (0.7,)],
    "genhyperbolic": [(-1.5, 2, 1.9)],
    "geninvgauss": [(0, 0.05), (-7, 30)],
    "genpareto": [(0,), (-0.6,)],
    "irwinhall": [(1,), (30,)],
    "kappa3": [(0.5,), (2,), (3.5,)],
    "kappa4": [(0, 0), (-0.5, 0.3), (2, -0.2), (0, 0.1)],
    "levy_stable": [(1, 0.5), (0.6, 1), (2, 0.3)],
    "nchypergeom_fisher": [(20, 15, 12, 2.5), (9000, 700, 1200, 0.1)],
    "ncx2": [(0.5, 3)],
    "nhypergeom": [(100, 40, 10)],
    "pearson3": [(0,), (0.5,), (3,)],
    "powernorm": [(0.05,), (1e6,)],
    "rel_breitwigner": [(0.3,)],
    "skellam": [(500, 0.3)],
    "studentized_range": [(1.5, 4), (2, math.inf)],
    "t": [(math.inf,)],
    "trapezoid": [(0, 1)],
    "triang": [(0,), (1,)],
    "truncexpon": [(math.inf,), (900,)],
    "truncnorm": [(-math.inf, -3), (-1, 3)],
    "truncpareto": [(1.5, 4), (1.5, math.inf)],
    "truncweibull_min": [(0.5, 0, 3), (2, 1, math.inf)],
    "tukeylambda": [(0,), (-0.4,)],
    "vonmises": [(0.2,)],
    "zipfian": [(0, 9), (1, 500)],
}

CASES = [*EXAMPLES.items(), *((name, shapes) for name, rows in _OTHERS.items() for shapes in rows)]
REAL_CASES = [(name, shapes) for name, shapes in CASES if isinstance(getattr(stats, name), stats.rv_continuous)]
COUNT_CASES = [case for case in CASES if case not in REAL_CASES]


def label(value):
    return value if isinstance(value, str) else ",".join(f"{x:.3g}" for x in value if not isinstance(x, list))


def outcome(call):
    try:
        values = call()
    except (TypeError, ValueError) as error:
        return type(error)
    return type(values), np.shape(values), np.asarray(values).dtype
