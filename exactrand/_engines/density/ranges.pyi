from collections.abc import Sequence

from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.rationals import Exact
from exactrand._language.graph import Node

KERNELS: dict[str, int]

class Ranges:
    count: int
    cost: int
    def __init__(self, roots: Sequence[Node], parameters: int = 0) -> None: ...
    def between(self, low: Exact, high: Exact, root: int = 0) -> Range: ...
