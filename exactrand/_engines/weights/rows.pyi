from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._engines.weights.exact_rows import ExactRow

class WeightForm(IntEnum):
    WEIGHTS = 0
    LOG_WEIGHTS = 1
    CHANCES = 2

class WeightRows:
    width: int
    array: NDArray[np.float64]
    def __init__(self, array: NDArray[np.float64], form: WeightForm, exact: NDArray[Any] | None = None) -> None: ...
    def first_bad_row(self) -> int: ...
    def with_exps_worked_out(self) -> WeightRows: ...
    def doubles(self, row: int) -> NDArray[np.float64]: ...
    def exact_row(self, row: int) -> ExactRow: ...

def weights_of_pairs(highs: NDArray[Any], lows: NDArray[Any]) -> NDArray[Any]: ...
