from exactrand._engines.sampler import Sampler
from exactrand._engines.weights.table import WeightedTable
from exactrand._source.digits import DigitSource

class WeightedSampler(Sampler):
    table: WeightedTable
    def __init__(self, table: WeightedTable) -> None: ...
    def sample(self, source: DigitSource) -> int: ...
