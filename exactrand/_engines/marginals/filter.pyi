from typing import Any

from numpy.typing import NDArray

from exactrand._engines.sampler import Sampler

class Multinomial(Sampler):
    def __init__(self, values: NDArray[Any], exact: NDArray[Any] | None) -> None: ...

class MultivariateHypergeometric(Sampler):
    def __init__(self, colors: NDArray[Any]) -> None: ...
