import numpy as np
from numpy.typing import NDArray

from exactrand._engines.density.ranges import Ranges

def masses_of(
    ranges: Ranges, is_whole: bool, lows: NDArray[np.int64], highs: NDArray[np.int64]
) -> NDArray[np.float64]: ...
