"""Weighted choice, with and without replacement."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._distributions.spec import show
from exactrand._fill.driver import sample
from exactrand._fill.output import shape_of
from exactrand._fill.weights import alias_law, exact_weights
from exactrand._source.words import stuck_source


def check_sum(p: Any, weights: NDArray[Any]) -> None:
    """numpy's tolerance: the root of the epsilon of float64, or of p's own format if that is coarser."""
    coarse = isinstance(p, np.ndarray) and p.dtype.kind == "f" and p.itemsize < 8
    with np.errstate(over="ignore"):
        total = weights.sum(dtype=object if weights.dtype.kind == "O" else float)
    if abs(total - 1) > (math.sqrt(np.finfo(p.dtype).eps) if coarse else 2**-26):
        raise ValueError(
            f"Probabilities do not sum to 1: p sums to {show(np.asarray(total).item())}. "
            "For weights with any positive total, pass weights= in place of p="
        )


def successive(bit_generator: Any, weights: NDArray[Any], count: int) -> NDArray[np.int64]:
    """Draws without replacement: draw with it, and keep each outcome's first appearance.

    Each round draws as many as are missing, from a table of the outcomes that are left.
    """
    chosen, left, found, idle = np.empty(count, np.int64), np.flatnonzero(weights), 0, 0
    while found < count:
        drawn = sample(alias_law(weights[left])[0], bit_generator, (), count - found, None, None)
        fresh = drawn[np.sort(np.unique(drawn, return_index=True)[1])]
        chosen[found : found + len(fresh)] = left[fresh]
        idle = _surprise(weights[left], fresh, count - found, idle)
        left, found = np.delete(left, fresh), found + len(fresh)
    return chosen


def _surprise(weights: NDArray[Any], fresh: NDArray[Any], draws: int, so_far: int) -> int:
    """A stuck source finds one outcome a round, which would take quadratic time. So count how unlikely that is.

    If all draws are one outcome, and no outcome has over half of the weight, that had chance under
    2**(1 - draws). The count is for rounds in a row, and stops a fair source with chance under 2**-1000.
    """
    with np.errstate(under="ignore"):
        if len(fresh) > 1 or draws < 2 or (weights / weights.max()).sum() < 2.001:
            return 0
    if so_far + draws > 1100:
        raise stuck_source()
    return so_far + draws - 1


def weighted_indices(
    bit_generator: Any, population: int, size: Any, replace: bool, p: Any, weights: Any
) -> int | NDArray[np.int64]:
    if p is not None and weights is not None:
        raise ValueError(f"give p or weights, not both; got p={show(p)} and weights={show(weights)}")
    name, given = ("weights", weights) if p is None else ("p", p)
    exact = exact_weights(given, name)
    if len(exact) != population:
        raise ValueError(f"a and {name} must have same size, got {population} and {len(exact)}")
    if p is not None:
        check_sum(p, exact)
    if replace or size is None:
        return sample(alias_law(exact)[0], bit_generator, (), size, None, None)  # type: ignore[no-any-return]
    shape = shape_of(size)
    count = math.prod(shape)
    if count > population:
        raise ValueError(
            f"Cannot take a larger sample than population when replace is False: size is {show(size)}, "
            f"and a has {population}"
        )
    if count > (possible := np.count_nonzero(exact)):
        raise ValueError(f"Fewer non-zero entries in {name} than size: {possible} and {show(size)}")
    return successive(bit_generator, exact, count).reshape(shape)
