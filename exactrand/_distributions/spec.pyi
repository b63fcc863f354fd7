from collections.abc import Callable
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from exactrand._engines.sampler import Sampler

class PrivateName(str): ...

def show(value: object) -> str: ...
def show_argument(name: str, value: object) -> str: ...
def name_row(name: str, shape: tuple[int, ...], row: int) -> str: ...

class Parameter:
    name: str
    integer: bool
    whole: bool
    has_limit: bool
    is_never_negative: bool
    def __init__(
        self,
        name: str,
        *,
        at_least: float | None = ...,
        above: float | None = ...,
        at_most: float | None = ...,
        below: float | None = ...,
        finite: bool = ...,
        nan: bool = ...,
        unsigned_zero: bool = ...,
        integer: bool = ...,
        whole: bool = ...,
        error: type[Exception] = ...,
    ) -> None: ...
    def check(self, value: float | Fraction, shape: tuple[int, ...] = ..., index: int = ...) -> int: ...
    def check_all(self, numbers: NDArray[Any]) -> None: ...

class Distribution:
    parameters: tuple[Parameter, ...]
    methods: dict[str, Distribution]
    for_objects: Distribution | None
    def __init__(
        self,
        define: Callable[..., Sampler],
        *parameters: Parameter,
        regime: Callable[..., tuple[Any, ...]] | None = ...,
        refuse: tuple[Callable[..., Any], str] | None = ...,
        integer: bool = ...,
        width: int | None = ...,
        calls_back: bool = ...,
    ) -> None: ...
    def sampler(self, regime: int) -> Sampler: ...
    def refuse(self, values: Any, shape: tuple[int, ...] = ..., index: int = ...) -> None: ...
