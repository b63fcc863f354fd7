from exactrand._engines.sampler import Variate

class UniformSum(Variate):
    def __init__(self, most: int) -> None: ...
