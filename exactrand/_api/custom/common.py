"""What the samplers for a user's own law share."""

import inspect
from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactrand._api.tables import bit_generator_in
from exactrand._api.types import Out, Shape, Size
from exactrand._distributions import recording
from exactrand._distributions.spec import Distribution, Parameter, show
from exactrand._fill.driver import sample
from exactrand._fill.numbers import exact_number

F = TypeVar("F")
Floats = NDArray[np.floating[Any]]


def checked_function(value: F, name: str) -> F:
    if not callable(value):
        raise TypeError(f"{name} must be callable, got {show(value)}")
    return value


def checked_pair(support: Any) -> tuple[Any, Any]:
    if not hasattr(support, "__len__") or len(support) != 2:
        raise ValueError(f"support must be a pair (low, high), got {show(support)}")
    return tuple(support)


def checked_support(support: Any) -> tuple[Any, Any]:
    low, high = (exact_number(end, "support") for end in checked_pair(support))
    if not low < high:
        raise ValueError(f"support must have low < high, got ({show(low)}, {show(high)})")
    return low, high


def parameter_names(
    function: Callable[..., Any], subject: str, reserved: Container[str], limit: int, fixed: Container[str] = ()
) -> list[str]:
    """Of its arguments after the first, those that have no default and are not `fixed`."""
    try:
        declared = [*inspect.signature(function).parameters.values()]
    except ValueError:  # as for some built-in functions
        return []
    required = [x for x in declared[1:] if x.default is x.empty and x.kind != x.VAR_KEYWORD and x.name not in fixed]
    for parameter in required:
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.VAR_POSITIONAL):
            raise TypeError(f"the parameters of {subject} go by name, so it cannot have {str(parameter)!r} by position")
        if parameter.name in reserved:
            raise TypeError(f"{subject} cannot have a parameter {parameter.name!r}, as `sample` has its own")
    if len(required) > limit:
        raise ValueError(f"{subject} is limited to {limit} parameters, got {len(required)}")
    return [parameter.name for parameter in required]


def values_of(parameters: Mapping[str, Any], names: Sequence[str], subject: str) -> tuple[Any, ...]:
    try:
        if len(parameters) == len(names):
            return tuple([parameters[name] for name in names])
    except KeyError:
        pass
    raise TypeError(
        f"the {subject}'s parameters are {[*names]}, each by name; got {[*parameters]}. An argument that has a default "
        "is a constant"
    )


def _is_float(dtype: DTypeLike | None) -> bool:
    try:
        return dtype is not None and np.dtype(dtype).kind == "f"
    except TypeError:  # which the driver puts in better words
        return False


class Laws:
    """Those of a recorded formula. Only a float can be NaN, so there is one for floats, and one for all else."""

    def __init__(self, tree: Any, names: Sequence[str]) -> None:
        recording.check(tree)
        self.names, self.is_whole = names, recording.is_whole(tree)

        def law(nan: bool, integer: bool) -> Distribution:
            outline = partial(recording.outline, tree, len(names), integer)
            return Distribution(outline, *(Parameter(name, nan=nan) for name in names), integer=integer)

        self.floats, self.numbers = law(True, False), law(False, self.is_whole)
        self.law_for(None).traced()

    def law_for(self, dtype: DTypeLike | None) -> Distribution:
        return self.numbers if self.is_whole and not _is_float(dtype) else self.floats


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
