"""The types of arguments."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Number: TypeAlias = "float | Fraction | Decimal | np.integer[Any] | np.floating[Any]"
Reals: TypeAlias = "Number | ArrayLike | Sequence[Reals]"
Shape: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
Size: TypeAlias = Shape | None
Out: TypeAlias = "np.ndarray[Any, Any] | None"
