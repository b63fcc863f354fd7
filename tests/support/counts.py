"""The four count laws, in mpmath."""

import math
from fractions import Fraction as F

import mpmath

from exactrand._engines.counts import filter as counts


def real(x):
    return mpmath.mpf(F(x).numerator) / F(x).denominator


def log_factorial(x):
    return mpmath.loggamma(x + 1)


def log_choose(n, k):
    return log_factorial(n) - log_factorial(k) - log_factorial(n - k)


# Each law's sampler, its support, and its log-probability up to a constant.
LAWS = {
    "poisson": (counts.Poisson, lambda lam: (0, math.inf), lambda k, lam: k * mpmath.log(lam) - log_factorial(k)),
    "binomial": (counts.Binomial, lambda n, p: (0, n), lambda k, n, p: log_choose(n, k) + k * mpmath.log(p / (1 - p))),
    "negative_binomial": (
        counts.NegativeBinomial,
        lambda n, p: (0, math.inf),
        lambda k, n, p: log_choose(n + k - 1, k) + k * mpmath.log(1 - p),
    ),
    "hypergeometric": (
        counts.Hypergeometric,
        lambda good, bad, n: (max(0, n - bad), min(good, n)),
        lambda k, good, bad, n: log_choose(good, k) + log_choose(bad, n - k),
    ),
}
