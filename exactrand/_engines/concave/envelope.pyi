from collections.abc import Sequence
from typing import Any

from exactrand._engines.density.ranges import Ranges

SHARES: int

def envelope_of(ranges: Ranges, operands: Sequence[float], inexact: int, is_whole: bool) -> dict[str, Any] | None: ...
