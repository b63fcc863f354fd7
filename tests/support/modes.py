"""Ways to run a generator, and to compare what came of it."""

import contextlib
from importlib import import_module

import numpy as np
import pytest

from exactrand._engines.formula.tiers import use_fused_tier
from exactrand._fill import run
from exactrand._source.bulk import VECTOR_PATH

PATHS = ["portable", "avx2", "avx512"]
BUILDS = [import_module(f"exactrand._engines.simd.{path}") for path in PATHS[: PATHS.index(VECTOR_PATH) + 1]]


@contextlib.contextmanager
def filters_off():
    """Every sample takes the exact path."""
    run.use_filters(False)
    try:
        yield
    finally:
        run.use_filters(True)


@contextlib.contextmanager
def singles_off():
    """A few samples take the path of many, in place of straight-line code."""
    run.use_singles(False)
    try:
        yield
    finally:
        run.use_singles(True)


@contextlib.contextmanager
def fused_tier_off():
    """Every lane of a formula goes to the balls."""
    use_fused_tier(False)
    try:
        with singles_off():
            yield
    finally:
        use_fused_tier(True)


def fallbacks_of(call):
    """How many samples of a call take the exact path."""
    before = run.fallback_count()
    call()
    return run.fallback_count() - before


MODES = pytest.mark.parametrize("mode", [contextlib.nullcontext, filters_off], ids=["filters", "exact"])


def same(a, b):
    """Bit for bit, so that NaNs are equal and the two zeros are not."""
    a, b = np.asarray(a), np.asarray(b)
    if a.dtype == object:
        return a.tolist() == b.tolist()
    if a.dtype.kind == "f":
        a, b = (np.where(np.isnan(x), x.dtype.type(np.nan), x) for x in (a, b))
    return a.shape == b.shape and a.dtype == b.dtype and a.tobytes() == b.tobytes()


def state_of(rng):
    return repr(rng.bit_generator.state)
