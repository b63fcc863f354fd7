from exactrand._combinatorial.continuous import Continuous
from exactrand._combinatorial.pieces import Pieces

class Equation(Continuous):
    pieces: Pieces
    def __init__(self, pieces: Pieces, *, compiled: bool, symmetric: bool = False) -> None: ...
