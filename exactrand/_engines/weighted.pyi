from exactrand._engines.sampler import Sampler
from exactrand._tables.weighted_table import WeightedTable

class WeightedSampler(Sampler):
    table: WeightedTable
    def __init__(self, table: WeightedTable) -> None: ...
