"""The alias table of the weights exp(x). Its whole units are the true ones, and its fractions are irrational."""

import math
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._engines.weights.exact_rows import exp_total, largest_in
from exactrand._engines.weights.rows import WeightRows
from exactrand._engines.weights.table import WeightedTable

# A weight in doubles is off by 8 * 2**-53, and scaling it adds 3 roundings.
_UNITS_ERROR = 2.0**-48


class LogWeightedTable(WeightedTable):
    def __init__(self, rows: WeightRows) -> None:
        self.logs = rows.exact_row(0).values
        self.largest = largest_in(self.logs)
        super().__init__(rows.doubles(0))

    def _units(self, log: Any, bits: int) -> tuple[Fraction, Fraction]:
        low, high = exp_total(np.array([log], object), self.largest, bits)
        return low * self.scale(), high * self.scale()

    def _whole_units(self, log: Any) -> int:
        """The units are irrational but at the largest weight, where the bounds are exact. So this ends."""
        bounds = (self._units(log, 128 << doublings) for doublings in count())
        return next(math.floor(low) for low, high in bounds if math.floor(low) == math.floor(high))

    def whole_units(self) -> NDArray[np.uint64]:
        with np.errstate(under="ignore"):
            units = self.weights * float(self.scale())
            whole = (units * (1 - _UNITS_ERROR)).astype(np.uint64)
            doubtful = whole != (units * (1 + _UNITS_ERROR)).astype(np.uint64)
        logs, places = np.unique(self.logs[doubtful], return_inverse=True)
        whole[doubtful] = np.array([self._whole_units(log) for log in logs.tolist()], np.uint64)[places]
        return whole  # type: ignore[no-any-return]

    def fraction(self, index: int, bits: int) -> tuple[Fraction, Fraction]:
        log = self.logs.item(index)
        whole = self._whole_units(log)
        low, high = self._units(log, bits + 64)
        return low - whole, high - whole

    def probabilities(self) -> list[Fraction]:
        raise TypeError("the chances of a table from log_weights are irrational, so no Fraction holds them")
