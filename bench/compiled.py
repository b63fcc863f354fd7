"""Single draws in a numba loop, and the system's secure source."""

import os
from functools import partial
from importlib.util import find_spec

import numpy as np
from against_numpy import split
from timing import cells, duration, figure, paired, table

import exactrand

N = 10**6
CALLS = """random(); standard_normal(); normal(loc, scale); exponential(scale); uniform(loc, scale); gamma(scale);
poisson(4); binomial(100, 0.3)"""


def in_numba():
    if not find_spec("numba"):
        return "numba is missing.\n"
    import numba

    rows = []
    for call in split(CALLS):
        names = {}
        exec(
            f"def loop(rng, loc, scale):\n total = 0.0\n for _ in range({N}): total += rng.{call}\n return total", names
        )
        loop = numba.njit(names["loop"])
        ours, theirs = (partial(loop, library.default_rng(1), 1.0, 2.5) for library in (exactrand, np.random))
        rows.append((f"`{call}`", *cells(paired(ours, theirs), N)))
    remark = "Time a draw in an `@njit` loop, beside numba's copy of numpy's algorithms."
    return table("In numba", remark, ["Call", "exactrand", "numpy", "Speed-up"], rows)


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
