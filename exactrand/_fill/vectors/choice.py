"""Weighted choice, with and without replacement."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._distributions.spec import show
from exactrand._engines.categorical.filter import Categorical
from exactrand._engines.weights.rows import WeightRows
from exactrand._fill.output import shape_of
from exactrand._fill.vectors.call import VectorCall
from exactrand._fill.vectors.weight_rows import weight_array, weight_rows
from exactrand._source.words import stuck_source

_SUM_TOLERANCE = 2**-26  # numpy's: the root of the epsilon of float64
_STUCK_BITS = 1100  # of surprise


def _check_sum(p: NDArray[Any]) -> None:
    coarse = p.dtype.kind == "f" and p.itemsize < 8
    total = math.inf if p.max() > 2 else float(p.sum(dtype=np.float64))
    if abs(total - 1) > (math.sqrt(np.finfo(p.dtype).eps) if coarse else _SUM_TOLERANCE):
        found = f"p sums to {total}" if total < math.inf else f"p has the entry {show(max(p.tolist()))}"
        raise ValueError(
            f"Probabilities do not sum to 1: {found}. For weights with any positive total, pass weights= in place of p"
        )


def _draw(bit_generator: Any, rows: WeightRows, size: Any) -> Any:
    return VectorCall((), (), None, size, None, None, True).fill(Categorical(rows), bit_generator, (0,))


def _successive(bit_generator: Any, array: NDArray[Any], name: str, left: NDArray[Any], count: int) -> NDArray[Any]:
    """Draws without replacement: draw with it, and keep each outcome's first appearance.

    Each round draws as many as are missing, from the outcomes that are `left`.
    """
    chosen = np.empty(count, np.int64)
    found = surprise = 0
    while found < count:
        rows = weight_rows(array[left], name)
        drawn = _draw(bit_generator, rows, count - found)
        fresh = drawn[np.sort(np.unique(drawn, return_index=True)[1])]
        chosen[found : found + len(fresh)] = left[fresh]
        surprise = surprise + len(drawn) - 1 if len(fresh) == 1 and _is_spread(rows) else 0
        if surprise >= _STUCK_BITS:
            raise stuck_source()
        left = np.delete(left, fresh)
        found += len(fresh)
    return chosen


def _is_spread(rows: WeightRows) -> bool:
    """Whether no outcome has over half of the weight. Then n draws are all one with chance under 2**(1 - n).

    A stuck source finds one outcome a round, which would take quadratic time. So such rounds in a row are counted.
    """
    weights = rows.doubles(0)
    return bool(weights.sum() > 2.001 * weights.max())


def weighted_indices(bit_generator: Any, population: int, size: Any, replace: bool, name: str, values: Any) -> Any:
    array = weight_array(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be 1-dimensional, got shape {array.shape}")
    if len(array) != population:
        raise ValueError(f"a and {name} must have same size, got {population} and {len(array)}")
    shape = None if size is None else shape_of(size)
    rows = weight_rows(array, name)
    if name == "p":
        _check_sum(array)
    if replace or shape is None:
        return _draw(bit_generator, rows, shape)
    count = math.prod(shape)
    if count > population:
        raise ValueError(
            f"Cannot take a larger sample than population when replace is False: size is {show(size)}, "
            f"and a has {population}"
        )
    possible = np.flatnonzero(rows.doubles(0))
    if count > len(possible):
        raise ValueError(f"Fewer non-zero entries in {name} than size: {len(possible)} and {show(size)}")
    return _successive(bit_generator, array, name, possible, count).reshape(shape)
