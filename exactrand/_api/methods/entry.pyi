from collections.abc import Callable
from typing import Any, TypeVar

from exactrand._distributions.spec import Distribution

F = TypeVar("F", bound=Callable[..., Any])

def runs(target: Distribution | Callable[..., Any]) -> Callable[[F], F]: ...
