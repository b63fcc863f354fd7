from collections.abc import Callable
from typing import final

from exactrand._distributions.spec import Distribution

HAS_SUPPORT: int
IS_FLOAT: int

@final
class Handle:
    def __new__(cls, find: Callable[[bool, bool], tuple[Distribution, tuple[object, ...]]]) -> Handle: ...
