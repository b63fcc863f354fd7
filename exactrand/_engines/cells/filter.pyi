from exactrand._engines.cells.table import CellTable
from exactrand._engines.sampler import Sampler, Variate

class CellVariate(Variate):
    def __init__(self, table: CellTable, *, signed: bool, long: bool) -> None: ...

class CellSampler(Sampler):
    def __init__(self, table: CellTable, *, signed: bool) -> None: ...
