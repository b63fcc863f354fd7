from typing import Any

from exactrand._engines.gaussian.factors import Factors
from exactrand._engines.groups import GroupSampler

class Gaussian(GroupSampler):
    def __init__(self, factors: Factors, means: Any, count: int) -> None: ...

class GaussianCopula(Gaussian): ...
