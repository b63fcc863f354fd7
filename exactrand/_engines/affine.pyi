from exactrand._engines.cells.filter import CellVariate
from exactrand._engines.sampler import Sampler

class Affine(Sampler):
    def __init__(self, general: Sampler, variate: CellVariate, loc: int, scale: int) -> None: ...
