from typing import Any

from exactrand._distributions.spec import Distribution

SATURATION: str

def sample(
    distribution: Distribution,
    bit_generator: Any,
    values: tuple[Any, ...],
    size: Any,
    dtype: Any,
    out: Any,
    method: str = ...,
) -> Any: ...
def sample_digits(
    distribution: Distribution, bit_generator: Any, values: tuple[Any, ...], size: Any, out: Any, digits: Any
) -> Any: ...
