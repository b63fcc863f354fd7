from exactrand._coins.continuous.algorithms import Continuous
from exactrand._coins.continuous.pieces import Pieces

class Equation(Continuous):
    pieces: Pieces
    def __init__(self, pieces: Pieces, most_proposals: int, *, compiled: bool, symmetric: bool = False) -> None: ...
