"""The types of arguments."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

NumberLike: TypeAlias = "float | Fraction | Decimal | np.integer[Any] | np.floating[Any]"
RealsLike: TypeAlias = "NumberLike | ArrayLike | Sequence[RealsLike]"
Shape: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
Size: TypeAlias = Shape | None
Out: TypeAlias = "np.ndarray[Any, Any] | None"
