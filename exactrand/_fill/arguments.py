"""What a method declares of its array arguments, so that a call can be cut into chunks."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactrand._fill.numbers import as_array, integer_array


class Argument(NamedTuple):
    """`read(value, name)` is the method's own way to make a plain array of it. That checks no range.

    The last `own_axes` axes belong to one sample, and the others broadcast over the samples. With `sets_width`,
    a sample is a vector as long as the last axis.
    """

    read: Callable[[Any, str], NDArray[Any]]
    own_axes: int = 0
    sets_width: bool = False


def _bounds(values: Any, name: str) -> NDArray[Any]:
    """`integers` takes any array by its bare numbers."""
    return np.asarray(values) if isinstance(values, np.ndarray) else as_array(values, name)


BOUNDS = Argument(_bounds)
REALS = Argument(as_array)
COUNTS = Argument(integer_array)
