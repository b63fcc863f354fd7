"""What a method declares of its array arguments, so that a call can be cut into chunks."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactrand._distributions.spec import Distribution
from exactrand._fill.numbers import as_array, integer_array


class Argument(NamedTuple):
    """`read(value, name)` is the method's own way to make a plain array of it. That checks no range.

    The last `own_axes` axes belong to one sample, and the others broadcast over the samples. With `sets_width`,
    a sample is a vector as long as the last axis.
    """

    read: Callable[[Any, str], NDArray[Any]]
    own_axes: int = 0
    sets_width: bool = False


class Other(NamedTuple):
    """A law whose last parameter is a keyword that may stand in for the last of a method's own law.

    Both are then None by default. If neither is given, the method's own is `default`, unless that is None.
    """

    law: Distribution
    default: float | None = None

    @property
    def name(self) -> str:
        return self.law.parameters[-1].name


def _bounds(values: Any, name: str) -> NDArray[Any]:
    """`integers` takes any array by its bare numbers."""
    return np.asarray(values) if isinstance(values, np.ndarray) else as_array(values, name)


BOUNDS = Argument(_bounds)
REALS = Argument(as_array)
COUNTS = Argument(integer_array)
