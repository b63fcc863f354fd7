from typing import Any

STEPS_LANES: bool

def stuck_source() -> RuntimeError: ...

class Stream:
    bit_generator: Any
    def __init__(self, bit_generator: Any) -> None: ...
    def word(self) -> int: ...
