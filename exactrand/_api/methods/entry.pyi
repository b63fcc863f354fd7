from collections.abc import Callable
from typing import Any, TypeVar

from exactrand._distributions.spec import Distribution
from exactrand._fill.arguments import Argument

_F = TypeVar("_F", bound=Callable[..., Any])

def runs(target: Distribution | Callable[..., Any], **arrays: Argument) -> Callable[[_F], _F]: ...
