"""scipy's continuous laws, as a user would write their densities from its manual: in x and the shapes, unnormalised."""

import numpy as np
from numpy import abs, cos, exp, expm1, log, log1p, sqrt, where
from scipy import special, stats
from scipy.special import erfc, expit, gamma, i0, i1, k0, k1, log_ndtr, logit, ndtr


def bell(z):
    return exp(-z * z / 2)


def irwinhall(x, n):
    """By symmetry, from the nearer end."""
    near = np.minimum(x, n - x)
    return sum((-1) ** k * special.comb(n, k) * np.maximum(near - k, 0) ** (n - 1) for k in range(n // 2 + 1))


def pearson3(x, skew):
    z = 2 / skew * (x + 2 / skew)
    return where(z > 0, z ** (4 / skew**2 - 1) * exp(-z), 0)


def kappa4(x, h, k):
    base = 1 - k * x
    return base ** (1 / k - 1) * (1 - h * base ** (1 / k)) ** (1 / h - 1)


def crystalball(x, beta, m):
    return where(x > -beta, bell(x), (m / beta) ** m * bell(beta) * (m / beta - beta - x) ** -m)


DENSITIES = {
    "alpha": lambda x, a: bell(a - 1 / x) / x**2,
    "anglit": lambda x: cos(2 * x),
    "arcsine": lambda x: 1 / sqrt(x * (1 - x)),
    "argus": lambda x, chi: x * sqrt(1 - x**2) * exp(-(chi**2) * (1 - x**2) / 2),
    "beta": lambda x, a, b: x ** (a - 1) * (1 - x) ** (b - 1),
    "betaprime": lambda x, a, b: x ** (a - 1) * (1 + x) ** (-a - b),
    "bradford": lambda x, c: 1 / (1 + c * x),
    "burr": lambda x, c, d: x ** (-c - 1) / (1 + x**-c) ** (d + 1),
    "burr12": lambda x, c, d: x ** (c - 1) / (1 + x**c) ** (d + 1),
    "cauchy": lambda x: 1 / (1 + x**2),
    "chi": lambda x, df: x ** (df - 1) * bell(x),
    "chi2": lambda x, df: x ** (df / 2 - 1) * exp(-x / 2),
    "cosine": lambda x: 1 + cos(x),
    "crystalball": crystalball,
    "dgamma": lambda x, a: abs(x) ** (a - 1) * exp(-abs(x)),
    "dpareto_lognorm": lambda x, u, s, a, b: (
        x ** (-a - 1) * exp(a * u + (a * s) ** 2 / 2) * ndtr((log(x) - u) / s - a * s)
        + x ** (b - 1) * exp(-b * u + (b * s) ** 2 / 2) * ndtr((u - log(x)) / s - b * s)
    ),
    "dweibull": lambda x, c: abs(x) ** (c - 1) * exp(-(abs(x) ** c)),
    "erlang": lambda x, a: x ** (a - 1) * exp(-x),
    "expon": lambda x: exp(-x),
    "exponnorm": lambda x, k: exp(-x / k) * erfc((1 / k - x) / sqrt(2)),
    "exponpow": lambda x, b: x ** (b - 1) * exp(1 + x**b - exp(x**b)),
    "exponweib": lambda x, a, c: (1 - exp(-(x**c))) ** (a - 1) * exp(-(x**c)) * x ** (c - 1),
    "f": lambda x, n, m: x ** (n / 2 - 1) / (m + n * x) ** ((n + m) / 2),
    "fatiguelife": lambda x, c: (x + 1) / sqrt(x**3) * exp(-((x - 1) ** 2) / (2 * x * c**2)),
    "fisk": lambda x, c: x ** (c - 1) / (1 + x**c) ** 2,
    "foldcauchy": lambda x, c: 1 / (1 + (x - c) ** 2) + 1 / (1 + (x + c) ** 2),
    "foldnorm": lambda x, c: np.cosh(c * x) * bell(x),
    "gamma": lambda x, a: x ** (a - 1) * exp(-x) / gamma(a),
    "gausshyper": lambda x, a, b, c, z: x ** (a - 1) * (1 - x) ** (b - 1) * (1 + z * x) ** -c,
    "genexpon": lambda x, a, b, c: (a + b * (1 - exp(-c * x))) * exp(-(a + b) * x + b / c * (1 - exp(-c * x))),
    "genextreme": lambda x, c: exp(-((1 - c * x) ** (1 / c))) * (1 - c * x) ** (1 / c - 1),
    "gengamma": lambda x, a, c: x ** (c * a - 1) * exp(-(x**c)),
    "genhalflogistic": lambda x, c: (1 - c * x) ** (1 / c - 1) / (1 + (1 - c * x) ** (1 / c)) ** 2,
    "genhyperbolic": lambda x, p, a, b: exp(b * x) * k0(a * sqrt(1 + x**2)),  # for p = 1/2
    "geninvgauss": lambda x, p, b: x ** (p - 1) * exp(-b * (x + 1 / x) / 2),
    "genlogistic": lambda x, c: exp(-x) / (1 + exp(-x)) ** (c + 1),
    "gennorm": lambda x, beta: exp(-(abs(x) ** beta)),
    "genpareto": lambda x, c: (1 + c * x) ** (-1 - 1 / c),
    "gibrat": lambda x: bell(log(x)) / x,
    "gompertz": lambda x, c: exp(x) * exp(-c * (exp(x) - 1)),
    "gumbel_l": lambda x: exp(x - exp(x)),
    "gumbel_r": lambda x: exp(-(x + exp(-x))),
    "halfcauchy": lambda x: 1 / (1 + x**2),
    "halfgennorm": lambda x, beta: exp(-(x**beta)),
    "halflogistic": lambda x: exp(-x) / (1 + exp(-x)) ** 2,
    "halfnorm": bell,
    "hypsecant": lambda x: 1 / np.cosh(x),
    "invgamma": lambda x, a: x ** (-a - 1) * exp(-1 / x),
    "invgauss": lambda x, mu: exp(-((x - mu) ** 2) / (2 * x * mu**2)) / sqrt(x**3),
    "invweibull": lambda x, c: x ** (-c - 1) * exp(-(x**-c)),
    "irwinhall": irwinhall,
    "jf_skew_t": lambda x, a, b: (1 + (t := x / sqrt(a + b + x**2))) ** (a + 0.5) * (1 - t) ** (b + 0.5),
    "johnsonsb": lambda x, a, b: bell(a + b * logit(x)) / (x * (1 - x)),
    "johnsonsu": lambda x, a, b: bell(a + b * np.arcsinh(x)) / sqrt(x**2 + 1),
    "kappa3": lambda x, a: (a + x**a) ** (-(a + 1) / a),
    "kappa4": kappa4,
    "laplace": lambda x: exp(-abs(x)),
    "laplace_asymmetric": lambda x, kappa: where(x >= 0, exp(-x * kappa), exp(x / kappa)),
    "levy": lambda x: exp(-1 / (2 * x)) / sqrt(x**3),
    "levy_l": lambda x: exp(-1 / (2 * abs(x))) / (abs(x) * sqrt(abs(x))),
    "loggamma": lambda x, c: exp(c * x - exp(x)),
    "logistic": lambda x: expit(x) * (1 - expit(x)),
    "loglaplace": lambda x, c: where(x < 1, x ** (c - 1), x ** (-c - 1)),
    "lognorm": lambda x, s: bell(log(x) / s) / x,
    "loguniform": lambda x, a, b: 1 / x,
    "lomax": lambda x, c: exp(-(c + 1) * log1p(x)),
    "maxwell": lambda x: x**2 * bell(x),
    "mielke": lambda x, k, s: x ** (k - 1) / (1 + x**s) ** (1 + k / s),
    "moyal": lambda x: exp(-(x + exp(-x)) / 2),
    "nakagami": lambda x, nu: x ** (2 * nu - 1) * exp(-nu * x**2),
    "ncx2": lambda x, df, nc: exp(-x / 2) * sqrt(x) * i1(sqrt(nc * x)),  # for df = 4
    "norm": bell,
    "norminvgauss": lambda x, a, b: k1(a * sqrt(1 + x**2)) * exp(b * x) / sqrt(1 + x**2),
    "pareto": lambda x, b: x ** (-b - 1),
    "pearson3": pearson3,
    "powerlaw": lambda x, a: x ** (a - 1),
    "powerlognorm": lambda x, c, s: bell(log(x) / s) * ndtr(-log(x) / s) ** (c - 1) / x,
    "powernorm": lambda x, c: exp(-x * x / 2 + (c - 1) * log_ndtr(-x)),
    "rayleigh": lambda x: x * bell(x),
    "rdist": lambda x, c: (1 - x**2) ** (c / 2 - 1),
    "recipinvgauss": lambda x, mu: exp(-((1 - mu * x) ** 2) / (2 * mu**2 * x)) / sqrt(x),
    "reciprocal": lambda x, a, b: 1 / x,
    "rel_breitwigner": lambda x, rho: 1 / ((x**2 - rho**2) ** 2 + rho**2),
    "rice": lambda x, b: x * bell(x) * i0(x * b),
    "semicircular": lambda x: sqrt(1 - x**2),
    "skewcauchy": lambda x, a: 1 / (x**2 / (a * np.sign(x) + 1) ** 2 + 1),
    "skewnorm": lambda x, a: bell(x) * ndtr(a * x),
    "t": lambda x, df: (1 + x**2 / df) ** (-(df + 1) / 2),
    "trapezoid": lambda x, c, d: np.interp(x, [0, c, d, 1], [0, 1, 1, 0]),
    "triang": lambda x, c: np.select([x < c, x >= c], [x / c, (1 - x) / (1 - c)]),
    "truncexpon": lambda x, b: -exp(-x) / expm1(-b),
    "truncnorm": lambda x, a, b: bell(x),
    "truncpareto": lambda x, b, c: x ** (-b - 1),
    "truncweibull_min": lambda x, c, a, b: x ** (c - 1) * exp(-(x**c)),
    "uniform": lambda x: 1,
    "vonmises": lambda x, kappa: exp(kappa * cos(x)),
    "vonmises_line": lambda x, kappa: exp(kappa * special.cosm1(x)),
    "wald": lambda x: exp(-((x - 1) ** 2) / (2 * x)) / sqrt(x**3),
    "weibull_max": lambda x, c: (-x) ** (c - 1) * exp(-((-x) ** c)),
    "weibull_min": lambda x, c: x ** (c - 1) * exp(-(x**c)),
    "wrapcauchy": lambda x, c: 1 / (1 + c**2 - 2 * c * cos(x)),
}

# The others take the shapes of scipy's own examples.
_SHAPES = {
    "genextreme": (-0.125,),
    "genhyperbolic": (0.5, 1.5, -0.5),
    "ncx2": (4, 1.06),
    "kappa4": (-0.1, 0.125),
    "genhalflogistic": (0.5,),
}


def case_of(name):
    """The density, its support, and scipy's law."""
    from scipy.stats._distr_params import distcont

    shapes = _SHAPES.get(name) or dict(distcont)[name]
    law = getattr(stats, name)(*shapes)
    support = (-np.pi, np.pi) if name == "vonmises" else tuple(map(float, law.support()))
    return (lambda x: DENSITIES[name](x, *shapes)), support, law
