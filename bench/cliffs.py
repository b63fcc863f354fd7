"""Awkward parameters: each beside an ordinary neighbour, and a sweep of every law over a grid of them."""

import itertools
import math
import sys
import warnings
from fractions import Fraction
from functools import partial

import numpy as np
from call_forms import LAWS
from timing import clock, duration, figure, paired, table

import exactrand

N = 10**5
TOO_SLOW = 20
_ramp = np.linspace(1, 2, N)
_some_tiny = np.where(np.arange(N) % 10 == 0, np.exp(-300 * _ramp), _ramp / 3)
_is_odd = np.random.default_rng(1).random(N) < 0.1
_bidiagonal = np.eye(800) + 2 * np.eye(800, k=-1)  # its square is within 2**-1600 of singular
_points = np.append(np.arange(399.0), 7)  # two are equal
NAMES = {
    "np": np,
    "sys": sys,
    "N": N,
    "ramp": _ramp,
    "some_tiny": _some_tiny,
    "stamps": 17 * 10**17 + np.arange(N) * 10**9 + 1,
    "some": lambda odd: np.where(_is_odd, odd, _ramp),
    "objects": _ramp.astype(object),
    "fractions": [Fraction(1, 2 * N + i) for i in range(N)],
    "one_vast": np.append(np.ones(N), 1e300),
    "banded": _bidiagonal @ _bidiagonal.T,
    "twins": np.exp(-((_points[:, None] - _points) ** 2) / 2),
    "tens": np.full(1000, 10),
    "Copula": exactrand.Copula,
    "numpy": np.random.default_rng(1),
}

CLIFFS = {
    "rng.discrete_normal(0.5, 0.5, N)": "rng.discrete_normal(0.4, 0.5, N)",
    "rng.discrete_normal(0.3 - 0.1 - 0.2, 2, N)": "rng.discrete_normal(0.3, 2, N)",
    "rng.binomial([5.0] * N, 0.5)": "rng.binomial([5] * N, 0.5)",
    "rng.normal(np.arange(N) + 17 * 10**17, 1e9)": "rng.normal(np.arange(N) + 17, 1e9)",
    "rng.normal(some_tiny, some_tiny)": "rng.normal(ramp, ramp)",
    "rng.gamma(some_tiny)": "rng.gamma(ramp / 3)",
    "rng.geometric(some_tiny)": "rng.geometric(ramp / 3)",
    "rng.standard_t(1e-300, N)": "rng.standard_t(0.5, N)",
    "rng.logseries(1e-300, N)": "rng.logseries(0.1, N)",
    "rng.beta(1, 1e300, N)": "rng.beta(1, 10, N)",
    "rng.noncentral_chisquare(3, 1e-300, N)": "rng.noncentral_chisquare(3, 1, N)",
    "rng.uniform(stamps, stamps + 10**9)": "numpy.uniform(stamps, stamps + 10**9)",
    "rng.uniform(ramp, sys.maxsize)": "numpy.uniform(ramp, sys.maxsize)",
    "rng.gumbel(some(-np.inf))": "numpy.gumbel(some(-np.inf))",
    "rng.exponential(some(np.inf))": "numpy.exponential(some(np.inf))",
    "rng.gamma(np.exp(-400 * ramp))": "numpy.gamma(np.exp(-400 * ramp))",
    "rng.negative_binomial(some(1e-300), 0.3)": "numpy.negative_binomial(some(1e-300), 0.3)",
    "rng.truncated_normal(0, 1, ramp, 1e100)": "rng.truncated_normal(0, 1, ramp, 100)",
    "rng.vonmises(1e12, 1, N)": "numpy.vonmises(1e12, 1, N)",
    "rng.normal(np.float32(1), np.float32(2))": "numpy.normal(np.float32(1), np.float32(2))",
    "rng.binomial(10.0, 0.3)": "numpy.binomial(10.0, 0.3)",
    "rng.normal(objects)": "numpy.normal(objects.astype(float))",
    "rng.categorical(stamps)": "rng.categorical(ramp)",
    "rng.multinomial(100, fractions)": "numpy.multinomial(100, fractions)",
    "rng.dirichlet(one_vast)": "numpy.dirichlet(one_vast)",
    "rng.multivariate_normal(banded[0], banded)": "numpy.multivariate_normal(banded[0], banded)",
    "rng.multivariate_normal(twins[0], twins)": "numpy.multivariate_normal(twins[0], twins)",
    "rng.multivariate_hypergeometric(tens, 5, 3000)": "numpy.multivariate_hypergeometric(tens, 5, 3000, 'count')",
    "Copula.clayton(1e-16).sample(rng, N)": "Copula.clayton(1).sample(rng, N)",
    "Copula.frank(1e-16).sample(rng, N)": "Copula.frank(1).sample(rng, N)",
}

REALS = [1e-300, 1e-30, 0.5, math.nextafter(1, 0), 1.0, math.nextafter(1, 2), 2.5, 1e30, 1e300, 2**62 + 1]
COUNTS = [1, 5.0, 1000, 10**9 - 1, 2**62 + 1]
COUNT_PLACES = {"binomial": 1, "hypergeometric": 3}

# numpy takes minutes on some of these, or never returns.
NOT_FOR_NUMPY = {"zipf": lambda a: a < 1.01 or a > 1000, "vonmises": lambda mu, kappa: 1e3 < kappa <= 1e6}


def cliffs():
    names = NAMES | {"rng": exactrand.default_rng(1)}
    rows = []
    for awkward, ordinary in CLIFFS.items():
        with warnings.catch_warnings(action="ignore"):
            pair = paired(*(eval(f"lambda: {call}", names) for call in (awkward, ordinary)), seconds=0.2)
        rows.append((f"`{awkward}`", f"`{ordinary}`", figure(1 / pair.speed_up)))
    remark = (
        "`ramp` runs from 1 to 2, and `some(x)` has x in a tenth of its places. In `some_tiny`, each tenth entry is "
        "under 1e-130. `stamps` are times in nanoseconds, and `numpy` is numpy's generator. `bench/cliffs.py` has the "
        "other inputs."
    )
    return table("Awkward parameters", remark, ["Call", "Its neighbour", "Time over the neighbour's"], rows)


def seconds_a_sample(draw):
    """The least of three calls that each take about a millisecond."""
    draw(1)
    size = max(20, min(5000, int(1e-3 / clock(partial(draw, 20)) * 20)))
    return min(clock(partial(draw, size)) for _ in range(3)) / size


def slow_cases(law):
    """(how many times numpy's time, the parameters, our time) for each point of the grid that both take."""
    counts = COUNT_PLACES.get(law, 0)
    grids = [COUNTS] * counts + [REALS] * (len(LAWS[law]) - counts)
    for parameters in itertools.product(*grids):
        if law in NOT_FOR_NUMPY and NOT_FOR_NUMPY[law](*parameters):
            continue
        try:
            with warnings.catch_warnings(action="ignore"):
                ours, theirs = (
                    seconds_a_sample(partial(getattr(kind.default_rng(1), law), *parameters))
                    for kind in (exactrand, np.random)
                )
        except (ValueError, OverflowError):
            continue
        yield ours / theirs, parameters, ours


def sweep():
    rows, total = [], 0
    for law in LAWS:
        cases = sorted(slow_cases(law), reverse=True)
        total += len(cases)
        if slow := [case for case in cases if case[0] > TOO_SLOW]:
            ratio, parameters, seconds = slow[0]
            call = f"`{law}({', '.join(map(repr, parameters))})`"
            rows.append((f"{len(slow)} of {len(cases)}", call, duration(seconds), figure(ratio)))
    remark = (
        f"Every law of numpy's, at {total:,} combinations of 1e-300, 1e-30, half-integers, 1 and its two neighbours, "
        f"1e30, 1e300, 2^62 + 1 and counts held as floats. These laws have some that take over {TOO_SLOW} times "
        "numpy's time."
    )
    return table("What is still slow", remark, ["Such cases", "The worst", "A sample", "Over numpy's"], rows)


ODD_ENTRIES = [math.inf, -math.inf, 0.0, 5e-324, 1e-310, 1e-300]


def odd_cases(law):
    """(how many times numpy's time, the place, the entry, our time), with that entry in a tenth of one array."""
    for place, odd in itertools.product(range(COUNT_PLACES.get(law, 0), len(LAWS[law])), ODD_ENTRIES):
        parameters = [make(2000) for make in LAWS[law]]
        parameters[place] = np.where(_is_odd[:2000], odd, parameters[place])
        if law in NOT_FOR_NUMPY and NOT_FOR_NUMPY[law](*[odd] * len(parameters)):
            continue
        try:
            with warnings.catch_warnings(action="ignore"):
                calls = [partial(getattr(kind.default_rng(1), law), *parameters) for kind in (exactrand, np.random)]
                pair = paired(*calls, seconds=0, least=2)
        except (ValueError, OverflowError):
            continue
        yield 1 / pair.speed_up, place, odd, pair.ours / 2000


def odd_entries():
    cases = sorted(((*case, law) for law in LAWS for case in odd_cases(law)), reverse=True)
    shown = [case for case in cases if case[0] > TOO_SLOW] or cases[:3]
    rows = [(f"`{law}`", place + 1, odd, duration(seconds), figure(ratio)) for ratio, place, odd, seconds, law in shown]
    remark = (
        f"Every law of numpy's, with inf, -inf, 0, 5e-324, 1e-310 or 1e-300 in a tenth of one parameter's array: "
        f"{len(cases)} cases. These are all that take over {TOO_SLOW} times numpy's time, or else the three slowest."
    )
    return table("Odd entries", remark, ["Law", "Parameter", "Entry", "A sample", "Over numpy's"], rows)
