from collections.abc import Collection

from exactrand._engines.formula.program import Program
from exactrand._engines.sampler import Sampler

class Formula(Sampler):
    program: Program
    def __init__(
        self,
        program: Program,
        parameters: int,
        *,
        positives: Collection[int] = (),
        down: bool = False,
        integer: bool = False,
        is_trusted: bool = True,
    ) -> None: ...
