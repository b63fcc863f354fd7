"""Each method's docstring cites a work, and states a density that is scipy's."""

import inspect
import re

import numpy as np
import pytest
from scipy import special, stats

import exactrand

NAMES = {name: getattr(np, name) for name in ["exp", "log", "sqrt", "pi", "cos", "cosh", "sinh", "tanh", "prod"]}
NAMES |= {name: getattr(special, name) for name in ["gamma", "beta", "binom", "factorial", "iv", "hyp1f1", "zeta"]}
NAMES |= {"inv": np.linalg.inv, "det": np.linalg.det}

VECTOR, COV = np.array([1.5, 2, 3]), np.eye(3) + 0.5
REALS, COUNTS, SPLITS = [0.3, 0.7, 0.9], [1, 2, 4], np.array([[1, 2, 2], [0, 1, 4]])

# For each method: its arguments, and the density that they give.
LAWS = {
    "random": ({}, stats.uniform.pdf),
    "uniform": ({"low": -1, "high": 3}, stats.uniform(-1, 4).pdf),
    "standard_exponential": ({}, stats.expon.pdf),
    "exponential": ({"scale": 3}, stats.expon(0, 3).pdf),
    "standard_normal": ({}, stats.norm.pdf),
    "normal": ({"loc": 2, "scale": 3}, stats.norm(2, 3).pdf),
    "truncated_normal": ({"loc": 2, "scale": 3}, stats.truncnorm(-1, 1, 2, 3).pdf),
    "standard_gamma": ({"shape": 2.5}, stats.gamma(2.5).pdf),
    "gamma": ({"shape": 2.5, "scale": 3}, stats.gamma(2.5, 0, 3).pdf),
    "chisquare": ({"df": 5}, stats.chi2(5).pdf),
    "beta": ({"a": 2.5, "b": 3}, stats.beta(2.5, 3).pdf),
    "f": ({"dfnum": 3, "dfden": 5}, stats.f(3, 5).pdf),
    "standard_t": ({"df": 5}, stats.t(5).pdf),
    "noncentral_chisquare": ({"df": 5, "nonc": 3}, stats.ncx2(5, 3).pdf),
    "noncentral_f": ({"dfnum": 3, "dfden": 5, "nonc": 7}, stats.ncf(3, 5, 7).pdf),
    "laplace": ({"loc": 0.5, "scale": 3}, stats.laplace(0.5, 3).pdf),
    "logistic": ({"loc": 2, "scale": 3}, stats.logistic(2, 3).pdf),
    "gumbel": ({"loc": 2, "scale": 3}, stats.gumbel_r(2, 3).pdf),
    "lognormal": ({"mean": 2, "sigma": 3}, stats.lognorm(3, 0, np.exp(2)).pdf),
    "pareto": ({"a": 3}, stats.lomax(3).pdf),
    "power": ({"a": 3}, stats.powerlaw(3).pdf),
    "rayleigh": ({"scale": 3}, stats.rayleigh(0, 3).pdf),
    "weibull": ({"a": 3}, stats.weibull_min(3).pdf),
    "standard_cauchy": ({}, stats.cauchy.pdf),
    "triangular": ({"left": -1, "mode": 0.5, "right": 2}, stats.triang(0.5, -1, 3).pdf),
    "wald": ({"mean": 2, "scale": 3}, stats.invgauss(2 / 3, 0, 3).pdf),
    "vonmises": ({"mu": 2, "kappa": 3}, stats.vonmises(3, 2).pdf),
    "wrapped_cauchy": ({"loc": -1, "scale": 3}, stats.wrapcauchy(np.exp(-3), -1).pdf),
    "bernoulli": ({"p": 0.3}, stats.bernoulli(0.3).pmf, [0, 1]),
    "poisson": ({"lam": 3}, stats.poisson(3).pmf),
    "binomial": ({"n": 9, "p": 0.3}, stats.binom(9, 0.3).pmf),
    "negative_binomial": ({"n": 2.5, "p": 0.3}, stats.nbinom(2.5, 0.3).pmf),
    "hypergeometric": ({"ngood": 7, "nbad": 9, "nsample": 5}, stats.hypergeom(16, 7, 5).pmf),
    "geometric": ({"p": 0.3}, stats.geom(0.3).pmf),
    "logseries": ({"p": 0.3}, stats.logser(0.3).pmf),
    "zipf": ({"a": 2.5}, stats.zipf(2.5).pmf),
    "discrete_normal": ({"loc": 0.5, "scale": 3}, stats.norm(0.5, 3).pdf, COUNTS),
    "discrete_laplace": ({"loc": 2, "scale": 3}, stats.dlaplace(1 / 3, 2).pmf),
    "integers": ({"low": -1, "high": 7}, stats.randint(-1, 7).pmf),
    **dict.fromkeys(["categorical", "choice"], ({"weights": [2, 3, 5]}, [0.2, 0.3, 0.5].__getitem__, [0, 1, 2])),
    **dict.fromkeys(["shuffle", "permutation", "permuted"], ({"n": 4}, lambda order: 1 / 24, [0])),
    "dirichlet": ({"alpha": VECTOR}, stats.dirichlet(VECTOR).pdf, (SPLITS + 1) / 8),
    "multivariate_normal": ({"mean": VECTOR, "cov": COV}, stats.multivariate_normal(VECTOR, COV).pdf, SPLITS),
    "multinomial": (
        {"n": 5, "pvals": np.array([1, 3, 4]) / 8},
        stats.multinomial(5, [1 / 8, 3 / 8, 1 / 2]).pmf,
        SPLITS,
    ),
    "multivariate_hypergeometric": (
        {"colors": [3, 4, 5], "nsample": 5},
        stats.multivariate_hypergeom([3, 4, 5], 5).pmf,
        SPLITS,
    ),
}
METHODS = {name for name in dir(exactrand.Generator) if name[0] != "_"} - {"bit_generator", "bytes", "spawn"}


@pytest.mark.parametrize("name", sorted(METHODS))
def test_a_docstring_has_its_density_and_a_reference(name):
    text = inspect.getdoc(getattr(exactrand.Generator, name))
    assert re.search(r"\nReferences\n-+\n- \w", text)
    arguments, density, *given = LAWS[name]
    points = given[0] if given else COUNTS if density.__name__ == "pmf" else REALS
    words, formula = re.search(r"\n\n((?:Its density|The chance).*?)``(.*?)``", text, re.S).groups()
    ratios = [eval(f"({formula})", {**NAMES, **arguments, "x": x, "k": x}) / density(x) for x in points]
    assert ratios == pytest.approx([ratios[0] if "in proportion" in words else 1] * len(points))
