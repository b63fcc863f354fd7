"""Exact random variates, rounded once, as a fast drop-in for numpy.random.

>>> exactrand.default_rng(1).normal(3, 2.5, size=4).shape
(4,)
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec

if _find_spec("exactrand._source.words") is None:
    raise ImportError(
        "this is exactrand's source folder, which has no compiled modules and hides any installed copy. "
        "Run `pip install .` and then start Python in another folder, or with `python -P`."
    )

from exactrand._api.coins import Coins
from exactrand._api.custom import CDFSampler, Copula, ODESampler
from exactrand._api.generator import Generator, default_rng
from exactrand._api.lazy_real import LazyReal, Rounded
from exactrand._api.tables import AliasTable

__all__ = [
    "AliasTable",
    "CDFSampler",
    "Coins",
    "Copula",
    "Generator",
    "LazyReal",
    "ODESampler",
    "Rounded",
    "default_rng",
]


def __getattr__(name: str) -> object:
    if name in ("dask", "finite"):
        return _import_module(f"exactrand.{name}")
    if name == "__version__":
        return _import_module("importlib.metadata").version("exactrand")
    raise AttributeError(f"module 'exactrand' has no attribute {name!r}")
