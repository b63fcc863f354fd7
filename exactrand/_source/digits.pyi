from collections.abc import Iterator
from typing import Any

from exactrand._source.words import Stream

def wide(number: int, bits: int) -> Any: ...

class DigitSource:
    lock: Any
    base: int
    used: int
    position: Any

class TapeSource(DigitSource):
    tape: Iterator[Any]
    def __init__(self, tape: Iterator[Any], base: int) -> None: ...

class BitSource(DigitSource):
    def forget_unread_bits(self) -> None: ...
    bit_generator: Any
    def __init__(self, stream: Stream, base: int = 2, word_lock: Any = None) -> None: ...
    def word(self) -> int: ...
