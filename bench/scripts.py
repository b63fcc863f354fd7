"""Whole scripts of the usual kinds. Each takes a generator, and one of numpy's for fresh data."""

import statistics
from functools import cache, partial

import numpy as np
from timing import cells, paired, table, times

import exactrand

SCRIPTS = {}


def script(kind):
    return lambda function: SCRIPTS.setdefault(kind, function)


def softmax(x):
    weights = np.exp(x - x.max())
    return weights / weights.sum()


@script("Metropolis, on a double well")
def metropolis(rng, data):
    x, depth = 0.0, data.uniform(1, 3)
    for _ in range(2000):
        proposal = rng.normal(x, 0.8)
        if -rng.exponential() < depth * ((x * x - 1) ** 2 - (proposal * proposal - 1) ** 2):
            x = proposal
    return x


@script("Gibbs, for a linear regression")
def gibbs_regression(rng, data):
    x = data.normal(size=(80, 6))
    y, gram, precision = x.sum(axis=1) + data.normal(size=80), x.T @ x, 1.0
    for _ in range(100):
        cov = np.linalg.inv(precision * gram + np.eye(6))
        beta = rng.multivariate_normal(cov @ x.T @ y * precision, cov)
        precision = rng.gamma(41, 1 / (1 + ((y - x @ beta) ** 2).sum() / 2))
    return beta


@script("Gibbs, for a hierarchy of rates")
def gibbs_rates(rng, data):
    hours, scale = data.uniform(1, 100, 10), 1.0
    failures = data.poisson(0.3 * hours)
    for _ in range(300):
        rates = rng.gamma(failures + 1.8, 1 / (hours + scale))
        scale = rng.gamma(18.01, 1 / (1 + rates.sum()))
    return rates


@script("a particle filter")
def particle_filter(rng, data):
    x = rng.normal(0, 1, 2000)
    for observed in data.normal(size=30):
        x = rng.normal(0.9 * x, 0.4)
        weights = softmax(-x / 2 - observed**2 * np.exp(-x) / 2)
        x = x[rng.choice(2000, 2000, p=weights)]
    return x.mean()


@script("paths from a Kalman filter")
def kalman_paths(rng, data):
    move, mean, cov = np.eye(4) + 0.1 * np.eye(4, k=2), np.zeros(4), np.eye(4)
    for observed in data.normal(size=(80, 2)):
        mean, cov = move @ mean, move @ cov @ move.T + 0.01 * np.eye(4)
        gain = cov[:, :2] @ np.linalg.inv(cov[:2, :2] + 0.5 * np.eye(2))
        mean, cov = mean + gain @ (observed - mean[:2]), cov - gain @ cov[:2]
        state = rng.multivariate_normal(mean, cov)
    return state


@script("a Gaussian-process posterior")
def gaussian_process(rng, data):
    seen, asked = data.random(15), np.linspace(0, 1, 60)
    kernel = lambda a, b: np.exp(-((a[:, None] - b) ** 2) / 0.02)  # noqa: E731
    gain = np.linalg.solve(kernel(seen, seen) + 0.01 * np.eye(15), kernel(seen, asked)).T
    cov = kernel(asked, asked) - gain @ kernel(seen, asked)
    return rng.multivariate_normal(gain @ np.sin(6 * seen), cov + 1e-8 * np.eye(60), 20)


@script("documents from a topic model")
def topic_model(rng, data):
    topics = rng.dirichlet(np.full(500, 0.05), 10)
    documents = []
    for length in data.poisson(120, 60):
        mixture = rng.dirichlet(np.full(10, 0.3))
        documents.append(rng.multinomial(length, mixture @ topics))
    return documents


@script("Gibbs, for a mixture of normals")
def mixture_model(rng, data):
    y, means, weights = data.normal(data.integers(3, size=400) * 3), np.arange(3.0), np.ones(3) / 3
    for _ in range(50):
        labels = (np.log(weights) - (y[:, None] - means) ** 2 / 2 + rng.gumbel(size=(400, 3))).argmax(axis=1)
        counts = np.bincount(labels, minlength=3)
        weights = rng.dirichlet(1 + counts)
        means = rng.normal(np.bincount(labels, y, 3) / (counts + 0.1), (counts + 0.1) ** -0.5)
    return means


@script("a Dirichlet process, by stick-breaking")
def stick_breaking(rng, data):
    for concentration in data.uniform(1, 20, 50):
        breaks = rng.beta(1, concentration, 200)
        weights = breaks * np.cumprod(np.append(1, 1 - breaks[:-1]))
        atoms = rng.normal(0, 3, 200)
        sample = rng.choice(atoms, 100, p=weights / weights.sum())
    return sample


@script("Thompson sampling, for a bandit")
def bandit(rng, data):
    chances, wins, losses = data.random(10), np.ones(10), np.ones(10)
    for _ in range(400):
        arm = rng.beta(wins, losses).argmax()
        reward = rng.binomial(1, chances[arm])
        wins[arm] += reward
        losses[arm] += 1 - reward
    return wins


@script("Wright–Fisher drift, with selection")
def wright_fisher(rng, data):
    share, advantage = data.uniform(0.1, 0.9, 500), data.normal(0, 0.01, 500)
    for _ in range(60):
        share = share * (1 + advantage) / (1 + share * advantage)
        share = rng.binomial(2000, np.clip(share, 0, 1)) / 2000
    return share


@script("a coalescent, with mutations")
def coalescent(rng, data):
    rate, mutations = data.uniform(1, 10), 0
    for _ in range(20):
        for lineages in range(50, 1, -1):
            wait = rng.exponential(2 / (lineages * (lineages - 1)))
            mutations += rng.poisson(rate * lineages * wait / 2)
    return mutations


@script("Gillespie's method, for a gene")
def gillespie(rng, data):
    rna, protein, now, made = 0, 0, 0.0, data.uniform(5, 20)
    for _ in range(300):
        rates = np.array([made, rna, 4 * rna, 0.2 * protein])
        now += rng.exponential(1 / rates.sum())
        event = rng.choice(4, p=rates / rates.sum())
        rna, protein = rna + (event == 0) - (event == 1), protein + (event == 2) - (event == 3)
    return now


@script("tau-leaping, for an epidemic")
def tau_leaping(rng, data):
    well, ill, contact = np.full(30, 10_000), np.full(30, 20), data.uniform(0.2, 0.5, 30)
    for _ in range(200):
        caught = rng.binomial(well, -np.expm1(-contact * ill / 10_000))
        mended = np.minimum(rng.poisson(0.1 * ill), ill)
        well, ill = well - caught, ill + caught - mended
    return well


@script("a queue, customer by customer")
def queue(rng, data):
    wait, total, gap = 0.0, 0.0, data.uniform(1.3, 2)
    for _ in range(2000):
        wait = max(0.0, wait + rng.lognormal(0, 0.5) - rng.exponential(gap))
        total += wait
    return total


@script("gene counts, with a dispersion for each")
def gene_counts(rng, data):
    means, dispersions = data.lognormal(3, 2, 2000), data.lognormal(-1.5, 0.8, 2000)
    depths = rng.lognormal(0, 0.3, (24, 1))
    sizes = 1 / dispersions
    counts = rng.negative_binomial(sizes, sizes / (sizes + means * depths))
    return rng.binomial(counts, 0.5)


@script("noise in a camera's image")
def image_noise(rng, data):
    rows, columns = np.ogrid[:256, :256]
    light = data.uniform(50, 500) * (1.05 + np.sin(rows / 20) * np.cos(columns / 30))
    electrons = rng.poisson(light * rng.normal(1, 0.01, light.shape))
    signal = electrons + rng.normal(0, 3, light.shape)
    return np.where(rng.random(light.shape) < 0.001, 4095, signal)


@script("Heston's stochastic volatility")
def heston(rng, data):
    price, variance, step = np.zeros(5000), np.full(5000, data.uniform(0.02, 0.08)), 0.02
    for _ in range(25):
        first, second = rng.standard_normal((2, 5000)) * np.sqrt(variance * step)
        price += first - variance * step / 2
        variance = np.abs(variance + 2 * (0.04 - variance) * step + 0.3 * (0.7 * second - 0.7 * first))
    return price


@script("a jump diffusion")
def jump_diffusion(rng, data):
    rate = data.uniform(0.01, 0.2)
    jumps = rng.poisson(rate, (1000, 100))
    steps = rng.normal(0.001, 0.02, jumps.shape) + rng.normal(-0.05 * jumps, 0.1 * np.sqrt(jumps))
    paths = steps.cumsum(axis=1)
    return np.quantile(paths.min(axis=1), 0.01)


@script("bootstraps: plain, Bayesian and parametric")
def bootstraps(rng, data):
    y, estimates = data.gamma(2, size=200), []
    for _ in range(100):
        estimates.append(rng.choice(y, 200).mean())
        estimates.append(rng.dirichlet(np.ones(200)) @ y)
        estimates.append(rng.gamma(2, y.mean() / 2, 200).mean())
    return estimates


@script("an evolution strategy")
def evolution(rng, data):
    mean, cov = data.normal(size=12), np.eye(12)
    for _ in range(40):
        offspring = rng.multivariate_normal(mean, cov, 40)
        steps = offspring[np.argsort((offspring**2 * np.arange(1, 13)).sum(axis=1))[:10]] - mean
        mean, cov = mean + steps.mean(axis=0), 0.8 * cov + 0.02 * steps.T @ steps
    return mean


@script("sampling tokens")
def tokens(rng, data):
    logits, text = data.normal(0, 4, 30_000), []
    for _ in range(20):
        text.append(rng.choice(30_000, p=softmax(logits / 0.8)))
        logits[text[-1]] -= 2
    return text


@cache
def measure(kind):
    ours, theirs = (
        partial(SCRIPTS[kind], library.default_rng(1), np.random.default_rng(2)) for library in (exactrand, np.random)
    )
    return paired(ours, theirs, seconds=0.4)


def scripts():
    ratios = [measure(kind).speed_up for kind in SCRIPTS]
    remark = (
        "The time of a whole script from `bench/scripts.py`, all its other work included. The geometric mean of the "
        f"speed-ups is {times(statistics.geometric_mean(ratios))}, and the least is {times(min(ratios))}."
    )
    rows = [(kind, *cells(measure(kind))) for kind in SCRIPTS]
    return table("Whole scripts", remark, ["Script", "exactrand", "numpy", "Speed-up"], rows)
