from fractions import Fraction

class CellTable:
    gaussian: bool
    height: int
    fine_unit: Fraction
    def edge(self, fine_index: int) -> Fraction: ...
    def piece(self, outcome: int) -> tuple[int, int]: ...
    def coarse_outcome(self, word: int) -> int | None: ...
    def fine_column(self, index: int) -> tuple[int, int]: ...

STRIP_OUTCOME: int
TAIL_OUTCOME: int
NORMAL: CellTable
EXPONENTIAL: CellTable
