"""Ways to run a generator, and to compare what came of it."""

import contextlib

import numpy as np

from exactrand._fill import run


@contextlib.contextmanager
def filters_off():
    """Every sample takes the exact path."""
    run.use_filters(False)
    try:
        yield
    finally:
        run.use_filters(True)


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
