"""The warning of a sampler of scipy's that stays approximate."""

import sys
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from exactrand._engines.supervision import InexactWarning, callers_level, warn

# For each place and sampler that has warned: the list of filters that was in force, and what it held.
_given: dict[tuple[str, int, str], tuple[Any, list[Any]]] = {}

_is_inside = ContextVar("is_inside", default=False)


def warn_once(call: str, advice: str) -> None:
    """Once for each line that calls, until the filters change.

    Python's own record of that is wiped by each `catch_warnings`, which scipy enters in many of its functions.
    """
    frame = sys._getframe(callers_level() - 1)
    key = frame.f_code.co_filename, frame.f_lineno, call
    filters, held = _given.get(key, (None, None))
    if filters is not warnings.filters or held != filters:
        warn(f"{call} is approximate. ", advice, InexactWarning)
        _given[key] = warnings.filters, list(warnings.filters)


def approximately(call: str, advice: str, scipys: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    """Warn, and run scipy's sampler. Those that it calls in turn do not warn again."""
    if not _is_inside.get():
        warn_once(call, advice)
    token = _is_inside.set(True)
    try:
        return scipys(*arguments, **keywords)
    finally:
        _is_inside.reset(token)
