import numpy as np
from numpy.typing import NDArray

from exactrand._language.graph import Node

class Ranges:
    count: int
    def __init__(self, root: Node) -> None: ...
    def masses(self, lows: NDArray[np.int64], highs: NDArray[np.int64]) -> NDArray[np.float64]: ...
