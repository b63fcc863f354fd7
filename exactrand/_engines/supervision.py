"""What a call that runs as one chunk of many needs from whoever runs the rest: its warnings, and a way to stop."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

_NOT_THE_USERS = ("exactrand.", "numba.", "scipy.", "functools")


class InexactWarning(RuntimeWarning):
    """A call gives something else than the exact law that was asked for. The message says what to write instead.

    To make all of them errors, call ``warnings.simplefilter("error", exactrand.InexactWarning)``.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=exactrand.InexactWarning):
    ...     exactrand.default_rng(1).multivariate_normal([0, 0], [[1, 2], [2, 1]])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    exactrand.InexactWarning: covariance is not symmetric positive-semidefinite: ...
    """

    __module__ = "exactrand"


class StoppedError(Exception):
    """Another chunk has failed, or the whole call was interrupted."""


@dataclass
class Supervisor:
    stopped: bool = False
    warnings: dict[str, tuple[str, type[Warning]]] = field(default_factory=dict)  # the first of each kind

    @contextmanager
    def in_charge(self) -> Iterator[None]:
        token = supervisor.set(self)
        try:
            yield
        finally:
            supervisor.reset(token)

    def give_warnings(self) -> None:
        for kind, (detail, category) in self.warnings.items():
            warn(kind, detail, category)


supervisor: ContextVar[Supervisor | None] = ContextVar("supervisor", default=None)


def callers_level() -> int:
    """The `stacklevel` of the first frame outside this package, numba and scipy."""
    level = 1
    while (frame := sys._getframe(level)).f_back and frame.f_globals.get("__name__", "").startswith(_NOT_THE_USERS):
        level += 1
    return level


def warn(kind: str, detail: str = "", category: type[Warning] = RuntimeWarning) -> None:
    """A warning at the user's line. A supervisor keeps it, to give it once for all chunks."""
    if (own := supervisor.get()) is not None:
        own.warnings.setdefault(kind, (detail, category))
    else:
        warnings.warn(kind + detail, category, stacklevel=callers_level())
