"""With `cache=True`, numba loads a function without a look at what it calls. It has no hook for that.

So code from a run without `install()` would be used with it, and the other way round, and a warning would come only in
the run that compiles.
"""

# mypy: allow-untyped-calls, disable-error-code="method-assign, assignment"

from functools import cache
from typing import Any

from numba.core.caching import Cache

from exactrand._api.install.redirect import is_on


@cache
def keep_installed_code_apart() -> None:
    key_of = Cache._index_key

    def index_key(self: Any, *arguments: Any) -> Any:
        key = key_of(self, *arguments)
        return (*key, "exactrand") if is_on() else key

    Cache._index_key = index_key


def store_no_more() -> None:
    """For the rest of this process, as any later function may call the one that has warned."""
    Cache.save_overload = lambda *_: None
