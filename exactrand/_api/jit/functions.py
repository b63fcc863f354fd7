"""The functions of `exactrand.random`. As numpy's do in compiled code, they draw from numba's own state."""

# mypy: allow-untyped-calls, allow-untyped-decorators, disable-error-code="attr-defined"

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba.core.registry import cpu_target
from numba.extending import overload, typeof_impl

from exactrand._api.jit import caches
from exactrand._api.jit.laws import typer_for
from exactrand._api.laws import LAWS, LEGACY_METHODS
from exactrand._api.methods.entry import Function
from exactrand._api.random_state import RandomState
from exactrand._engines.supervision import InexactWarning, warn

_SAME_AS = {"ranf": "random_sample", "sample": "random_sample"}
_WITH_LENGTHS = {"rand": "random_sample", "randn": "standard_normal"}

# numba takes a sample of no items, as the Generator does.
_LAW_OF = {"random_sample": "random", "hypergeometric": "hypergeometric"}

# Its other functions that are not among ours draw only integers, or do not compile.
_APPROXIMATE_IN_NUMBA = {"dirichlet", "multinomial"}


def _with_lengths(sized: Callable[..., Any]) -> Callable[..., Any]:
    def one(*lengths: Any) -> Any:
        return sized()

    def many(*lengths: Any) -> Any:
        return sized(lengths)

    def typer(*lengths: Any) -> Any:
        return many if lengths else one

    return typer


@cache
def _stand_in(name: str) -> Callable[..., Any]:
    """A function that numba knows by our overload alone."""

    def stand_in(*_: Any) -> None:
        raise TypeError(f"this {name} is for compiled code")

    if name in _WITH_LENGTHS:
        typer = _with_lengths(_stand_in(_WITH_LENGTHS[name]))
    else:
        law = _LAW_OF.get(name) or (f"{name}/legacy" if f"{name}/legacy" in LAWS else name)
        typer = typer_for(name, law, inspect.signature(getattr(RandomState, name).__get__(stand_in)))
    stand_in.__name__ = stand_in.__qualname__ = name
    overload(stand_in)(typer)
    return stand_in


def type_of_function(name: str) -> Any:
    """numba's type for the exact form of a function of `numpy.random`, or else for its own form, or None."""
    name = _SAME_AS.get(name, name)
    function = _stand_in(name) if name in LEGACY_METHODS else getattr(np.random, name)
    if name in _APPROXIMATE_IN_NUMBA:
        caches.store_no_more()
        warn(
            f"random.{name} is approximate inside compiled code, where it is numba's own. ",
            "Call it outside compiled code",
            InexactWarning,
        )
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context._get_global_type(function)


@typeof_impl.register(Function)
def _type_of(function: Any, context: Any) -> Any:
    return type_of_function(function.__name__)
