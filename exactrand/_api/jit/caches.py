"""With `cache=True`, numba loads a function without a look at what it calls. It has no hook for that.

So code from a run without `install()` would be used with it, and the other way round, and a warning would come only in
the run that compiles.
"""

# mypy: allow-untyped-calls, disable-error-code="method-assign, assignment"

import sys
from typing import Any

from numba.core.caching import Cache

from exactrand._api.install.redirect import is_on


def keep_installed_code_apart() -> None:
    key_of = Cache._index_key

    def index_key(self: Any, *arguments: Any) -> Any:
        key = key_of(self, *arguments)
        return (*key, "exactrand") if is_on() else key

    Cache._index_key = index_key


def store_no_more() -> None:
    """For the rest of this process, as any later function may hold a copy of an earlier one that it calls."""
    Cache.save_overload = lambda *_: None


def note_switch() -> None:
    """Code from before an `install` or `uninstall` is of the other kind. numba loads this module for its first code."""
    if "numba.cpython.randomimpl" in sys.modules:
        store_no_more()
