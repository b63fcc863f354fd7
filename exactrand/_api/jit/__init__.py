"""Exact draws inside numba's `@njit`.

types.py        the generator's type, and a warning where numpy's is declared in its place
calls.py        calls of our compiled code
methods.py      methods that cost no counting of references
laws.py         an overload for any one-dimensional law
overloads.py    those of the generator's methods; importing it registers all but `installed`
integers.py     those of its integers and shuffles
choice.py       those of `choice` and `categorical`
samplers.py     tables and the samplers of users' laws, as types with a method `sample`
functions.py    those of the functions in `exactrand.random`
installed.py    what `install()` adds
caches.py       code that must not be taken from numba's caches
parallel.py     errors under `prange`
"""

from importlib import import_module

from exactrand._engines.supervision import InexactWarning, warn
from exactrand._start.hooks import when_imported


def register_when_imported(module: str) -> None:
    """numba loads its extensions only when it first compiles, and by then may have taken our generator for numpy's."""

    def register() -> None:
        try:
            import_module(f"exactrand._api.jit.{module}")
        except Exception as error:  # that must not stop the import of either package
            warn(
                "in this release of numba, compiled code may draw by approximate algorithms. ",
                f"Draw outside compiled code. exactrand's registration failed with {error!r}",
                InexactWarning,
            )

    when_imported("numba", register)


def __getattr__(name: str) -> object:
    """numba's caches know the type by this name, also those of earlier releases."""
    if name == "ExactGeneratorType":
        return import_module("exactrand._api.jit.types").ExactGeneratorType
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
