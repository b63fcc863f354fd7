"""Arrays of data that meet a symbol. One graph stands for all the elements, until they are indexed or summed.

A long sum stays one step, a `total`, whose term is worked out for each datum in turn. A short one is written out.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._language.graph import Array, Kind, Node, as_bytes, as_node, in_order, steps_of_term
from exactrand._language.symbols import (
    MAX_STEPS,
    LimitError,
    Symbol,
    Traced,
    TracingError,
    applied,
    is_array,
    is_series,
)

MAX_TERMS = 200_000  # of a sum
MAX_KNOTS = 100_000

_MOST_WRITTEN_OUT = 64  # terms of a sum that depends on x
_KINDS = {"b": Kind.TRUTH, "i": Kind.WHOLE, "u": Kind.WHOLE, "f": Kind.REAL}


def _leaf_of(values: NDArray[Any]) -> Node:
    """It holds a copy, as the function may go on to change the array."""
    if values.dtype.kind == "f" and np.isnan(values).any():
        as_node(math.nan)
    if (kind := _KINDS.get(values.dtype.kind)) is None:
        kind = max((as_node(x).kind for x in values.flat), default=Kind.REAL)
    return Node("data", leaf=Array(values.copy(), kind))


def _are_doubles(values: NDArray[Any]) -> bool:
    if values.dtype.kind in "iu":
        return int(values.min()) >= -(2**53) and int(values.max()) <= 2**53
    return values.dtype.kind in "bf" and values.dtype.itemsize <= 8


def _node_of(x: Any) -> Any:
    return x.node if isinstance(x, Terms) else _leaf_of(np.asarray(x)) if is_array(x) else x


def _on_arrays(function: Callable[..., Node], *operands: Any) -> Terms:
    shape = np.broadcast_shapes(*(x.shape for x in operands if is_array(x)))
    labels = [x.index for x in operands if (is_series(x) or isinstance(x, Terms)) and x.index is not None]
    if not all(labels[0].equals(other) for other in labels):
        raise TracingError("the function has two Series whose labels differ. Align them first, or use .to_numpy()")
    return Terms(function(*map(_node_of, operands)), shape, labels[0] if labels else None)


class Terms(Traced):
    """An array of symbols. Each array in the leaves of its `node` broadcasts to its `shape`.

    `index` is that of the pandas Series that it was made from, if any.
    """

    __slots__ = ("index", "node", "shape")

    def __init__(self, node: Node, shape: tuple[int, ...], index: Any = None) -> None:
        self.node, self.shape, self.index = node, shape, index

    def __len__(self) -> int:
        return self.shape[0]

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def _with_leaves(self, replace: Callable[[NDArray[Any]], Any]) -> Node:
        known: dict[Node, Node] = {}
        for node in steps_of_term(self.node):
            if node.operation == "data":
                known[node] = as_node(replace(np.broadcast_to(node.leaf.values, self.shape)))
            else:
                known[node] = node.on(*(known.get(x, x) for x in node.operands))
        return known.get(self.node, self.node)

    def _rearranged(self, move: Callable[[NDArray[Any]], Any]) -> Any:
        shape = np.shape(move(np.broadcast_to(False, self.shape)))
        if not shape:
            return Symbol(self._with_leaves(move))
        return Terms(self._with_leaves(lambda values: _leaf_of(move(values))), shape)

    def __getitem__(self, index: Any) -> Any:
        if self.index is not None:
            raise TracingError("the function takes an element of what it made from a Series. Use .to_numpy() first")
        return self._rearranged(lambda values: values[index])

    def __iter__(self) -> Iterator[Any]:
        return (self._rearranged(operator.itemgetter(place)) for place in range(len(self)))

    @property
    def T(self) -> Any:
        return self._rearranged(np.transpose)

    def _is_long(self) -> bool:
        """For one axis."""
        steps = steps_of_term(self.node)
        is_long = len(self) > _MOST_WRITTEN_OUT if self.node.has_x else len(self) * len(steps) > MAX_STEPS
        return is_long and all(_are_doubles(node.leaf.values) for node in steps if node.operation == "data")

    def _gathered(self, name: str, axis: int | None) -> Any:
        """From a whole number on, a sum of truths counts them."""
        if self.size > MAX_TERMS:
            raise LimitError(f"a traced function is limited to {MAX_TERMS} terms in a sum, got {self.size}")
        terms = self._rearranged(np.ravel if axis is None else partial(np.moveaxis, source=axis, destination=0))
        if terms.ndim == 1 and terms._is_long():
            term = terms._with_leaves(lambda values: Node("data", leaf=as_bytes(values)))
            return Symbol(Node(name, term, len(terms)))
        if terms.ndim > 1 and terms.size > len(terms) > max(_MOST_WRITTEN_OUT, terms.shape[1]):
            parts = [terms[:, place]._gathered(name, 0) for place in range(terms.shape[1])]
            return _stacked(parts)
        if len(terms) > MAX_STEPS:
            raise LimitError(f"a traced function is limited to {MAX_STEPS} operations, got {len(terms)} terms")
        step, start = (operator.add, 0) if name == "total" else (operator.mul, 1)
        return reduce(step, terms, start)

    def sum(self, axis: int | None = None) -> Any:
        return self._gathered("total", axis)

    def prod(self, axis: int | None = None) -> Any:
        return self._gathered("product", axis)

    def mean(self, axis: int | None = None) -> Any:
        return self.sum(axis) / (self.size if axis is None else self.shape[axis])

    def dot(self, other: Any) -> Any:
        return _dot(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return _dot(other, self)

    __matmul__ = dot


def _stacked(parts: list[Any]) -> Terms:
    symbols = np.empty((len(parts), *parts[0].shape), object)
    for place in np.ndindex(symbols.shape):
        symbols[place] = parts[place[0]][place[1:]] if place[1:] else parts[place[0]]
    return Terms(_leaf_of(symbols), symbols.shape)


def _alone(x: Any) -> Any:
    """One number, where an array may have been meant."""
    if any(node.operation == "parameter" for node in in_order([as_node(x)], through_draws=False)):
        raise TracingError(
            "a function sees each parameter as one number, so it cannot sum over one: an array of them gives an array "
            "of samples. Give an array of data as the default of an argument, or when a density's sampler is built"
        )
    return x


def _gather(name: str, terms: Any, axis: int | None = None) -> Any:
    return getattr(terms, name)(axis) if isinstance(terms, Terms) else _alone(terms)


def _dot(*operands: Any) -> Any:
    a, b = (np.array(x) if isinstance(x, (list, tuple)) else x for x in operands)
    if not (is_array(a) and is_array(b)):
        return math.prod(x if is_array(x) else _alone(x) for x in (a, b))
    if max(a.ndim, b.ndim) > 2 or a.shape[-1] != b.shape[0]:
        raise TracingError(f"dot needs vectors or matrices whose shapes fit, got {a.shape} and {b.shape}")
    return (a * b).sum(-1) if b.ndim == 1 else (a[..., None] * b).sum(-2)


def checked_knots(xp: Any, fp: Any) -> bytes:
    """The leaf of an `interp`: the places, and then the values."""
    if any(isinstance(x, Traced) or np.asarray(x).dtype.kind not in _KINDS for x in (xp, fp)):
        raise TracingError("interp needs plain real numbers in xp and fp, with no symbol among them")
    xp, fp = np.asarray(xp, np.float64), np.asarray(fp, np.float64)
    if xp.ndim != 1 or xp.shape != fp.shape or not 0 < len(xp) <= MAX_KNOTS:
        raise LimitError(f"interp needs xp and fp of one length, from 1 to {MAX_KNOTS}, got {xp.shape} and {fp.shape}")
    for name, values in ("xp", xp), ("fp", fp):
        for place in np.flatnonzero(~np.isfinite(values))[:1]:
            raise LimitError(f"interp needs finite numbers, got {name}[{place}] = {values[place]}")
    for place in np.flatnonzero(xp[1:] < xp[:-1])[:1]:
        raise LimitError(f"interp needs an xp that never falls, got {xp[place + 1]} after xp[{place}] = {xp[place]}")
    return as_bytes([xp, fp])


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    value = applied(partial(Node, "interp", leaf=checked_knots(xp, fp)), x)
    first, last = np.asarray(xp, np.float64)[[0, -1]]
    value = value if left is None else np.where(x < first, left, value)
    return value if right is None else np.where(x > last, right, value)


Traced.on_arrays = _on_arrays
Traced.array_functions.update({name: partial(_gather, name) for name in ("sum", "prod", "mean")})
Traced.array_functions.update(dot=_dot, interp=_interp)
