from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

CAPACITY: int

class WeightedTable:
    weights: NDArray[Any]

    packed: NDArray[np.uint64]
    count: int
    def __init__(self, weights: NDArray[Any]) -> None: ...
    def scale(self) -> Fraction: ...
    def fraction(self, index: int) -> Fraction: ...
    def probabilities(self) -> list[Fraction]: ...
