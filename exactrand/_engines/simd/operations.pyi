from enum import IntEnum

class Operation(IntEnum):
    ADD = 0
