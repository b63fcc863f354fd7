"""scipy's laws of vectors and matrices, in exactrand.stats and in scipy.stats."""

import itertools

import numpy as np
import scipy.stats
from timing import paired, table, times

from exactrand import stats

DIMENSIONS = 2, 3, 10, 30
VALUES = 10**5
data = np.random.default_rng(1)


def covariance(d):
    root = data.normal(size=(d, 2 * d))
    return root @ root.T / d


def direction(d):
    vector = data.normal(size=d)
    return vector / np.linalg.norm(vector)


# Each gives new parameters in a dimension.
PARAMETERS = {
    "dirichlet": lambda d: (data.uniform(0.5, 10, d),),
    "invwishart": lambda d: (d + data.uniform(0, 20), covariance(d)),
    "matrix_normal": lambda d: (data.normal(size=(d, d)), covariance(d), covariance(d)),
    "multinomial": lambda d: (int(data.integers(10, 1000)), data.multinomial(2**20, np.full(d, 1 / d)) / 2**20),
    "multivariate_hypergeom": lambda d: (data.integers(10, 100, d), int(data.integers(d, 10 * d))),
    "multivariate_normal": lambda d: (data.normal(size=d), covariance(d)),
    "multivariate_t": lambda d: (data.normal(size=d), covariance(d), data.uniform(1, 20)),
    "uniform_direction": lambda d: (d,),
    "vonmises_fisher": lambda d: (direction(d), 10 ** data.uniform(-1, 3)),
    "wishart": lambda d: (d + data.uniform(0, 20), covariance(d)),
}


def speed_up(name, d, in_bulk):
    rng, rows = np.random.default_rng(1), [PARAMETERS[name](d) for _ in range(1 if in_bulk else 200)]
    size = {"size": VALUES // np.size(getattr(stats, name).rvs(*rows[0]))} if in_bulk else {}

    def caller(law):
        parameters = itertools.cycle(rows)
        return lambda: law.rvs(*next(parameters), **size, random_state=rng)

    return paired(caller(getattr(stats, name)), caller(getattr(scipy.stats, name)), 0.2).speed_up


def laws():
    cases = list(itertools.product((False, True), DIMENSIONS))
    rows = [(f"`{name}`", *(times(speed_up(name, d, in_bulk)) for in_bulk, d in cases)) for name in PARAMETERS]
    remark = (
        "Speed-up over scipy, by the dimension: for one draw with new parameters on each call, and in calls of 10^5 "
        "values. The matrix of `matrix_normal` is square."
    )
    header = ["Law", *(f"{'bulk' if in_bulk else 'one'}, {d}" for in_bulk, d in cases)]
    return table("scipy's vectors and matrices", remark, header, rows)
