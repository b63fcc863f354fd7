from exactrand._engines.sampler import Sampler

class NotANumber(Sampler):
    def __init__(self, width: int) -> None: ...

class Switch(Sampler):
    def __init__(self, samplers: list[Sampler], column: int) -> None: ...
