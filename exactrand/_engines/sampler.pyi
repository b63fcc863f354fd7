from collections.abc import Sequence
from typing import Any

from exactrand._arithmetic.exact.prefix import Prefix
from exactrand._source.words import Stream

class Sampler:
    width: int
    fixed_draws: tuple[Variate, ...]
    def exact(self, stream: Stream, parameters: Sequence[Any], to: Any) -> Any: ...

class ExactOnly(Sampler):
    def __init__(self, width: int) -> None: ...

class Variate:
    least_words: int
    decoder: str | None
    signed: bool
    def exact(self, stream: Stream, shape: Any) -> Prefix: ...
