from typing import Any

from exactrand._engines.groups import GroupSampler
from exactrand._engines.matrices.graph import Law

class Plan:
    def __init__(self, law: Law) -> None: ...

class MatrixSampler(GroupSampler):
    def __init__(self, plan: Plan, arguments: tuple[Any, ...], count: int) -> None: ...
