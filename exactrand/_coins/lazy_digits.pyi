from typing import Any

MAX_BITS: int

class LazyDigits:
    _sign: int
    _patience: int
    def _floor(self, times: Any, over: Any, plus: Any = 0) -> Any: ...
    def _refine(self) -> None: ...
    def _ends(self) -> tuple[int, Any, Any, Any]: ...
