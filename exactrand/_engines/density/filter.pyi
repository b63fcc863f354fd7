from exactrand._engines.density.points import Points
from exactrand._engines.sampler import Sampler, Variate

class Density(Sampler):
    def __init__(self, points: Points) -> None: ...

class TableVariate(Variate):
    def __init__(self, points: Points) -> None: ...
