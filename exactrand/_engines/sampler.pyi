from collections.abc import Sequence
from typing import Any

from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.prefix import Prefix
from exactrand._source.words import Stream

CLOSE_BITS: int
OPERAND_LIMIT: int
PARAMETER_LIMIT: int
REGIME_LIMIT: int

class Sampler:
    width: int
    fixed_draws: tuple[Variate, ...]
    def exact(self, stream: Stream, parameters: Sequence[Any], to: Any) -> Any: ...

class ExactOnly(Sampler):
    def __init__(self, width: int) -> None: ...

class Variate:
    least_words: int
    decoder: str
    signed: bool
    is_whole: bool
    is_gated: bool
    takes_leaves: bool
    def exact(self, stream: Stream, *operands: Ideal) -> Prefix | Ideal | int | list[Ideal | int]: ...
