from typing import Any

from exactrand._engines.gaussian.definition import ExactFactor

class Factors:
    dimension: int
    def exact(self, index: int) -> ExactFactor: ...

class GivenFactors(Factors):
    is_moderate: bool
    def __init__(self, arrays: Any, count: int, dimension: int, columns: int) -> None: ...
