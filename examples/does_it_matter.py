"""Where numpy and scipy are measurably wrong, and where they are not. It needs scipy.

Each case is run as it is, and again after `exactrand.install()`.
"""

import warnings

import numpy as np
from scipy import stats

import exactrand

N = 10**6


def error_bar_of_a_fit(rng):
    t = 60000 + np.arange(100.0)
    best, cov = np.polyfit(t, 0.001 * (t - 60050) ** 2, 2, w=np.full(100, 10), cov="unscaled")
    return np.polyval(rng.multivariate_normal(best, cov, N).T, 60050).std()


def least_of_three_scales(rng):
    scales = np.array([1e-27, 1e9, 1e4])
    return rng.multivariate_normal(np.zeros(3), (np.eye(3) + 1) / 2 * np.outer(scales, scales), N)[:, 0].std()


def dispersion(rate):
    return lambda rng: (rng.poisson(rate, N) - int(rate)).var() / rate


def zeros_in_last_over_first(rng):
    first, _, last = (rng.dirichlet([0.002] * 3, N) == 0).sum(axis=0)
    return last / first


def through_scipy(law, statistic):
    return lambda rng: statistic(law.rvs(N, random_state=rng))


def share(condition):
    return lambda x: np.mean(condition(x))


# Each case has its words, how it is measured, and the true value.
WRONG = [
    ("the error bar of a parabola fitted to Julian dates, by `multivariate_normal`", error_bar_of_a_fit, 0.015),
    ("`multivariate_normal` with deviations 1e-27, 1e9 and 1e4: the first", least_of_three_scales, 1e-27),
    (
        "`RandomState.binomial(2 * 10**18, 4.9e-18)`, as in decays: the mean",
        lambda rng: np.random.RandomState(1).binomial(2 * 10**18, 4.9e-18, N).mean(),
        9.8,
    ),
    ("`poisson(1e16)`: the variance over the mean", dispersion(1e16), 1),
    ("`dirichlet([0.002] * 3)`: zeros in the last share, over those in the first", zeros_in_last_over_first, 1),
    ("`zipf(1.05)`: the share of ones", lambda rng: (rng.zipf(1.05, N) == 1).mean(), 0.0486),
    ("`stats.gennorm(1000)`: the mean size", through_scipy(stats.gennorm(1000), lambda x: abs(x).mean()), 0.5),
    ("`stats.genlogistic(0.001)`: the mean", through_scipy(stats.genlogistic(0.001), np.mean), -1000),
    (
        "`stats.betaprime(0.001, 0.002)`: the share under 1",
        through_scipy(stats.betaprime(0.001, 0.002), share(lambda x: x < 1)),
        0.667,
    ),
    (
        "`stats.vonmises(4, scale=180 / np.pi)`: the deviation",
        through_scipy(stats.vonmises(4, scale=180 / np.pi), np.std),
        31.3,
    ),
    (
        "`stats.multivariate_t(df=0.01)`: the share that is infinite",
        through_scipy(stats.multivariate_t(df=0.01), share(np.isinf)),
        0.0008,
    ),
    (
        "`stats.vonmises_fisher([0, 0, 1], 1e-17)`: the mean of z**2",
        through_scipy(stats.vonmises_fisher([0, 0, 1], 1e-17), lambda x: np.mean(x[:, 2] ** 2)),
        0.333,
    ),
]
RIGHT = [
    ("`normal()`: the share over 2", lambda rng: (rng.normal(size=N) > 2).mean(), 0.0228),
    ("`gamma(0.05)`: the mean", lambda rng: rng.gamma(0.05, size=N).mean(), 0.05),
    ("`binomial(10**9, 1e-8)`: the mean", lambda rng: rng.binomial(10**9, 1e-8, N).mean(), 10),
    ("`poisson(1e12)`: the variance over the mean", dispersion(1e12), 1),
    (
        "`stats.wishart(3, np.eye(2))`: the mean trace",
        lambda rng: stats.wishart.rvs(3, np.eye(2), N // 10, rng).mean(axis=0).trace(),
        6,
    ),
]


def measured(cases):
    with warnings.catch_warnings(action="ignore"):
        return [measure(np.random.default_rng(1)) for _, measure, _ in cases]


def compared(cases):
    """For each case: its words, numpy's or scipy's value, the exact sampler's, and the true one."""
    theirs = measured(cases)
    exactrand.install()
    try:
        ours = measured(cases)
    finally:
        exactrand.uninstall()
    return [(words, a, b, true) for (words, _, true), a, b in zip(cases, theirs, ours, strict=True)]


if __name__ == "__main__":
    for cases in WRONG, RIGHT:
        print("| Case | numpy or scipy | exactrand | True |\n| --- | --- | --- | --- |")
        for words, *values in compared(cases):
            print(f"| {words} |", *(f"{x:,.0f} |" if 100 <= abs(x) < 1e6 else f"{x:.3g} |" for x in values))
        print()
