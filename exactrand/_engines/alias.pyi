import numpy as np
from numpy.typing import NDArray

def paired(units: NDArray[np.int64], column_bits: int, unit_bits: int) -> NDArray[np.uint64]: ...
