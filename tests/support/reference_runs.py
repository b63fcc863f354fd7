"""Running a kernel beside the slow reference."""

from functools import partial

import numpy as np

import exactrand
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL
from support import reference
from support.modes import same

FLOATS = {
    "random": (reference.uniform, lambda rng, **k: rng.random(**k)),
    "standard_normal": (
        partial(reference.from_cells, table=NORMAL, signed=True),
        lambda rng, **k: rng.standard_normal(**k),
    ),
    "standard_exponential": (
        partial(reference.from_cells, table=EXPONENTIAL, signed=False),
        lambda rng, **k: rng.standard_exponential(**k),
    ),
    "normal": (
        partial(reference.from_cells, table=NORMAL, signed=True, loc=3, scale=2.5),
        lambda rng, **k: rng.normal(3, 2.5, **k),
    ),
    "laplace": (
        partial(reference.from_cells, table=EXPONENTIAL, signed=True, loc=1, scale=0.1),
        lambda rng, **k: rng.laplace(1, 0.1, **k),
    ),
    "von_neumann": (reference.von_neumann, lambda rng, **k: rng.standard_exponential(method="von_neumann", **k)),
    "karney": (reference.karney, lambda rng, **k: rng.standard_normal(method="karney", **k)),
}


DTYPES = [np.float64, np.float32, np.float16]


def compare(name, dtype, make_tape, count):
    slow, fast = FLOATS[name]
    theirs, ours = make_tape(), make_tape()
    expected = np.array([slow(theirs, dtype) for _ in range(count)], dtype)
    assert same(fast(exactrand.Generator(ours), size=count, dtype=dtype), expected)
    assert ours.used == theirs.used
    return expected
