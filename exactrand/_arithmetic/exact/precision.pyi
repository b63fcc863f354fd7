from collections.abc import Callable
from typing import Any, TypeVar

_T = TypeVar("_T")

def call_at(bits: int, function: Callable[..., _T], arguments: tuple[Any, ...]) -> _T: ...
