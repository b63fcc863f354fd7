"""FormulaSampler beside the same expression in numpy."""

from functools import partial

import numpy as np
from scipy import special
from timing import cells, clock, duration, paired, table

import exactrand

N = 10**6


def stable(draw, alpha):
    """Chambers, Mallows and Stuck (1976)."""
    angle, e = draw.pi * (draw.uniform() - 0.5), draw.exponential()
    turned = np.cos((1 - alpha) * angle) / e
    return np.sin(alpha * angle) / np.cos(angle) ** (1 / alpha) * turned ** ((1 - alpha) / alpha)


FORMULAS = {
    "a forward's payoff, `s * np.exp(m + v * z) - strike`": (
        lambda draw, s, m, v, strike: s * np.exp(m + v * draw.normal()) - strike,
        {"s": 100, "m": 0.01, "v": 0.2, "strike": 95},
    ),
    "an insured loss, between a deductible and a cap": (
        lambda draw, shape, scale, low, high: np.clip(draw.gamma(shape, scale), low, high) - low,
        {"shape": 1.7, "scale": 900, "low": 500, "high": 5000},
    ),
    "a return with a Student-t shock": (
        lambda draw, mu, sigma, df: mu + sigma * draw.normal() / np.sqrt(draw.gamma(df / 2, 2 / df)),
        {"mu": 0.001, "sigma": 0.02, "df": 4.5},
    ),
    "a photon's step along one axis": (
        lambda draw, path: (
            draw.exponential(path) * np.sqrt(1 - draw.uniform(-1, 1) ** 2) * np.cos(2 * draw.pi * draw.uniform())
        ),
        {"path": 0.3},
    ),
    "a stable jump": (stable, {"alpha": 1.5}),
    "a mass from Salpeter's power law, by inversion": (
        lambda draw, low, high, a: (low**-a - draw.uniform() * (low**-a - high**-a)) ** (-1 / a),
        {"low": 0.5, "high": 120, "a": 1.35},
    ),
    "a logistic-normal binomial count": (
        lambda draw, n, mean, sd: draw.binomial(n, special.expit(draw.normal(mean, sd))),
        {"n": 20, "mean": 0.3, "sd": 1},
    ),
}


class InNumpy:
    """A `draw` whose variates are numpy's arrays."""

    pi = np.pi

    def __init__(self):
        rng = np.random.default_rng(1)
        for name in "gamma", "binomial":
            setattr(self, name, partial(getattr(rng, name), size=N))
        self.uniform = lambda *bounds: rng.uniform(*bounds, N) if bounds else rng.random(N)
        self.normal = lambda *given: rng.normal(*given, N) if given else rng.standard_normal(N)
        self.exponential = lambda *scale: rng.exponential(*scale, N) if scale else rng.standard_exponential(N)


def formulas():
    rng, rows = exactrand.default_rng(1), []
    for name, (formula, parameters) in FORMULAS.items():

        def build(formula=formula, parameters=parameters):
            (sampler := exactrand.FormulaSampler(formula)).sample(rng, **parameters)
            return sampler

        pair = paired(partial(build().sample, rng, N, **parameters), partial(formula, InNumpy(), **parameters))
        rows.append((name, duration(min(clock(build) for _ in range(3))), *cells(pair, N)))
    remark = (
        "Time a value, in calls of 10^6, beside the same function on numpy's arrays. Set-up includes a first value."
    )
    return table("Formulas", remark, ["Formula", "Set-up", "exactrand", "numpy", "Speed-up"], rows)
