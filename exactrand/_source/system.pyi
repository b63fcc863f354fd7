import numpy as np

class SystemSource(np.random.BitGenerator):
    def __init__(self) -> None: ...
