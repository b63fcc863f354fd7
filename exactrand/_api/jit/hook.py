"""numba loads its extensions only when it first compiles, and by then may have taken our generator for numpy's."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from exactrand._fill.supervision import InexactWarning, warn


def _register() -> None:
    try:
        import_module("exactrand._api.jit.overloads")
    except Exception as error:  # that must not stop the import of either package
        warn(
            "in this release of numba, an exactrand.Generator may draw by numpy's approximate algorithms. ",
            f"Draw outside compiled code. Its registration failed with {error!r}",
            InexactWarning,
        )


class _Loader:
    """It stands in for numba's loader just until that runs."""

    def __init__(self, loader: Any) -> None:
        self.loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: Any) -> None:
        module.__spec__.loader = module.__loader__ = self.loader
        self.loader.exec_module(module)
        _register()


class _Finder:
    """It finds numba by the other finders, and leaves all else to them."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "numba":
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec: Any = next(filter(None, specs), None)
        if spec is not None and spec.loader is not None:
            spec.loader = _Loader(spec.loader)
        return spec  # type: ignore[no-any-return]


def register_when_imported() -> None:
    if sys.modules.get("numba") is None:
        sys.meta_path.insert(0, _Finder())
    else:
        _register()
