from exactrand._coins.continuous.algorithms import Continuous
from exactrand._engines.sampler import Variate

class DigitVariate(Variate):
    def __init__(self, algorithm: Continuous) -> None: ...
