"""Objects that users may store, and the fixtures that later releases must load.

For a new release, run from the tests folder: python -m support.stored dropin/pickles/VERSION.pickle
"""

import pickle
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy import special

import exactrand
from exactrand import finite

WEIGHTS = {"floats": [0.1, 0.5, 0], "integers": np.array([2**63 + 1, 3], np.uint64), "fractions": [Fraction(1, 3), 2]}


def stored_formula(draw, a):
    if a < 0:
        raise ValueError("a must not be negative")
    count = draw.binomial(draw.poisson(draw.gamma(a / 2, 3)), draw.uniform())
    draw.require((z := draw.normal(1, 2)) > -1)
    return count * np.sin(draw.pi * z) if a > 1 else draw.exponential(abs(z))


def stored_density(x, a, data):
    return np.prod(np.exp(-abs(x - data) / a)) * np.interp(x, [0, 9], [1, 2]) * (special.i0(x) if a > 1 else 1)


def examples():
    """The state comes from calls whose use of words can never change."""
    rng = exactrand.Generator(np.random.Philox(1))
    rng.bit_generator.random_raw(3)
    eight = exactrand.SFC64x8(1)
    eight.random_raw(11)
    coins = {
        "bits": exactrand.Coins(1),
        "die": exactrand.Coins(1, 6),
        "tape": exactrand.Coins.from_digits("31415926" * 9),
    }
    for source in coins.values():
        source.integer(source.base)
    frozen = exactrand.stats.gennorm(1000, loc=2)
    frozen.random_state = np.random.Generator(np.random.SFC64(1))
    return {
        "generator": rng,
        "default generator": exactrand.default_rng(1),
        **coins,
        **{name: exactrand.AliasTable(weights) for name, weights in WEIGHTS.items()},
        **{name: getattr(finite, name)([1, 2, 4]) for name in finite.__all__},
        "ode": exactrand.ODESampler(abs, 1),
        "polynomial": exactrand.ODESampler.from_polynomial([0, 1], 1),
        "cdf": exactrand.CDFSampler(abs, (0, 1)),
        "clayton": exactrand.Copula.clayton(Fraction(7, 3)),
        "frank": exactrand.Copula.frank(2),
        "gaussian": exactrand.Copula.gaussian(0.5),
        "density": exactrand.DensitySampler(lambda x: np.where(x < 3, x**2.5, np.exp(-x / 3) + 0 * np.sin(x)), (0, 9)),
        "density of data": exactrand.DensitySampler(stored_density, (0, np.inf), a=3, data=np.arange(99) / 8),
        "density with a parameter": exactrand.DensitySampler(stored_density, (0, np.inf), data=np.arange(99) / 8),
        "mass": exactrand.MassSampler(lambda k: special.gamma(k) / special.gamma(k + 2.5), (1, np.inf)),
        "mass with a parameter": exactrand.MassSampler(lambda k, a: a**k / special.gamma(k + 1), (1, np.inf)),
        "formula of densities": exactrand.FormulaSampler(
            lambda draw, a: draw.mass(lambda k: k, (1, 5)) * draw.density(lambda x: x**a, (0, draw.pi))
        ),
        "formula": exactrand.FormulaSampler(stored_formula),
        "log weights": exactrand.AliasTable.from_log_weights([-900, -901.5, -np.inf]),
        "eight lanes": exactrand.Generator(eight),
        "system": exactrand.SystemBits(),
        "threaded": exactrand.threaded.Generator(np.random.SFC64(1), workers=3),
        "random state": exactrand.RandomState(1),
        "frozen law": frozen,
        "variable": exactrand.stats.Normal(mu=1, sigma=2),
        "rounded": exactrand.Coins.from_digits("1011", 2).uniform().round(2),
    }


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(pickle.dumps(examples(), protocol=4))
