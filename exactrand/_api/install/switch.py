"""The two public functions."""

import sys
import threading
from importlib import import_module
from typing import Any

import numpy as np

from exactrand._api import jit
from exactrand._api.generator import Generator
from exactrand._api.install import redirect
from exactrand._api.methods.entry import Entry
from exactrand._api.random_state import RandomState
from exactrand._start import workers
from exactrand._start.hooks import when_imported

_CLASSES = {np.random.Generator: Generator, np.random.RandomState: RandomState}

# numpy's methods that draw nothing, or only integers.
_EXACT_ALREADY = {"bit_generator", "bytes", "get_state", "random_integers", "seed", "set_state", "spawn", "tomaxint"}

_SCIPYS_SWITCH = "exactrand._api.stats.installed"

_lock = threading.RLock()


def _pairs() -> list[tuple[Any, Entry]]:
    pairs = []
    for numpys, ours in _CLASSES.items():
        for name, method in vars(numpys).items():
            if name.startswith("_") or name in _EXACT_ALREADY:
                continue
            if not isinstance(getattr(ours, name), Entry):
                raise RuntimeError(f"numpy {np.__version__} has {numpys.__name__}.{name}, which exactrand lacks")
            pairs.append((method, getattr(ours, name)))
    return pairs


def _has_taken_effect() -> bool:
    def draws(kind: Any) -> list[float]:
        generator = kind(np.random.SFC64(1))
        return [generator.normal(scale=2), *(generator.randn(2) if hasattr(kind, "randn") else ())]

    return all(draws(numpys) == draws(ours) for numpys, ours in _CLASSES.items())


def _switch_scipy() -> None:
    if "scipy.stats" in sys.modules and (redirect.is_on() or _SCIPYS_SWITCH in sys.modules):
        import_module(_SCIPYS_SWITCH).switch(redirect.is_on())


def _pass_on(is_on: bool) -> None:
    _switch_scipy()
    workers.install_in_new_workers(is_on)
    if (numbas_caches := sys.modules.get("exactrand._api.jit.caches")) is not None:
        numbas_caches.note_switch()


def install() -> None:
    """Make numpy's own samplers, and those of scipy.stats, exact in this process, inside libraries too.

    That is each function of `numpy.random`, and each `Generator` and `RandomState`, whenever it was made or imported.
    They keep their types and their pickles. scipy.stats, whenever it is imported, samples as `exactrand.stats` does.
    It also reaches code that numba compiles from now on, and workers that multiprocessing or joblib start from now on.
    A second call changes nothing.

    Raises
    ------
    RuntimeError
        If this release of numpy cannot be made exact. It is then left as it was.

    Examples
    --------
    >>> exactrand.install()
    >>> np.random.default_rng(1).gamma(2.5) == exactrand.default_rng(1).gamma(2.5)
    True
    >>> exactrand.uninstall()
    """
    with _lock:
        if redirect.is_on():
            return
        if not redirect.is_prepared():
            redirect.prepare(_pairs())
            jit.register_when_imported("installed")
            when_imported("scipy.stats", _switch_scipy)
        redirect.switch(True)
        if not _has_taken_effect():
            redirect.switch(False)
            raise RuntimeError(f"the methods of numpy {np.__version__} could not be redirected")
        _pass_on(True)


def uninstall() -> None:
    """Undo `install`, if it was called. Code that numba has compiled meanwhile stays exact.

    Examples
    --------
    >>> exactrand.install()
    >>> exactrand.uninstall()
    >>> np.random.default_rng(1).gamma(2.5) == exactrand.default_rng(1).gamma(2.5)
    False
    """
    with _lock:
        if redirect.is_on():
            redirect.switch(False)
            _pass_on(False)


install.__module__ = uninstall.__module__ = "exactrand"
