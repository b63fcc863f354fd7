from collections.abc import Callable
from typing import Any, TypeVar

from exactrand._distributions.spec import Distribution
from exactrand._fill.arguments import Argument, Other

_F = TypeVar("_F", bound=Callable[..., Any])

def runs(
    target: Distribution | Callable[..., Any], other: Other | None = None, **arrays: Argument
) -> Callable[[_F], _F]: ...

class Entry:
    @property
    def target(self) -> Distribution | Callable[..., Any]: ...
    @property
    def arrays(self) -> dict[str, Argument]: ...
    other: Other | None
    is_lenient: bool
    through: str | None
    def __init__(self, target: Any, arrays: dict[str, Argument], declaration: Callable[..., Any]) -> None: ...
    def __call__(self, /, *args: Any, **kwargs: Any) -> Any: ...

class Function:
    def __init__(self, entry: Entry, generator: Any, module: str, name: str) -> None: ...
    def __call__(self, /, *args: Any, **kwargs: Any) -> Any: ...
