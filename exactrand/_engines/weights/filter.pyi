from exactrand._engines.sampler import Sampler
from exactrand._source.digits import DigitSource
from exactrand._engines.weights.table import WeightedTable

class WeightedSampler(Sampler):
    table: WeightedTable
    def __init__(self, table: WeightedTable) -> None: ...
    def sample(self, source: DigitSource) -> int: ...
