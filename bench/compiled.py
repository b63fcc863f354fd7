"""Loops in numba, and the system's secure source."""

import os
import statistics
from functools import partial
from importlib.util import find_spec

import numpy as np
from against_numpy import split
from models import MODELS
from timing import cells, duration, figure, paired, table, times

import exactrand

N = 10**6
STEPS = 60_000
CALLS = """random(); standard_normal(); normal(loc, scale); exponential(scale); uniform(loc, scale); integers(0, 100);
lognormal(loc, scale); gamma(scale); gamma(0.4); beta(scale, 7); standard_t(5); poisson(4); poisson(60); poisson(1000);
binomial(100, 0.3); binomial(10_000, 0.3)"""
HEADER = ["exactrand", "numpy", "Speed-up"]


def compiled_pair(function, *arguments):
    import numba

    loop = numba.njit(function)
    return paired(*(partial(loop, library.default_rng(1), *arguments) for library in (exactrand, np.random)), 0.3)


def in_numba():
    if not find_spec("numba"):
        return "numba is missing.\n"
    pairs = {model.__name__: compiled_pair(model, STEPS) for model in MODELS}
    mean = statistics.geometric_mean(pair.speed_up for pair in pairs.values())
    rows = [(f"`{name}`", *cells(pair, STEPS)) for name, pair in pairs.items()]
    remark = (
        "Time a step of each loop in `bench/models.py`, beside numba's copy of numpy's algorithms. "
        f"The geometric mean of the speed-ups is {times(mean)}."
    )
    return table("In numba", remark, ["Model", *HEADER], rows)


def draws_in_numba():
    if not find_spec("numba"):
        return "numba is missing.\n"
    rows = []
    for call in split(CALLS):
        names = {}
        body = f"total = 0.0\n for _ in range({STEPS}): total += rng.{call}\n return total"
        exec(f"def loop(rng, loc, scale):\n {body}", names)
        rows.append((f"`{call}`", *cells(compiled_pair(names["loop"], 1.0, 2.5), STEPS)))
    return table("Bare draws in numba", "Time a draw in a loop that only adds them up.", ["Call", *HEADER], rows)


def system_source():
    rng = exactrand.Generator(exactrand.SystemBits())
    pair = paired(partial(rng.standard_normal, N), partial(os.urandom, 8 * N))
    rows = [("`standard_normal`", duration(pair.ours / N), f"{figure(1 / pair.speed_up)} of `os.urandom`'s for a word")]
    for name, call in {
        "`integers(1, 7)`": partial(rng.integers, 1, 7, N),
        "`integers(10**12)`": partial(rng.integers, 0, 10**12, N),
        "`permutation`": partial(rng.permutation, N),
    }.items():
        pair = paired(call, partial(rng.normal, size=N))
        rows.append((name, duration(pair.ours / N), f"{figure(1 / pair.speed_up)} of `normal`'s"))
    return table("The system's source", "On `SystemBits`, in calls of 10^6.", ["Call", "A value", "Its time"], rows)
