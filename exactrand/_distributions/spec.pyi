from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

from numpy.typing import NDArray

from exactrand._engines.guards.filter import Guards
from exactrand._engines.sampler import Sampler
from exactrand._language.paths import Refusal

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
    define: Callable[..., Any]
    def __init__(
        self,
        outline: Callable[[], Any],
        *parameters: Parameter,
        integer: bool = ...,
        width: int | None = ...,
        calls_back: bool = ...,
        define: Callable[..., Any] | None = ...,
    ) -> None: ...
    def set_single(self, capsule: object) -> None: ...
    def traced(self) -> Guards: ...
    def sampler(self, regime: int) -> Sampler | None: ...
    def refuse(self, refusal: Refusal, values: Any, shape: tuple[int, ...] = ..., index: int = ...) -> NoReturn: ...
