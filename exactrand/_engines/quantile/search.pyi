from collections.abc import Callable
from fractions import Fraction
from typing import Any

from exactrand._arithmetic.exact.prefix import Prefix
from exactrand._arithmetic.exact.rounding import FloatFormat

USE_ARB: str

class Quantiles:
    def __init__(
        self,
        function: Callable[..., Any],
        name: str,
        support: tuple[float | Fraction, float | Fraction],
        to: FloatFormat,
    ) -> None: ...
    def at(self, uniform: Prefix, given: Prefix | None = ...) -> float | None: ...
