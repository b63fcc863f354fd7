"""Calling a function as soon as some module has been imported."""

import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_waiting: dict[str, list[Callable[[], object]]] = {}


class _Loader:
    """It stands in for a module's loader just until that runs."""

    def __init__(self, loader: Any) -> None:
        self.loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: Any) -> None:
        name = module.__spec__.name
        module.__spec__.loader = module.__loader__ = self.loader
        self.loader.exec_module(module)
        for callback in _waiting.pop(name, []):
            callback()


class _Finder:
    """It finds an awaited module by the other finders, and leaves all else to them."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _waiting:
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec: Any = next(filter(None, specs), None)
        if spec is not None and spec.loader is not None:
            spec.loader = _Loader(spec.loader)
        return spec  # type: ignore[no-any-return]


_FINDER = _Finder()


def when_imported(name: str, callback: Callable[[], object]) -> None:
    """Once; and now, if it has been. A module that is awaited already may be half imported, and is waited for."""
    module = sys.modules.get(name)
    if module is not None and not (name in _waiting and getattr(module.__spec__, "_initializing", False)):
        for waiting in [*_waiting.pop(name, []), callback]:
            waiting()
        return
    _waiting.setdefault(name, []).append(callback)
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)


def watch(name: str) -> None:
    """Have a later `when_imported` wait for the end of this module's import, should it come in the middle."""
    when_imported(name, lambda: None)


def was_missed(name: str) -> bool:
    """Whether a finder that was put before ours has imported an awaited module."""
    return name in _waiting and sys.modules.get(name) is not None
