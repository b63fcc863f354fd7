"""All the whole scripts again, through each door that old code takes, over numpy's legacy samplers."""

import statistics
from functools import partial

import integers
import numpy as np
import scripts
from timing import paired, table, times

import exactrand


def installed(function, data):
    exactrand.install()
    try:
        return function(np.random, data)
    finally:
        exactrand.uninstall()


def speed_ups(function):
    """The data come from a generator of ours, which `install` does not change."""
    data = partial(exactrand.default_rng, 2)
    doors = [
        (partial(function, exactrand.RandomState(1), data()), partial(function, np.random.RandomState(1), data())),
        (partial(function, exactrand.random, data()), partial(function, np.random, data())),
        (partial(installed, function, data()), partial(function, np.random, data())),
    ]
    return [paired(ours, theirs, seconds=0.2).speed_up for ours, theirs in doors]


def legacy_scripts():
    ratios = {kind: speed_ups(function) for kind, function in (scripts.SCRIPTS | integers.SCRIPTS).items()}
    columns = list(zip(*ratios.values(), strict=True))
    rows = [
        ("**geometric mean**", *(times(statistics.geometric_mean(column)) for column in columns)),
        ("**the least**", *(times(min(column)) for column in columns)),
        *((kind, *map(times, row)) for kind, row in ratios.items()),
    ]
    remark = "Speed-up over `np.random.RandomState` or `np.random`'s functions. The last includes the switch itself."
    return table("Legacy scripts", remark, ["Script", "`RandomState`", "`exactrand.random`", "`install()`"], rows)
