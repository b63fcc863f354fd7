"""The Generator inside numba's `@njit`.

hook.py         registers all this as soon as both packages are imported
types.py        the generator's type, and a warning where numpy's is declared in its place
overloads.py    its methods
parallel.py     their errors under `prange`
"""

from importlib import import_module


def __getattr__(name: str) -> object:
    """numba's caches know the type by this name, also those of earlier releases."""
    if name == "ExactGeneratorType":
        return import_module("exactrand._api.jit.types").ExactGeneratorType
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
