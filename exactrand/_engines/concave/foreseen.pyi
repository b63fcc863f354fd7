from collections.abc import Sequence

from exactrand._engines.density.points import Points
from exactrand._engines.sampler import Variate

class Foreseen:
    def __init__(self, tables: Sequence[tuple[Variate, Sequence[float] | None, Points]]) -> None: ...
