import numpy as np
from numpy.typing import NDArray

from exactrand._engines.sampler import Sampler
from exactrand._engines.weights.rows import WeightRows

class Multinomial(Sampler):
    def __init__(self, rows: WeightRows) -> None: ...

class MultivariateHypergeometric(Sampler):
    def __init__(self, colors: NDArray[np.int64]) -> None: ...
