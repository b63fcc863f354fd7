from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._engines.sampler import Sampler

def the_one_given(names: tuple[str, ...], values: tuple[Any, ...]) -> tuple[str, Any]: ...
def vector_array(values: Any, name: str, axes: int, limit: int) -> NDArray[Any]: ...
def row_numbers(batch: tuple[int, ...]) -> int | NDArray[np.int64]: ...

class VectorCall:
    count: int
    def __init__(
        self,
        names: tuple[str, ...],
        batches: tuple[tuple[int, ...], ...],
        width: int | None,
        size: Any,
        dtype: Any,
        out: Any,
        integer: bool,
    ) -> None: ...
    def apart_from_out(self, array: NDArray[Any]) -> NDArray[Any]: ...
    def fill(self, sampler: Sampler, bit_generator: Any, columns: tuple[int | NDArray[np.int64], ...]) -> Any: ...

def without_batch(array: NDArray[Any], name: str, axes: int) -> NDArray[Any]: ...
