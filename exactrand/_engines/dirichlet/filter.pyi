from exactrand._engines.dirichlet.rows import AlphaRows
from exactrand._engines.groups import GroupSampler

class Dirichlet(GroupSampler):
    def __init__(self, rows: AlphaRows, count: int) -> None: ...
