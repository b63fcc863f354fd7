"""The same everywhere: the caller's floating-point mode changes no value, and is left as it was."""

import pickle
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest

import exactrand
import exactrand.dask
from exactrand import finite
from support.float_modes import MODES, float_mode, mode_bits
from support.laws import ORDINARY, ZOOMED
from support.modes import same

TESTS = Path(__file__).parents[1]
EACH_MODE = pytest.mark.parametrize("mode", MODES)

# Made here, in the default mode.
TINY = [5e-324, 1e-323, 2e-323]
TINY_SINGLES = np.array([1e-45, 3e-45], np.float32)
TINY_COV = [[2e-320, 1e-320], [1e-320, 2e-320]]
CHANCES = [0.1, 0.2, 0.7]
LEAST = F(1, 2**1074)


def coins(rng):
    return exactrand.Coins(rng.bit_generator)


ENTRIES = {
    "float32 gamma": lambda rng: rng.gamma(0.01, size=2000, dtype="f4"),
    "near the least normal": lambda rng: rng.normal(1e-307, 1e-308, 200),
    "a subnormal is positive": lambda rng: rng.beta(TINY, 1),
    "float32 parameters": lambda rng: rng.exponential(TINY_SINGLES),
    "choice": lambda rng: rng.choice(3, 200, weights=TINY),
    "choice by p": lambda rng: rng.choice(3, 2, p=CHANCES, replace=False),
    "dirichlet": lambda rng: rng.dirichlet(TINY, 3),
    "multinomial": lambda rng: rng.multinomial(10**18, CHANCES, 20),
    "multivariate_normal": lambda rng: rng.multivariate_normal([0, 0], TINY_COV, 20),
    "zipf": lambda rng: rng.zipf(1.05, 20, dtype=object),
    **{name: lambda rng, name=name: getattr(finite, name)(TINY).sample(rng, 50) for name in finite.__all__},
    "table from coins": lambda rng: exactrand.AliasTable(TINY).sample(coins(rng), 50),
    "probabilities": lambda rng: exactrand.AliasTable(TINY).probabilities(),
    "unpickled table": lambda rng: pickle.loads(pickle.dumps(exactrand.AliasTable(TINY))).sample(rng, 50),
    "cdf": lambda rng: exactrand.CDFSampler(lambda x: x * 2**1070, (0, 16 * LEAST)).sample(rng, 20),
    "density": lambda rng: exactrand.DensitySampler(lambda x: x, (0, 2**20 * LEAST)).sample(rng, 200),
    "ode": lambda rng: exactrand.ODESampler(lambda t: 1 / LEAST, TINY[0]).sample(rng, 20),
    "polynomial": lambda rng: exactrand.ODESampler.from_polynomial(CHANCES, 1).sample(rng, 200),
    "copula": lambda rng: exactrand.Copula(lambda u, v: v * v).sample(rng, 5),
    "clayton": lambda rng: exactrand.Copula.clayton(TINY[0]).sample(rng, 2),
    "gaussian copula": lambda rng: exactrand.Copula.gaussian(0.3).sample(rng, 5),
    "coins": lambda rng: [float(coins(rng).normal(name)) for name in ("karney", "kahn", "duchon") * 30],
    "coins at a subnormal": lambda rng: coins(rng).discrete_normal(0, TINY[0]),
    "a subnormal lazy real": lambda rng: float(exactrand.Coins.from_digits("0" * 1070 + "1" * 99, 2).uniform()),
    "compared": lambda rng: exactrand.Coins.from_digits("0" * 1100, 2).uniform() < TINY[0],
    "dask": lambda rng: exactrand.dask.default_rng(1).beta(TINY, 1).compute(scheduler="sync"),
    **{str(row): lambda rng, row=row: row.draw(rng, 30) for row in ORDINARY + ZOOMED},
}


@EACH_MODE
def test_the_modes_change_plain_arithmetic(mode):
    def results():
        return [TINY[0] * 3, CHANCES[0] + CHANCES[1], CHANCES[0] + CHANCES[2], 1 + TINY[0]]

    with float_mode(mode):
        changed = results()
    assert changed != results()


@EACH_MODE
def test_every_entry_gives_the_same_bits(mode):
    for name, entry in ENTRIES.items():
        with float_mode(mode):
            found = entry(exactrand.default_rng(1))
            assert mode_bits() == MODES[mode], name
        assert same(found, entry(exactrand.default_rng(1))), name


@EACH_MODE
def test_an_error_leaves_the_mode_as_it_was(mode):
    negative = -TINY[0]
    with float_mode(mode):
        with pytest.raises(ValueError, match="lam"):
            exactrand.default_rng(1).poisson(negative)
        assert mode_bits() == MODES[mode]


@EACH_MODE
def test_tables_built_at_import_are_the_same(mode):
    code = f"""
import numpy
from support.float_modes import MODES, float_mode, mode_bits
with float_mode({mode!r}):
    import exactrand
    assert mode_bits() == MODES[{mode!r}]
rng = exactrand.default_rng(1)
print([x.tolist() for x in (rng.lognormal(size=3000), rng.gumbel(size=3000), rng.poisson(500, 3000))])
"""
    rng = exactrand.default_rng(1)
    expected = [x.tolist() for x in (rng.lognormal(size=3000), rng.gumbel(size=3000), rng.poisson(500, 3000))]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=TESTS, text=True).strip() == str(expected)


@pytest.mark.skipif(shutil.which("gcc") is None or sys.platform != "linux", reason="needs gcc")
@pytest.mark.parametrize(
    "flag", ["-O2", "-Ofast", "-funsafe-math-optimizations", "-ffinite-math-only", "-freciprocal-math"]
)
def test_the_header_refuses_fast_math(flag):
    header = TESTS.parent / "exactrand" / "_source" / "platform.h"
    done = subprocess.run(["gcc", flag, "-fsyntax-only", "-x", "c", header], capture_output=True, text=True)
    assert ("strict IEEE 754" in done.stderr) == (flag != "-O2")
