"""Where scipy's `rvs` reads its arguments otherwise than numpy's methods do."""

import contextlib
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from exactrand._api.stats.warning import warn_once
from exactrand._distributions.spec import Parameter
from exactrand._engines.supervision import warn
from exactrand._fill.driver import SATURATION
from exactrand._fill.numbers import as_array, checked_reals, integer_array

_LEAST, _MOST = -(2**63), 2**63 - 1
_LOC = Parameter("loc", at_least=_LEAST, at_most=_MOST)


def squeezed(value: Any, name: str) -> Any:
    """Its bare numbers, less the leading axes of length 1."""
    array = as_array(np.asarray(value) if isinstance(value, np.ndarray) else value, name)
    while array.ndim and len(array) == 1:
        array = array[0, ...]
    return array if array.ndim else array[()]


def whole(value: Any, name: str) -> Any:
    """As int64. Where numpy cuts a count with a fraction, scipy refuses it."""
    is_whole = isinstance(value, (int, np.integer)) or (isinstance(value, float) and value.is_integer())
    if is_whole and _LEAST <= (number := int(value)) <= _MOST:
        return number
    if np.asarray(value).dtype.kind != "i":
        checked_reals(value, Parameter(name, at_least=_LEAST, at_most=_MOST, whole=True))
    return integer_array(value, name)[()]


def _whole_parts(loc: Any) -> tuple[Any, Any]:
    """The floor of each loc, and whether it has a fraction too."""
    numbers = checked_reals(loc, _LOC).numbers()
    floors = np.floor(numbers) if numbers.dtype.kind == "f" else np.frompyfunc(math.floor, 1, 1)(numbers)
    return np.asarray(floors).astype(np.int64), np.asarray(floors != numbers)


def shifted_counts(draw: Callable[..., Any], law: Any, generator: Any, shapes: list[Any], loc: Any, size: Any) -> Any:
    """A count that has saturated stays so."""
    is_plain = type(loc) is int and _LEAST <= loc <= _MOST
    floors, has_fraction = (loc, np.False_) if is_plain else _whole_parts(loc)
    if np.ndim(floors):
        size = np.broadcast_shapes(*map(np.shape, [*shapes, floors])) if size is None else size
        np.broadcast_to(floors, size)
    if has_fraction.any():
        warn_once(f"{law.name}.rvs at a loc that is not whole", "As in scipy, it is cut toward 0. Write rvs(...) + loc")
    counts = draw(law, generator, shapes, size)
    if is_plain and (type(counts) is int or counts.size):
        least, most = (counts, counts) if type(counts) is int else (int(counts.min()), int(counts.max()))
        if least + loc >= _LEAST and max(most, most + loc) < _MOST:
            counts += loc
            return counts
    counts = np.asarray(counts)
    totals = np.asarray(np.add(counts, floors))
    has_wrapped = (counts ^ totals) & (floors ^ totals) < 0
    if has_fraction.any():
        totals += has_fraction & (totals < 0)
    is_saturated = counts == _MOST
    if is_saturated.any():  # in a law that ends there, it is the true value
        is_saturated = is_saturated & (np.asarray(law._get_support(*shapes)[1], object) > _MOST)
    if has_wrapped.any() and not is_saturated.any():
        warn(SATURATION)
    if (is_saturated := is_saturated | has_wrapped).any():
        totals = np.where(is_saturated, np.where(counts < 0, _LEAST, _MOST), totals)
    return totals if totals.ndim else int(totals)


def scipys_reading(law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """The shapes, the loc, the scale and the size."""
    return law._parse_args_rvs(*arguments, **{name: keywords[name] for name in keywords if name != "random_state"})


def explained(error: Exception, law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Exception:
    """scipy's own error for a call that does not fit. For a bad value, ours, which names it, after scipy's words."""
    try:
        shapes, _, scale, _ = scipys_reading(law, arguments, keywords)
    except (TypeError, ValueError) as scipys:
        return scipys
    with contextlib.suppress(TypeError, ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
        if not np.all(np.logical_and(law._argcheck(*shapes), scale >= 0)):
            return ValueError(f"Domain error in arguments of {law.name}: {error}")
    return error
