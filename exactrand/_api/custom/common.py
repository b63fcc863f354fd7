"""What the samplers for a user's own law share."""

from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactrand._api.tables import bit_generator_in
from exactrand._api.types import Out, Shape, Size
from exactrand._distributions.spec import Distribution, show
from exactrand._fill.driver import sample
from exactrand._fill.numbers import exact_number

F = TypeVar("F")
Floats = NDArray[np.floating[Any]]


def checked_function(value: F, name: str) -> F:
    if not callable(value):
        raise TypeError(f"{name} must be callable, got {show(value)}")
    return value


def checked_support(support: Any) -> tuple[Any, Any]:
    if not hasattr(support, "__len__") or len(support) != 2:
        raise ValueError(f"support must be a pair (low, high), got {show(support)}")
    low, high = (exact_number(end, "support") for end in support)
    if not low < high:
        raise ValueError(f"support must have low < high, got ({show(low)}, {show(high)})")
    return low, high


class Custom:
    """`_recipe` is the public call that made it, which is what a pickle holds."""

    _recipe: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe


class RealSampler(Custom):
    _law: Distribution

    @overload
    def sample(self, rng: np.random.Generator, size: None = None, *, dtype: DTypeLike = ...) -> float: ...
    @overload
    def sample(self, rng: np.random.Generator, size: Shape, *, dtype: DTypeLike = ..., out: Out = None) -> Floats: ...
    @overload
    def sample(self, rng: np.random.Generator, *, dtype: DTypeLike = ..., out: Floats) -> Floats: ...
    def sample(
        self, rng: np.random.Generator, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """Samples, each rounded once.

        Parameters
        ----------
        rng : Generator
            The source.
        size, dtype, out : optional
            As for `Generator.normal`.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> 0 < exactrand.CDFSampler(lambda x: x * x, (0, 1)).sample(exactrand.default_rng(1)) < 1
        True
        """
        return sample(self._law, bit_generator_in(rng), (), size, dtype, out)
