from exactrand._engines.density.table import Table
from exactrand._engines.sampler import Sampler

class Density(Sampler):
    def __init__(self, table: Table) -> None: ...
