"""While `install()` holds, numba takes numpy's generators for ours, and numpy's functions for `exactrand.random`'s."""

# mypy: allow-untyped-calls, disable-error-code="attr-defined"

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import typeof_impl

from exactrand._api.install.redirect import is_on
from exactrand._api.jit import caches
from exactrand._api.jit.functions import type_of_function
from exactrand._api.jit.types import type_of_generator

_FUNCTIONS = [getattr(np.random, name) for name in np.random.mtrand.__all__ if name != "RandomState"]


def _type_while_installed(kind: type, ours: Callable[[Any, Any], Any]) -> None:
    numbas = typeof_impl.dispatch(kind)
    typeof_impl.register(kind, lambda value, context: (is_on() and ours(value, context)) or numbas(value, context))


def _type_of_function(value: Any, context: Any) -> Any:
    """A method of numpy's global generator that is bound anew is another object, but equal."""
    return type_of_function(value.__name__) if value in _FUNCTIONS else None


_type_while_installed(np.random.Generator, type_of_generator)
for _kind in set(map(type, _FUNCTIONS)):
    _type_while_installed(_kind, _type_of_function)
caches.keep_installed_code_apart()
