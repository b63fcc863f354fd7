"""Every name of `numpy.random`, with exact laws: write ``from exactrand import random``.

The functions draw from numpy's own global bit generator. So `numpy.random.seed`, `set_state` and `set_bit_generator`
govern both modules, and the names here that only handle state are numpy's very objects.
"""

import sys as _sys
from typing import Any as _Any

import numpy as _np

from exactrand._api.generator import Generator, default_rng
from exactrand._api.methods.entry import Entry as _Entry
from exactrand._api.methods.entry import Function as _Function
from exactrand._api.random_state import RandomState

__all__ = list(_np.random.__all__)

_rand = _np.random.mtrand._rand  # numpy's global generator, under the name that it has there
_OURS = {"Generator": Generator, "RandomState": RandomState, "default_rng": default_rng}
_ALIASES = {"ranf": "random_sample", "sample": "random_sample"}


def _counterpart(name: str) -> _Any:
    method = getattr(RandomState, _ALIASES.get(name, name), None)
    if isinstance(method, _Entry):
        return _Function(method, _rand, __name__, name)
    return _OURS.get(name) or getattr(_np.random, name)


globals().update({name: _counterpart(name) for name in [*__all__, "get_bit_generator", "set_bit_generator"]})

bit_generator = _np.random.bit_generator
mtrand = _sys.modules[__name__]  # old code takes the functions and `RandomState` from this submodule of numpy's
