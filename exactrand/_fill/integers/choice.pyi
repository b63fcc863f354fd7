from typing import Any

def choice(
    generator: Any,
    a: Any,
    size: Any,
    replace: bool,
    p: Any,
    axis: int,
    shuffle: bool,
    weights: Any,
    log_weights: Any,
    /,
) -> Any: ...
def legacy_choice(generator: Any, a: Any, size: Any, replace: bool, p: Any, /) -> Any: ...
