"""Each law that takes parameters, in the ways that scripts call it, with new parameters on every call."""

import itertools
import statistics
from functools import cache

import numpy as np
from timing import paired, table, times

import exactrand

data = np.random.default_rng(0)


def log_uniform(low, high):
    return lambda n: np.exp(data.uniform(np.log(low), np.log(high), n))


def whole(low, high):
    return lambda n: log_uniform(low, high)(n).astype(np.int64)


def between(low, high):
    return lambda n: data.uniform(low, high, n)


shape, scale, rate = log_uniform(0.1, 100), log_uniform(0.01, 100), log_uniform(0.01, 1e5)
loc, chance = between(-10, 10), between(0.01, 0.99)

LAWS = {
    "beta": (shape, shape),
    "binomial": (whole(1, 1e5), chance),
    "chisquare": (shape,),
    "exponential": (scale,),
    "f": (shape, shape),
    "gamma": (shape, scale),
    "geometric": (log_uniform(0.001, 0.9),),
    "gumbel": (loc, scale),
    "hypergeometric": (whole(50, 1e4), whole(50, 1e4), whole(1, 100)),
    "laplace": (loc, scale),
    "logistic": (loc, scale),
    "lognormal": (between(-2, 2), log_uniform(0.1, 3)),
    "logseries": (chance,),
    "negative_binomial": (shape, chance),
    "noncentral_chisquare": (shape, shape),
    "noncentral_f": (shape, shape, shape),
    "normal": (loc, scale),
    "pareto": (shape,),
    "poisson": (rate,),
    "power": (shape,),
    "rayleigh": (scale,),
    "standard_gamma": (shape,),
    "standard_t": (shape,),
    "triangular": (between(-3, -1), between(-1, 1), between(1, 3)),
    "uniform": (between(-10, 0), scale),
    "vonmises": (between(-3, 3), shape),
    "wald": (shape, shape),
    "weibull": (shape,),
    "zipf": (between(1.5, 5),),
}

# For each form: the length of the arrays or None for scalars, the size, and the calls that are timed together.
FORMS = {
    "one value": (None, None, 200),
    "`size=100`": (None, 100, 200),
    "arrays of 12": (12, None, 50),
    "arrays of 50,000": (50_000, None, 1),
}


def calling(method, calls):
    def run():
        for arguments in calls:
            method(*arguments)

    return run


@cache
def speed_up(law, form):
    length, size, count = FORMS[form]
    columns = [make(count).tolist() if length is None else make((count, length)) for make in LAWS[law]]
    calls = list(zip(*columns, itertools.repeat(size)))
    ours, theirs = (calling(getattr(kind.default_rng(1), law), calls) for kind in (exactrand, np.random))
    return paired(ours, theirs, seconds=0.15).speed_up


def call_forms():
    ratios = {form: [speed_up(law, form) for law in LAWS] for form in FORMS}
    rows = [
        ("**geometric mean**", *(times(statistics.geometric_mean(column)) for column in ratios.values())),
        *((f"`{law}`", *(times(speed_up(law, form)) for form in FORMS)) for law in LAWS),
    ]
    remark = (
        "Speed-up. Parameters are new on every call, and spread widely: shapes log-uniform from 0.1 to 100, rates "
        "from 0.01 to 10^5, and so on. In the first two columns they are scalars."
    )
    return table("Call forms", remark, ["Law", *FORMS], rows)
