"""Exact random variates, rounded once, as a fast drop-in for numpy.random.

>>> exactrand.default_rng(1).normal(3, 2.5, size=4).shape
(4,)
"""

import os as _os
import re as _re
import sys as _sys
from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec

if _find_spec("exactrand._source.words") is None:
    raise ImportError(
        "this is exactrand's source folder, which has no compiled modules and hides any installed copy. "
        "Run `pip install .` and then start Python in another folder, or with `python -P`."
    )

__all__ = [
    "AliasTable",
    "CDFSampler",
    "Coins",
    "Copula",
    "DensitySampler",
    "FormulaSampler",
    "Generator",
    "InexactWarning",
    "LazyReal",
    "MassSampler",
    "ODESampler",
    "RandomState",
    "Rounded",
    "SFC64x8",
    "SystemBits",
    "default_rng",
    "get_include",
    "install",
    "uninstall",
]


def get_include() -> str:
    """The folder to add to Cython's include path, for ``cimport exactrand.native``.

    Examples
    --------
    >>> from pathlib import Path
    >>> (Path(exactrand.get_include()) / "exactrand" / "native.pxd").exists()
    True
    """
    return _os.path.dirname(_os.path.dirname(_os.path.abspath(__file__)))


def __getattr__(name: str) -> object:
    if name in ("dask", "finite", "random", "stats", "threaded"):
        return _import_module(f"exactrand.{name}")
    if name == "__version__":
        return _import_module("importlib.metadata").version("exactrand")
    raise AttributeError(f"module 'exactrand' has no attribute {name!r}")


def _is_starting_the_runner() -> bool:
    """While Python looks for the module of `-m`, `argv` has that option and the arguments after the module's name."""
    if getattr(_sys, "argv", [])[:1] != ["-m"] or len(_sys.orig_argv) <= len(_sys.argv):
        return False
    is_named = _re.fullmatch(r"(-\w*m)?exactrand", _sys.orig_argv[-len(_sys.argv)])
    return bool(is_named) and "exactrand._start.runner" not in _sys.modules


if not _is_starting_the_runner():  # which must not import numpy before the script does
    # numpy's declarations for Cython name a class that release 2.4.0 lacks, and a compiled module looks for it.
    _numpys = vars(_import_module("numpy.random.bit_generator"))
    _numpys.setdefault("SeedlessSequence", _numpys["SeedlessSeedSequence"])

    from exactrand._source.float_mode import in_default_mode as _in_default_mode

    # Tables are built at import, so the mode matters here too.
    _in_default_mode(_import_module)("exactrand._api.copulas")

    from exactrand._api import laws as _laws  # noqa: F401
    from exactrand._api.coins import Coins
    from exactrand._api.copulas import Copula
    from exactrand._api.custom.cdf import CDFSampler
    from exactrand._api.custom.density import DensitySampler, MassSampler
    from exactrand._api.custom.equation import ODESampler
    from exactrand._api.custom.formula import FormulaSampler
    from exactrand._api.generator import Generator, default_rng
    from exactrand._api.install.switch import install, uninstall
    from exactrand._api.jit import register_when_imported as _register_with_numba
    from exactrand._api.known_answers import check_all as _check_known_answers
    from exactrand._api.lazy_real import LazyReal, Rounded
    from exactrand._api.random_state import RandomState
    from exactrand._api.sources import SFC64x8, SystemBits
    from exactrand._api.tables import AliasTable
    from exactrand._engines.supervision import InexactWarning

    _in_default_mode(_check_known_answers)()
    _register_with_numba("overloads")
