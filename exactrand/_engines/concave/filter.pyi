from exactrand._engines.concave.family import Family, Shape
from exactrand._engines.sampler import Variate

class ConcaveVariate(Variate):
    family: Family
    shapes: list[Shape]
    def __init__(self, family: Family) -> None: ...
    def has_envelope(self) -> bool: ...

class VariableOf(Variate): ...
