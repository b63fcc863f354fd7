"""exactrand.stats beside scipy.stats, at the shapes of scipy's own examples."""

import itertools
import statistics
import warnings

import numpy as np
import scipy.stats
from scipy.stats._distr_params import distcont, distdiscrete
from timing import cells, clock, figure, paired, table, times

from exactrand import InexactWarning, stats

SIZE = 10**5
MOST_SECONDS = 0.1  # of one of scipy's calls. A slower law of scipy's is timed on fewer values.
SHOWN = 3


def exact_laws():
    for name, shapes in {name: x for name, x in distcont + distdiscrete if isinstance(name, str)}.items():
        try:
            with warnings.catch_warnings(action="error", category=InexactWarning):
                getattr(stats, name).rvs(*shapes)
        except InexactWarning:
            continue
        yield name, shapes


def in_bulk(name, shapes, rng):
    ours, theirs = (getattr(module, name).rvs for module in (stats, scipy.stats))
    size = 1
    while size < SIZE and clock(lambda n=size: theirs(*shapes, size=n, random_state=rng)) < MOST_SECONDS / 10:
        size *= 10
    pair = paired(
        lambda: ours(*shapes, size=SIZE, random_state=rng), lambda: theirs(*shapes, size=size, random_state=rng), 0.1, 3
    )
    return pair._replace(ours=pair.ours / SIZE, theirs=pair.theirs / size, speed_up=pair.speed_up * SIZE / size)


def one_value(name, shapes, rng):
    """Each shape that need not be whole is new on each call."""

    def caller(law):
        steps = (1 - i * 1e-7 for i in range(1, 20_000))
        rows = itertools.cycle([[x * step if isinstance(x, float) else x for x in shapes] for step in steps])
        return lambda: law.rvs(*next(rows), random_state=rng)

    return paired(caller(getattr(stats, name)), caller(getattr(scipy.stats, name)), 0.05, 3)


def rows_of(work, measure, rng):
    pairs = {name: measure(name, shapes, rng) for name, shapes in exact_laws()}
    ratios = [pair.speed_up for pair in pairs.values()]
    yield work, f"geometric mean of {len(pairs)}", "", "", times(statistics.geometric_mean(ratios))
    yield "", "median", "", "", f"{figure(statistics.median(ratios))}×"
    for name in sorted(pairs, key=lambda name: pairs[name].speed_up)[:SHOWN]:
        yield "", f"`{name}`", *cells(pairs[name])


def laws():
    rows = [
        *rows_of("10^5 values, `Generator`", in_bulk, np.random.default_rng(1)),
        *rows_of("10^5 values, `RandomState`", in_bulk, np.random.RandomState(1)),
        *rows_of("one value, new shapes", one_value, np.random.default_rng(1)),
    ]
    remark = (
        f"`rvs` of each exact law, at the shapes of scipy {scipy.__version__}'s own examples, with the {SHOWN} that "
        "gain least. Times are for one value. Where scipy would take over 0.1 s, it is timed on fewer values."
    )
    return table("scipy's laws", remark, ["Work", "Law", "exactrand", "scipy", "Speed-up"], rows)
