"""Laws with vector parameters, which are new on every call."""

import itertools
import statistics
from functools import partial

import numpy as np
from scipy.linalg import solve_triangular
from timing import cells, clock, duration, figure, paired, table

import exactrand

HEADER = ["Call", "exactrand", "numpy", "Speed-up"]
data = np.random.default_rng(0)


def softmax(x):
    weights = np.exp(x - x.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def well_conditioned(d, batch=()):
    root = data.normal(size=(*batch, d, 2 * d))
    return root @ np.swapaxes(root, -1, -2) / d


def smooth_kernel(d):
    places = np.sort(data.random(d))
    return np.exp(-((places[:, None] - places) ** 2) / 0.02)


def few_rows(d):
    return np.cov(data.normal(size=(d // 2 + 1, d)), rowvar=False)


def cycling(call, rng, parameters):
    turns = itertools.cycle(parameters)
    return lambda: call(rng, next(turns))


def row(label, make, call, theirs=None):
    """`make()` gives one set of parameters, and `call(rng, parameters)` draws."""
    parameters = [make() for _ in range(3)]
    ours = cycling(call, exactrand.default_rng(1), parameters)
    pair = paired(ours, cycling(theirs or call, np.random.default_rng(1), parameters), seconds=0.3, least=3)
    return label, *cells(pair)


def normal(rng, cov, size=None):
    return rng.multivariate_normal(np.zeros(cov.shape[-1]), cov, size)


def gaussians():
    kinds = {"well conditioned": well_conditioned, "smooth kernel": smooth_kernel, "few rows": few_rows}
    rows = [
        row(f"one draw, dimension {d:,}, {name}", partial(make, d), normal)
        for name, make in kinds.items()
        for d in (2, 10, 30, 100, 1000)
    ]
    rows += [
        row(f"10^6 values, dimension {d}", partial(well_conditioned, d), partial(normal, size=10**6 // d))
        for d in (10, 60, 300)
    ]
    return table("multivariate_normal", "Time a call, beside numpy's default method.", HEADER, rows)


def precisions():
    rng, numpys = exactrand.default_rng(1), np.random.default_rng(1)

    def by_solving(matrix):
        return solve_triangular(np.linalg.cholesky(matrix).T, numpys.standard_normal(len(matrix)))

    def chain(d):
        steps = np.diff(np.eye(d), 2, axis=0)
        return steps.T @ steps + 1e-6 * np.eye(d)

    def compared(name, matrix):
        ours = partial(rng.multivariate_normal, np.zeros(len(matrix)), precision=matrix)
        return f"dimension {len(matrix):,}, {name}", *cells(paired(ours, partial(by_solving, matrix)))

    rows = [compared("well conditioned", well_conditioned(d)) for d in (2, 10, 30, 100, 1000)]
    rows += [compared("a random walk of order 2", chain(d)) for d in (100, 1000)]
    remark = "One draw with `precision=`, beside a Cholesky factor and a triangular solve in floats."
    return table("Precision matrices", remark, HEADER, rows)


ALPHAS = {
    "ones": np.ones,
    "0.5 to 10": lambda k: data.uniform(0.5, 10, k),
    "Poisson counts, with zeros": lambda k: np.append(data.poisson(1, k - 1), 1.0),
    "0.001": lambda k: np.full(k, 0.001),
    "1e-6 to 100": lambda k: 10 ** data.uniform(-6, 2, k),
}


def dirichlets():
    shapes = {"3": (3, None), "1,000": (1000, None), "10^6": (10**6, None), "3, in bulk": (3, 10**5)}
    shapes["50, in bulk"] = 50, 10**4
    rows = [
        (name, *(row("", partial(make, k), lambda rng, a, n=n: rng.dirichlet(a, n))[3] for k, n in shapes.values()))
        for name, make in ALPHAS.items()
    ]
    return table("dirichlet", "Speed-up, by the kind and the number of alphas.", ["Alphas", *shapes], rows)


def chances(k, spread=1):
    return partial(lambda: softmax(data.normal(0, spread, k)))


def counts():
    def multinomial(n, size=None):
        return lambda rng, p: rng.multinomial(n, p, size)

    def hypergeometric(size):
        return lambda rng, colors: rng.multivariate_hypergeometric(colors, colors.sum() // 3, size)

    rows = [
        *(row(f"`multinomial({n}, p)`, {k} chances", chances(k), multinomial(n)) for n, k in [(10, 3), (1000, 50)]),
        *(row(f"10^5 of `multinomial({n}, p)`, 6 chances", chances(6), multinomial(n, 10**5)) for n in (100, 10**4)),
        *(
            row(f"`multinomial({n:,}, p)`, {k:,} peaked chances", chances(k, 4), multinomial(n))
            for n, k in [(1, 50_000), (1000, 50_000), (1, 10**6), (10**6, 10**6)]
        ),
        row("`multivariate_hypergeometric`, 5 colours", lambda: data.integers(5, 100, 5), hypergeometric(None)),
        row("10^5 of those", lambda: data.integers(5, 100, 5), hypergeometric(10**5)),
        *(row(f"`choice({k:,}, p=p)`", chances(k), lambda rng, p: rng.choice(len(p), p=p)) for k in (3, 1000, 10**6)),
    ]
    return table("Counts and choices", "Time a call.", HEADER, rows)


def by_cumsum(rng, p):
    return (p.cumsum(axis=-1) < rng.random((len(p), 1))).sum(axis=-1)


def by_cholesky(rng, covs):
    return (np.linalg.cholesky(covs) @ rng.standard_normal((*covs.shape[:-1], 1)))[..., 0]


def batches():
    rows = [
        row(
            "`dirichlet`, 10^4 rows of 20",
            lambda: data.uniform(0.5, 10, (10**4, 20)),
            lambda rng, alphas: rng.dirichlet(alphas),
            lambda rng, alphas: rng.dirichlet(alphas[0], len(alphas)),
        ),
        row(
            "`multivariate_normal`, 10^4 means, dimension 10",
            lambda: (data.normal(size=(10**4, 10)), well_conditioned(10)),
            lambda rng, given: rng.multivariate_normal(*given),
            lambda rng, given: normal(rng, given[1], 10**4),
        ),
        *(
            row(
                f"`multivariate_normal`, 10^4 covariances, dimension {d}",
                partial(well_conditioned, d, (10**4,)),
                normal,
                lambda rng, covs: normal(rng, covs[0], len(covs)),
            )
            for d in (3, 10)
        ),
        *(
            row(
                f"the same at dimension {d}, beside `np.linalg.cholesky`",
                partial(well_conditioned, d, (10**4,)),
                normal,
                by_cholesky,
            )
            for d in (3, 10)
        ),
        *(
            row(f"`categorical`, {n:,} rows of {k:,}", chances((n, k)), lambda rng, p: rng.categorical(p), by_cumsum)
            for n, k in [(10**4, 5), (32, 50_000)]
        ),
        row(
            "`categorical(log_weights=)`, 32 rows of 50,000",
            lambda: data.normal(0, 4, (32, 50_000)),
            lambda rng, logits: rng.categorical(log_weights=logits),
            lambda rng, logits: by_cumsum(rng, softmax(logits)),
        ),
    ]
    remark = "numpy has no batches. It draws as many values from the first row alone, or by its usual idiom."
    return table("Batches", remark, HEADER, rows)


def by_gumbel_sort(rng, logs, count):
    keys = -(logs + rng.gumbel(size=logs.shape))
    if 2 * count > logs.shape[-1]:
        return np.argsort(keys)[..., :count]
    first = np.argpartition(keys, count)[..., :count]
    return np.take_along_axis(first, np.argsort(np.take_along_axis(keys, first, -1)), -1)


def without_replacement():
    rows = [
        row(
            f"{k:,} of {n:,}" + f", for each of {batch[0]:,} rows" * bool(batch[0] > 1),
            lambda n=n, batch=batch: np.tile(np.linspace(0, -n / 10, n), (*batch, 1)),
            lambda rng, logs, n=n, k=k: rng.choice(n, k, replace=False, log_weights=logs),
            partial(by_gumbel_sort, count=k),
        )
        for k, n, *batch in [(3, 10, 1), (40_000, 40_000, 1), (5, 10**6, 1), (10**6, 10**6, 1), (3, 5, 10**5)]
    ]
    remark = "Steep log weights, beside an inexact sort of them with numpy's Gumbel noise."
    return table("Without replacement", remark, HEADER, rows)


def slowest_calls():
    rng = exactrand.default_rng(1)
    cov, alphas = well_conditioned(300), data.uniform(0.01, 3, 10**5)
    calls = {
        "`dirichlet`, 10^5 alphas": lambda: rng.dirichlet(alphas),
        "`multivariate_normal`, dimension 300": lambda: normal(rng, cov),
    }
    rows = []
    for name, call in calls.items():
        seconds = [clock(call) for _ in range(1000)]
        median = statistics.median(seconds)
        rows.append((name, duration(median), figure(max(seconds) / median)))
    return table(
        "The slowest of 1,000 calls", "Long vectors do not stall.", ["Call", "Median", "Slowest over median"], rows
    )
