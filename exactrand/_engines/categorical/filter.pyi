from exactrand._engines.sampler import Sampler
from exactrand._engines.weights.rows import WeightRows

class Categorical(Sampler):
    def __init__(self, rows: WeightRows) -> None: ...
