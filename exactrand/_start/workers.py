"""Installing later: once numpy is imported, and in the processes that multiprocessing and joblib start.

A forked worker inherits all. Any other first unpickles some preparation data, then imports the main script, and then
unpickles its process object. joblib's loky has preparation data of its own. So a `_Herald` goes in both.
"""

import atexit
import os
import sys
import warnings
from functools import wraps
from importlib import import_module
from typing import Any

from exactrand._start.hooks import was_missed, watch, when_imported

_KEY = "exactrand"
_FORK_SERVER = "ignore"  # the name under which multiprocessing prepares its fork server

# A worker has not yet got its parent's `sys.path`, so this finds the package by its folder. A bare stand-in for the
# package keeps its `__init__` from running.
_IN_A_WORKER = """
import importlib, sys, types
stand_in = types.ModuleType("exactrand")
stand_in.__path__ = [folder]
is_in_use = sys.modules.setdefault("exactrand", stand_in) is stand_in
workers = importlib.import_module("exactrand._start.workers")
if is_in_use:
    del sys.modules["exactrand"]
workers.install_with_numpy()
"""

_is_wanted = False


class _Herald:
    """Unpickling it installs, and gives another."""

    def __reduce__(self) -> tuple[Any, ...]:
        folder = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
        return eval, ("exec(code) or workers._Herald()", {"code": _IN_A_WORKER, "folder": folder})


def _mark_configuration() -> None:
    """Each new process object copies it."""
    configuration = sys.modules["multiprocessing.process"].current_process()._config
    if _is_wanted:
        configuration[_KEY] = _Herald()
    else:
        configuration.pop(_KEY, None)


def _wrap_preparation() -> None:
    spawn: Any = sys.modules["multiprocessing.spawn"]
    prepare = spawn.get_preparation_data
    if hasattr(prepare, _KEY):
        return

    @wraps(prepare)
    def get_preparation_data(name: str) -> Any:
        data = prepare(name)
        if _is_wanted:
            data[_KEY] = _Herald()
            if name == _FORK_SERVER:  # it would import the script with numpy's samplers, so each worker does that
                data.pop("init_main_from_path", None)
        return data

    setattr(get_preparation_data, _KEY, True)
    spawn.get_preparation_data = get_preparation_data


def install_in_new_workers(wanted: bool) -> None:
    global _is_wanted
    if wanted == _is_wanted:
        return
    _is_wanted = wanted
    when_imported("multiprocessing.process", _mark_configuration)
    when_imported("multiprocessing.spawn", _wrap_preparation)
    if (executors := sys.modules.get("joblib.executor")) is not None:
        vars(executors)["_executor_args"] = {}  # joblib uses its idle workers again only for the same arguments


def _warn_if_missed() -> None:
    redirect = sys.modules.get("exactrand._api.install.redirect")
    if was_missed("numpy") and not (redirect and redirect.is_prepared()):
        message = "another import hook loaded numpy, which so stayed approximate. Call exactrand.install() after that"
        warnings.warn(message, import_module("exactrand").InexactWarning, stacklevel=1)


def install_with_numpy() -> None:
    """Either package may be imported first, and the other's import then comes in the middle of that.

    If numpy is first, all is done before its import ends, and Python keeps other threads waiting for that.
    """
    if _is_wanted:
        return
    install_in_new_workers(True)
    watch("numba")
    when_imported("exactrand", lambda: sys.modules["exactrand"].install())
    when_imported("numpy", lambda: import_module("exactrand"))
    atexit.register(_warn_if_missed)
