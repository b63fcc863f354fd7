"""The inner loops of real models, as they are written for numba. Each takes a generator, and makes `steps` steps."""

import math

import numpy as np


def gibbs(rng, steps):
    """The mean and the precision of normal data, in turn."""
    count, average, squares = 30, 1.7, 41.0
    mean = total = 0.0
    for _ in range(steps):
        precision = rng.gamma(1 + count / 2, 2 / (1 + squares + count * (average - mean) ** 2))
        weight = 0.01 + count * precision
        mean = rng.normal(count * precision * average / weight, 1 / math.sqrt(weight))
        total += mean
    return total


def metropolis(rng, steps):
    """A random walk in a double well."""
    x = total = 0.0
    energy = 1.0
    for _ in range(steps):
        proposal = x + rng.normal(0.0, 0.8)
        new_energy = (proposal * proposal - 1) ** 2
        if rng.random() < math.exp(energy - new_energy):
            x, energy = proposal, new_energy
        total += x
    return total


def gillespie(rng, steps):
    """A gene's messenger and its protein, each of which is made and decays."""
    messengers, proteins, time = 10, 100, 0.0
    for _ in range(steps):
        first = 5.0
        second = first + 0.5 * messengers
        third = second + 2.0 * messengers
        rate = third + 0.1 * proteins
        time += rng.exponential(1 / rate)
        event = rng.random() * rate
        if event < second:
            messengers += 1 if event < first else -1
        else:
            proteins += 1 if event < third else -1
    return time


def stochastic_volatility(rng, steps):
    """Returns with heavy tails, whose logarithmic variance reverts to a mean."""
    level, total = -1.0, 0.0
    for _ in range(steps):
        level = rng.normal(-1 + 0.97 * (level + 1), 0.15)
        total += math.exp(level / 2) * rng.standard_t(7.0)
    return total


def wright_fisher(rng, steps):
    """An allele under selection and mutation, in populations of 100 to 10,000."""
    total = 0.0
    for size in (100, 1000, 10_000):
        share = 0.3
        for _ in range(steps // 3):
            fitter = 1.001 * share / (1 + 0.001 * share)
            share = rng.binomial(size, fitter + (1 - 2 * fitter) / size) / size
            total += share
    return total


def epidemic(rng, steps):
    """Outbreaks of 200 days in a town, with imported cases."""
    town, total = 5000, 0
    for _ in range(steps // 200):
        susceptible, infectious = town - 5, 5
        for _ in range(200):
            infected = rng.binomial(susceptible, -math.expm1(-0.25 * infectious / town))
            infectious += infected + rng.poisson(0.4) - rng.binomial(infectious, 0.1)
            susceptible -= infected
        total += susceptible
    return total


def bandit(rng, steps):
    """Thompson sampling on five arms."""
    chances, wins, losses = np.linspace(0.3, 0.5, 5), np.ones(5), np.ones(5)
    for _ in range(steps // 5):
        best, most = 0, 0.0
        for arm in range(5):
            belief = rng.beta(wins[arm], losses[arm])
            if belief > most:
                best, most = arm, belief
        (wins if rng.random() < chances[best] else losses)[best] += 1
    return wins.sum()


def diffusion(rng, steps):
    """A particle in a double well, by Euler and Maruyama's steps."""
    x = total = 0.0
    for _ in range(steps):
        x += 0.01 * (x - x * x * x) + 0.1 * rng.standard_normal()
        total += x * x
    return total


def ising(rng, steps):
    """Metropolis steps at random sites of a lattice."""
    side = 64
    spins = np.ones((side, side), np.int64)
    for _ in range(steps):
        i, j = rng.integers(0, side), rng.integers(0, side)
        field = spins[i - 1, j] + spins[(i + 1) % side, j] + spins[i, j - 1] + spins[i, (j + 1) % side]
        if field * spins[i, j] <= 0 or rng.random() < math.exp(-0.8 * field * spins[i, j]):
            spins[i, j] *= -1
    return spins.sum()


MODELS = [gibbs, metropolis, gillespie, stochastic_volatility, wright_fisher, epidemic, bandit, diffusion, ising]
