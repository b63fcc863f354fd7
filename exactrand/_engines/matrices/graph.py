"""A graph whose nodes are matrices. A vector is a column, and a number has the shape (1, 1).

A primitive of the language works entry by entry, and broadcasts as in numpy. The other steps are made here.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactrand._engines.sampler import Variate
from exactrand._language.graph import Node, in_order

Shape = tuple[int, int]

NOWHERE = -1  # the place of an entry that is 0
SYMMETRIC = "symmetric"  # the leaf of a matrix times its own transpose


class Given(NamedTuple):
    """The leaf of a parameter. Its argument is a `ParameterArray`; or, if it `is_factor`, the `Factors` of a matrix."""

    place: int
    name: str
    shape: Shape
    is_factor: bool


class Variates(NamedTuple):
    """The leaf of a draw of independent variates. `first` counts those before it in the attempt."""

    first: int
    variate: Variate
    shape: Shape
    is_whole: bool = False
    is_unsigned: bool = False

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]


@dataclass(frozen=True, eq=False)
class Places:
    """The leaf of a rearrangement. Each entry is a place among those of the operand, row by row; or NOWHERE."""

    array: NDArray[np.int32]


class Law(NamedTuple):
    """An attempt makes the draws in order. It is kept if the `test`, a number, is positive, or if there is none."""

    draws: list[Node]
    test: Node | None
    value: Node

    @property
    def roots(self) -> list[Node]:
        return [self.value] if self.test is None else [self.test, self.value]


def shapes_of(roots: list[Node]) -> dict[Node, Shape]:
    """Of the roots and all that they depend on, operands first."""
    shapes: dict[Node, Any] = {}
    for node in in_order(roots):
        operands = [shapes[x] for x in node.operands]
        if node.operation in ("parameter", "draw"):
            shapes[node] = node.leaf.shape
        elif node.operation == "rearranged":
            shapes[node] = node.leaf.array.shape
        elif node.operation == "matrix_product":
            shapes[node] = operands[0][0], operands[1][1]
        else:
            shapes[node] = np.broadcast_shapes((1, 1), *operands)
    return shapes


def shape_of(x: Node) -> Shape:
    return shapes_of([x])[x]


def places_of(x: Node) -> NDArray[np.int32]:
    rows, columns = shape_of(x)
    return np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)


def rearranged(x: Node, places: NDArray[Any]) -> Any:
    return Node("rearranged", x, leaf=Places(np.ascontiguousarray(places, np.int32)))


def transposed(x: Node) -> Any:
    return rearranged(x, places_of(x).T)


def placed(x: Node, where: NDArray[np.bool_]) -> Any:
    """A matrix that has the entries of x in turn where that holds, and else zeros."""
    places = np.full(where.shape, NOWHERE)
    places[where] = places_of(x).ravel()
    return rearranged(x, places)


def product(left: Node, right: Node, leaf: str | None = None) -> Any:
    """A column times a row has no sum, and so goes entry by entry, where no size is too large or too small."""
    return left * right if shape_of(left)[1] == 1 else Node("matrix_product", left, right, leaf=leaf)


def gram(x: Node) -> Any:
    return product(x, transposed(x), SYMMETRIC)


def unit_inverse(x: Node) -> Any:
    """The inverse of I + x, for a square x that is 0 from its diagonal up."""
    return Node("unit_inverse", x)
