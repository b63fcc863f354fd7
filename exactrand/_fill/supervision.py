"""What a call that runs as one chunk of many needs from whoever runs the rest: its warnings, and a way to stop."""

import sys
import warnings
from contextvars import ContextVar
from dataclasses import dataclass, field


class StoppedError(Exception):
    """Another chunk has failed, or the whole call was interrupted."""


@dataclass
class Supervisor:
    stopped: bool = False
    warnings: dict[str, str] = field(default_factory=dict)  # the first of each kind


supervisor: ContextVar[Supervisor | None] = ContextVar("supervisor", default=None)


def _callers_level() -> int:
    """The `stacklevel` of the first frame outside this package."""
    level = 1
    while (frame := sys._getframe(level)).f_back and frame.f_globals.get("__name__", "").startswith("exactrand."):
        level += 1
    return level


def warn(kind: str, detail: str = "") -> None:
    """A RuntimeWarning at the user's line. A supervisor keeps it, to give it once for all chunks."""
    if (own := supervisor.get()) is not None:
        own.warnings.setdefault(kind, detail)
    else:
        warnings.warn(kind + detail, RuntimeWarning, stacklevel=_callers_level())
