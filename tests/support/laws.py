"""The shared tables. A distribution has a row in ORDINARY, in ZOOMED or WIDE where it can, and in EXTREME."""

import math
from dataclasses import dataclass, field
from fractions import Fraction as F

import mpmath
import numpy as np
from scipy import stats

from support.fit import cdf_of

inf = math.inf


@dataclass
class Row:
    method: str
    args: tuple
    law: object = None  # a scipy law, or a function as `support.fit` wants; of coordinate 0 for a vector
    options: dict = field(default_factory=dict)
    count: int = 200_000

    def __str__(self):
        shown = [str(x)[:24] for x in self.args]
        return f"{self.method}({','.join([*shown, *self.options.values()])})".replace(" ", "")

    @property
    def cdf(self):
        return self.law if callable(self.law) and not hasattr(self.law, "cdf") else cdf_of(self.law)

    @property
    def down(self):
        return self.method in ("random", "uniform")

    @property
    def vector(self):
        return self.method.startswith(("dirichlet", "multi"))

    @property
    def integer(self):
        return self.method in INTEGER_METHODS

    def draw(self, rng, size=None, **options):
        return getattr(rng, self.method)(*self.args, size=size, **self.options, **options)

    def first(self, rng, size, **options):
        values = self.draw(rng, size, **options)
        return values[:, 0].copy() if self.vector else values


INTEGER_METHODS = {
    *("bernoulli", "binomial", "discrete_laplace", "discrete_normal", "geometric", "hypergeometric"),
    *("logseries", "multinomial", "multivariate_hypergeometric", "negative_binomial", "poisson", "zipf"),
}


def pointwise(function):
    """A CDF written for mpmath numbers."""

    def cdf(points):
        with mpmath.workprec(200):
            return [float(function(mpmath.mpf(x.numerator) / x.denominator)) for x in points]

    return cdf


def on_integers(log_weight, reach=400):
    support = np.arange(-reach, reach + 1)
    weights = np.exp(log_weight(support) - log_weight(support).max())
    return stats.rv_discrete(values=(support, weights / weights.sum()))


def discrete_normal(loc, scale):
    return on_integers(lambda i: -((i - loc) ** 2) / (2 * scale**2))


def von_mises(mu, kappa):
    law = stats.vonmises(kappa, loc=mu)
    return lambda points: law.cdf([float(x) for x in points]) - law.cdf(-math.pi)


def wrapped_cauchy(scale):
    return pointwise(lambda x: 0.5 + mpmath.atan(mpmath.tan(x / 2) / math.tanh(scale / 2)) / mpmath.pi)


def tiny_gamma(shape):
    return pointwise(lambda x: mpmath.gammainc(shape, 0, x, regularized=True))


def exact_beta(a, b):
    return pointwise(lambda x: mpmath.betainc(a, b, 0, min(x, 1), regularized=True))


def zipf(a):
    return pointwise(lambda k: 1 - mpmath.zeta(a, k + 1) / mpmath.zeta(a))


def nearly_normal(mean, variance, shift=0):
    """For laws whose skewness is under 1e-4."""
    return cdf_of(stats.norm, F(mean) - shift, math.sqrt(variance))


def named(row, *methods):
    return [Row(row.method, row.args, row.law, {"method": method}) for method in methods]


EXPONENTIALS, NORMALS = ("von_neumann", "early_rejection", "ahrens_dieter"), ("karney", "kahn", "duchon")
COV = [[4, 1, -1], [1, 2, 0.5], [-1, 0.5, 3]]

ORDINARY = [
    Row("random", (), stats.uniform()),
    Row("uniform", (-1, 3), stats.uniform(-1, 4)),
    Row("standard_exponential", (), stats.expon()),
    Row("exponential", (2.5,), stats.expon(0, 2.5)),
    Row("standard_normal", (), stats.norm()),
    Row("normal", (3, 2.5), stats.norm(3, 2.5)),
    Row("normal", (F(1, 3), F(2, 7)), stats.norm(1 / 3, 2 / 7)),
    *named(Row("exponential", (2.5,), stats.expon(0, 2.5)), *EXPONENTIALS),
    *named(Row("standard_normal", (), stats.norm()), *NORMALS),
    Row("truncated_normal", (1, 2, -1, 6), stats.truncnorm(-1, 2.5, 1, 2)),
    Row("truncated_normal", (1, 2, 0, 2.5), stats.truncnorm(-0.5, 0.75, 1, 2)),
    Row("truncated_normal", (1, 2, -6, -5.6), stats.truncnorm(-3.5, -3.3, 1, 2)),
    Row("truncated_normal", (0, 1, 0.3, 2), stats.truncnorm(0.3, 2)),
    Row("truncated_normal", (0, 1, -inf, -5), stats.truncnorm(-inf, -5)),
    Row("laplace", (0.5, 1.5), stats.laplace(0.5, 1.5)),
    Row("logistic", (0.5, 1.5), stats.logistic(0.5, 1.5)),
    Row("gumbel", (0.5, 1.5), stats.gumbel_r(0.5, 1.5)),
    Row("lognormal", (0.5, 1.5), stats.lognorm(1.5, scale=math.exp(0.5))),
    Row("pareto", (3,), stats.lomax(3)),
    Row("pareto", (0.02,), stats.lomax(0.02)),
    Row("power", (2.5,), stats.powerlaw(2.5)),
    Row("rayleigh", (2,), stats.rayleigh(0, 2)),
    Row("weibull", (1.5,), stats.weibull_min(1.5)),
    Row("standard_cauchy", (), stats.cauchy()),
    Row("triangular", (-1, 0, 4), stats.triang(0.2, -1, 5)),
    Row("triangular", (0, 0, 4), stats.triang(0, 0, 4)),
    Row("wald", (3, 2), stats.invgauss(1.5, scale=2)),
    Row("vonmises", (1, 0.3), von_mises(1, 0.3)),
    Row("vonmises", (9, 0.5), von_mises(9, 0.5)),
    Row("vonmises", (-1, 40), von_mises(-1, 40)),
    Row("wrapped_cauchy", (0, 0.5), wrapped_cauchy(0.5)),
    Row("standard_gamma", (2.5,), stats.gamma(2.5)),
    Row("standard_gamma", (1e-3,), tiny_gamma(1e-3)),
    Row("gamma", (0.5, 2), stats.gamma(0.5, scale=2)),
    Row("gamma", (1, 2), stats.expon(0, 2)),
    Row("gamma", (0.9995, 2), stats.gamma(0.9995, scale=2)),
    Row("gamma", (1.0005, 2), stats.gamma(1.0005, scale=2)),
    Row("gamma", (1.001, 2), stats.gamma(1.001, scale=2)),
    Row("chisquare", (3,), stats.chi2(3)),
    Row("chisquare", (1,), stats.chi2(1)),
    Row("beta", (2.5, 3), stats.beta(2.5, 3)),
    Row("beta", (0.3, 0.05), exact_beta(0.3, 0.05)),
    Row("beta", (2, 0.5), stats.beta(2, 0.5)),
    Row("f", (3, 12), stats.f(3, 12)),
    Row("f", (1, 0.7), stats.f(1, 0.7)),
    Row("standard_t", (5,), stats.t(5)),
    Row("standard_t", (0.8,), stats.t(0.8)),
    Row("noncentral_chisquare", (4, 2), stats.ncx2(4, 2)),
    Row("noncentral_chisquare", (1.5, 2), stats.ncx2(1.5, 2)),
    Row("noncentral_chisquare", (0.5, 2), stats.ncx2(0.5, 2)),
    Row("noncentral_f", (3, 12, 2), stats.ncf(3, 12, 2)),
    Row("noncentral_f", (0.5, 1.5, 2), stats.ncf(0.5, 1.5, 2)),
    Row("dirichlet", ([1, 2, 3],), stats.beta(1, 5)),
    Row("dirichlet", ([0.2, 0, 0.01, 2],), stats.beta(0.2, 2.01)),
    Row("multivariate_normal", ([1, 2, 3], COV), stats.norm(1, 2)),
    Row("bernoulli", (0.3,), stats.bernoulli(0.3)),
    *(Row("poisson", (lam,), stats.poisson(lam)) for lam in (0.01, 4, 128, 128.5, 3000, 1e6)),
    *named(Row("poisson", (2.7,), stats.poisson(2.7)), "sorted_permutations", "bounded_runs"),
    *(Row("binomial", (n, p), stats.binom(n, p)) for n, p in [(100, 0.3), (20, 0.9), (260, 0.5), (5000, 0.8)]),
    *(
        Row("negative_binomial", (n, p), stats.nbinom(n, p))
        for n, p in [(5, 0.3), (0.2, 0.04), (0.5, 0.003), (0.05, 0.003), (3, 0.02), (40.5, 0.1), (1e4, 0.9)]
    ),
    *(
        Row("hypergeometric", (good, bad, n), stats.hypergeom(good + bad, good, n))
        for good, bad, n in [(30, 70, 10), (70, 30, 80), (270, 260, 266), (10000, 20000, 25000)]
    ),
    Row("multinomial", (100, [0.3, 0.2, 0.5]), stats.binom(100, 0.3)),
    Row("multivariate_hypergeometric", ([16, 8, 4], 6), stats.hypergeom(28, 16, 6)),
    Row("geometric", (0.3,), stats.geom(0.3)),
    *named(Row("geometric", (0.3,), stats.geom(0.3)), "permutations"),
    Row("logseries", (0.9,), stats.logser(0.9)),
    *named(Row("logseries", (0.6,), stats.logser(0.6)), "permutations"),
    Row("zipf", (2.5,), zipf(2.5)),
    Row("discrete_normal", (0.3, 10), discrete_normal(0.3, 10)),
    Row("discrete_normal", (-2.45, 0.2), discrete_normal(-2.45, 0.2)),
    *named(Row("discrete_normal", (-0.25, 1.5), discrete_normal(-0.25, 1.5)), "karney"),
    *named(Row("discrete_normal", (F(1, 3), F(22, 7)), discrete_normal(1 / 3, 22 / 7)), "karney"),
    Row("discrete_laplace", (5, 10), stats.dlaplace(0.1, 5)),
]

# Laws only a few floats wide, where a second rounding would show.
TINY, SUB, HUGE = 1e-15, 2e-323, 1e31
ZOOMED = [
    Row("uniform", (1, 1 + 5 * 2**-52), cdf_of(stats.uniform, 1, 5 * 2**-52)),
    Row("uniform", (-SUB, SUB), cdf_of(stats.uniform, -SUB, 2 * SUB)),
    Row("exponential", (1e-323,), cdf_of(stats.expon, 0, 1e-323)),
    Row("normal", (1, TINY), cdf_of(stats.norm, 1, TINY)),
    Row("normal", (0, SUB), cdf_of(stats.norm, 0, SUB)),
    *named(Row("normal", (1, TINY), cdf_of(stats.norm, 1, TINY)), *NORMALS),
    *named(Row("exponential", (SUB,), cdf_of(stats.expon, 0, SUB)), *EXPONENTIALS),
    Row("truncated_normal", (0, 1, 1e8, inf), cdf_of(stats.expon, 1e8, 1e-8)),
    Row("truncated_normal", (0, 1, 1, 1 + 2**-50), cdf_of(stats.uniform, 1, 2**-50)),
    Row("laplace", (1, TINY), cdf_of(stats.laplace, 1, TINY)),
    Row("logistic", (1, TINY), cdf_of(stats.logistic, 1, TINY)),
    Row("gumbel", (1, TINY), cdf_of(stats.gumbel_r, 1, TINY)),
    Row("lognormal", (0, TINY), cdf_of(stats.norm, 1, TINY)),
    Row("lognormal", (-744, 1), pointwise(lambda x: mpmath.ncdf(mpmath.log(x) + 744))),
    Row("pareto", (F(10**323),), cdf_of(stats.expon, 0, F(1, 10**323)), count=2000),
    Row("power", (1e15,), pointwise(lambda x: min(x, 1) ** 1e15)),
    Row("rayleigh", (SUB,), cdf_of(stats.rayleigh, 0, SUB)),
    Row("weibull", (1e15,), pointwise(lambda x: -mpmath.expm1(-(x**1e15)))),
    Row("triangular", (1, 1 + 2**-51, 1 + 2**-49), cdf_of(stats.triang(0.25), 1, 2**-49)),
    Row("wald", (1, HUGE), nearly_normal(1, 1 / HUGE)),
    Row("vonmises", (1, HUGE), nearly_normal(1, 1 / HUGE)),
    Row("wrapped_cauchy", (1, TINY), cdf_of(stats.cauchy, 1, TINY)),
    Row("standard_gamma", (HUGE,), nearly_normal(HUGE, HUGE)),
    Row("gamma", (2.5, SUB), cdf_of(stats.gamma(2.5), 0, SUB)),
    Row("chisquare", (HUGE,), nearly_normal(HUGE, 2 * HUGE)),
    Row("beta", (HUGE, HUGE), nearly_normal(0.5, 0.125 / HUGE)),
    Row("beta", (2.5, 1e300), cdf_of(stats.gamma(2.5), 0, 1e-300)),
    Row("f", (HUGE, HUGE), nearly_normal(1, 4 / HUGE)),
    Row("noncentral_chisquare", (3, HUGE), nearly_normal(F(HUGE) + 3, 4 * HUGE)),
    Row("noncentral_f", (HUGE, HUGE, 2), nearly_normal(1, 4 / HUGE)),
    Row("dirichlet", ([HUGE] * 4,), nearly_normal(0.25, 3 / 64 / HUGE)),
    Row("multivariate_normal", ([1, 1], [[2e-31, 1e-31], [1e-31, 2e-31]]), nearly_normal(1, 2e-31)),
]


def _logseries(p):
    """The tail's sum is the exponential integral at its midpoint, to 1e-6 from k = 200 on."""
    rate = -math.log1p(p - 1)

    def cdf(k):
        head = mpmath.fsum(p**i / i for i in range(1, int(min(k, 200)) + 1))
        return (head + mpmath.e1(200.5 * rate) - mpmath.e1((max(k, 200) + 0.5) * rate)) / -math.log1p(-p)

    return pointwise(cdf)


# Integer laws far wider than a double can count, whose last bits must be fair too.
HALF = F(1, 2)
WIDE = [
    Row("poisson", (1e16,), nearly_normal(1e16, 1e16, HALF)),
    Row("poisson", (9.2e18,), nearly_normal(9.2e18, 9.2e18, HALF)),
    Row("binomial", (2**63 - 1, 0.5), nearly_normal(F(2**63 - 1, 2), 2**61, HALF)),
    Row("binomial", (2**62, F(2, 3)), nearly_normal(F(2**63, 3), 2**63 / 9, HALF)),
    Row("negative_binomial", (1e18, 0.5), nearly_normal(1e18, 2e18, HALF)),
    Row("negative_binomial", (3.5, 1e-17), cdf_of(stats.gamma(3.5), 0, 1e17)),
    Row("negative_binomial", (1.5, 1e-17), cdf_of(stats.gamma(1.5), 0, 1e17)),
    Row("hypergeometric", (10**9 - 1, 10**9 - 1, 10**9), nearly_normal(5 * 10**8, 1.25e8, HALF)),
    Row("hypergeometric", (2**63 - 1, 2**63 - 1, 2**62), nearly_normal(2**61, 3 * 2**58, HALF)),
    Row("multinomial", (2**62, [0.25, 0.5, 0.25]), nearly_normal(2**60, 3 * 2**58, HALF)),
    Row("multivariate_hypergeometric", ([4 * 10**8] * 2, 4 * 10**8), nearly_normal(2 * 10**8, 5e7, HALF)),
    Row("geometric", (1e-17,), cdf_of(stats.expon, 0, 1e17)),
    Row("logseries", (1 - 2**-53,), _logseries(1 - 2**-53)),
    Row("zipf", (1.4,), zipf(1.4)),
    Row("discrete_normal", (0.3, 1e18), cdf_of(stats.norm, 0, 1e18)),
    Row("discrete_normal", (2.0**60, 1e9), cdf_of(stats.norm, 2**60, 1e9), {"method": "karney"}),
    Row("discrete_laplace", (2**60 + 1, 1e17), cdf_of(stats.laplace, 2**60, 1e17)),
]

# For each parameter, values to combine freely. Combinations that a method refuses are skipped.
LOC = [0.0, -1.0, 5e-324, -1e-200, 1e17, 1e300, -1.7e308, F(1, 3), 10**400]
POSITIVE = [5e-324, 1e-300, 1e-18, 0.03, 1.0, 1 + 2**-52, 2.0, 1e18, 1e300, 1.7e308, F(1, 10**400), F(7, 3)]
SCALE = [0.0, *POSITIVE]
CHANCE = [0.0, 5e-324, 1e-300, 1e-17, 1 / 32, 0.5, 1 - 2**-53, 1.0, F(1, 3), 1 - F(1, 10**30)]
COUNT = [0, 1, 257, 10**9 - 1, 2**53 + 1, 2**63 - 1]
EXTREME = {
    **dict.fromkeys(["normal", "laplace", "logistic", "gumbel", "lognormal"], (LOC, SCALE)),
    **dict.fromkeys(["vonmises", "wrapped_cauchy", "discrete_normal", "discrete_laplace"], (LOC, SCALE)),
    **dict.fromkeys(["exponential", "rayleigh", "weibull", "standard_gamma", "poisson"], (SCALE,)),
    **dict.fromkeys(["pareto", "power", "chisquare", "standard_t"], (POSITIVE,)),
    **dict.fromkeys(["beta", "f", "wald"], (POSITIVE, POSITIVE)),
    **dict.fromkeys(["bernoulli", "geometric", "logseries"], (CHANCE,)),
    "uniform": (LOC, LOC),
    "triangular": (LOC, LOC, LOC),
    "truncated_normal": (LOC, SCALE, [-inf, *LOC], [inf, *LOC]),
    "gamma": (SCALE, SCALE),
    "noncentral_chisquare": (POSITIVE, SCALE),
    "noncentral_f": (POSITIVE, POSITIVE, SCALE),
    "zipf": ([1 + 1e-13, 1 + F(1, 10**30), 1.05, 64.0, 1e300, inf],),
    "binomial": (COUNT, CHANCE),
    "negative_binomial": (POSITIVE, CHANCE),
    "hypergeometric": (COUNT, COUNT, COUNT),
}
