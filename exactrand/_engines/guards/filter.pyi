from collections.abc import Sequence
from typing import Any

from exactrand._language.graph import Rewriter

class Guards:
    leaves: list[Any]
    def __init__(self, tree: Any, lower: Rewriter, are_integers: Sequence[bool]) -> None: ...
