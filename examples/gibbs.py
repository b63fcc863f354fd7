"""A Gibbs sampler whose every step is a truncated law with new parameters.

Ten pumps fail at their own rates, each of which has a gamma prior of rate beta. An engineer is sure that every rate is
from 0.01 to 3 in a thousand hours, and that beta is at least 0.5, so the joint density is restricted to that region.
The data are from Gaver and O'Muircheartaigh (Technometrics 29, 1987).
"""

import numpy as np

import exactrand

FAILURES = np.array([5, 1, 5, 14, 3, 19, 1, 1, 4, 22])
HOURS = np.array([94.32, 15.72, 62.88, 125.76, 5.24, 31.44, 1.048, 1.048, 2.096, 10.48])  # in thousands
SHAPE = 1.8
RATES, BETAS = (0.01, 3), (0.5, np.inf)

# It is built once. Each call proves a bound for its own parameters, in a few microseconds.
gamma = exactrand.DensitySampler(lambda x, shape, rate: x ** (shape - 1) * np.exp(-rate * x), (0, np.inf))


def truncated_gamma(rng, shape, rate, support):
    return gamma.sample(rng, shape=shape, rate=rate, support=support)


def sweep(rng, beta, draw=truncated_gamma):
    rates = draw(rng, FAILURES + SHAPE, HOURS + beta, RATES)
    return rates, draw(rng, len(rates) * SHAPE + 0.01, 1 + rates.sum(), BETAS)


if __name__ == "__main__":
    rng, beta, chain = exactrand.default_rng(1), 1.0, []
    for _ in range(5000):
        rates, beta = sweep(rng, beta)
        chain.append([*rates, beta])
    *rates, beta = np.mean(chain[500:], axis=0)
    print("posterior means of the rates:", np.round(rates, 2), f"and of beta: {beta:.1f}")
