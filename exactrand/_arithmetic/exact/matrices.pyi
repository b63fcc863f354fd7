from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from exactrand._arithmetic.exact.interval import Range

def matrix_of(ranges: Iterable[Range], shape: tuple[int, int]) -> NDArray[Any]: ...
def product(left: NDArray[Any], right: NDArray[Any], bits: int) -> NDArray[Any]: ...
def lower_inverse(matrix: NDArray[Any], bits: int) -> NDArray[Any]: ...
