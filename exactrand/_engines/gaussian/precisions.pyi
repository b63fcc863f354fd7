from typing import Any

from numpy.typing import NDArray

from exactrand._engines.gaussian.factors import Factors

class Precisions(Factors):
    def __init__(self, of_reversed: Factors, matrices: NDArray[Any], values: int) -> None: ...
