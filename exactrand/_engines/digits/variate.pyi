from exactrand._combinatorial.continuous import Continuous
from exactrand._engines.sampler import Variate

class DigitVariate(Variate):
    def __init__(self, algorithm: Continuous) -> None: ...
