"""The graph that a function records when it runs on symbols.

Equal expressions are one node. So `is` compares them; `==` records a comparison, as it must for a user.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact.interval import Enclosure
from exactrand._arithmetic.exact.rationals import length_of
from exactrand._language.symbols import LimitError, Symbol, Traced, TracingError, cannot_branch

MAX_CONSTANT_BITS = 1 << 16


class Kind(IntEnum):
    """What numpy would hold in a bool, an integer or a float."""

    TRUTH = 0
    WHOLE = 1
    REAL = 2


class Source(IntEnum):
    """What a value depends on, at most."""

    CONSTANTS = 0
    PARAMETERS = 1
    CHANCE = 2  # a draw, a density's x, or which term of a sum is meant


@dataclass(frozen=True)
class Operation:
    """An entry of the table in operations.py. Each function here takes the operands.

    enclosure       its exact range; an operation that has one is *primitive*. A node's knots, if any, come first.
    form            the same value in other operations, or for a primitive None where it has no better form
    finite_form     of a primitive: how a filter that lacks its kernel may work it out, where all is finite
    slope           of a primitive: its derivative. It takes the node, its operands, and then their slopes.
    kind            that of its result; by default it is real
    is_unsigned     whether the result is never negative, given that for each operand
    outside         the condition under which it is undefined, and words for that
    """

    operands: int
    enclosure: Enclosure | None = None
    form: Callable[..., Any] | None = None
    finite_form: Callable[..., Any] | None = None
    slope: Callable[..., Any] | None = None
    kind: Callable[..., Kind] | None = None
    is_unsigned: Callable[..., bool] | None = None
    outside: tuple[Callable[..., Any], str] | None = None


OPERATIONS: dict[str, Operation] = {}  # operations.py fills it

GATHERING = ("total", "product")  # each takes a term, and how many there are


class Drawn(NamedTuple):
    """The leaf of a draw. `place` is its place in the attempt."""

    place: int
    variate: Any
    is_whole: bool
    is_unsigned: bool


class Named(NamedTuple):
    """The leaf of a parameter."""

    place: int
    name: str


@dataclass(frozen=True, eq=False)
class Array:
    """The leaf of an array of numbers or of symbols."""

    values: NDArray[Any]
    kind: Kind


def as_bytes(values: Any) -> bytes:
    """Doubles as a leaf holds them, which is the same on every machine."""
    return np.asarray(values, "<f8").tobytes()


def doubles_in(leaf: bytes) -> NDArray[np.float64]:
    return np.frombuffer(leaf, "<f8").astype(np.float64, copy=False)


# Says which way a Python `if` on parameters goes, while paths.py runs a function.
oracle: ContextVar[Callable[[Node], bool] | None] = ContextVar("oracle", default=None)

# An entry's operands are named by their ids. They are alive, as the node that the entry holds refers to them.
_nodes: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


class Node(Traced):
    """An operation of the table on some operands, or one of these leaves:

    constant    `leaf` is a bool, an int, a Fraction or an infinite float
    near        `leaf` is a Fraction within 2**-108 of the true value, relatively; only filters see one
    unknown     a filter must leave it to the next tier; only filters see one
    undefined   `leaf` says why
    parameter   `leaf` is a `Named`
    draw        `leaf` is a `Drawn`; the operands are the variate's own parameters
    x           the argument of a density; `leaf` is true if that is never negative
    data        one number for each term of a sum: `leaf` is their doubles, as bytes; or an `Array`, until it is summed

    One that `is_continuous` depends on a real that is random. That is a hint for speed, and no value rests on it.
    One that `has_x` may depend on x, as any hull may. One that `is_term` depends on data that is not yet summed.
    """

    __slots__ = (
        "__weakref__",
        "has_x",
        "is_continuous",
        "is_term",
        "is_unsigned",
        "kind",
        "leaf",
        "operands",
        "operation",
        "source",
    )

    operation: str
    operands: tuple[Node, ...]
    leaf: Any
    kind: Kind
    source: Source
    is_continuous: bool
    is_unsigned: bool
    has_x: bool
    is_term: bool

    def __new__(cls, operation: str, *given: Any, leaf: Any = None) -> Node:
        operands = tuple(map(as_node, given))
        key = operation, type(leaf), leaf, *map(id, operands)
        if (node := _nodes.get(key)) is None:
            node = super().__new__(cls)
            node.operation, node.operands, node.leaf = operation, operands, leaf
            if operation in OPERATIONS:
                node._describe_operation(OPERATIONS[operation])
            else:
                node._describe_leaf()
            node = _nodes.setdefault(key, node)
        return node

    def _describe_operation(self, entry: Operation) -> None:
        values = self.operands[1:] if self.operation in ("branch", "where") else self.operands
        self.kind = Kind.REAL if entry.kind is None else entry.kind(*self.operands)
        self.source = max([x.source for x in self.operands], default=Source.CONSTANTS)
        self.is_continuous = self.kind == Kind.REAL and any(x.is_continuous for x in values)
        self.is_unsigned = entry.is_unsigned is not None and entry.is_unsigned(*[x.is_unsigned for x in self.operands])
        self.has_x = self.operation == "hull" or any(x.has_x for x in self.operands)
        self.is_term = self.operation not in GATHERING and any(x.is_term for x in self.operands)

    def _describe_leaf(self) -> None:
        self.kind, self.source, self.is_unsigned = Kind.REAL, Source.CONSTANTS, False
        self.has_x, self.is_term = self.operation == "x", self.operation == "data"
        if self.operation in ("constant", "near"):
            self.kind = {bool: Kind.TRUTH, int: Kind.WHOLE}.get(type(self.leaf), Kind.REAL)
            self.is_unsigned = self.leaf >= 0
        elif self.operation == "draw":
            self.kind = Kind.WHOLE if self.leaf.is_whole else Kind.REAL
            self.source, self.is_unsigned = Source.CHANCE, self.leaf.is_unsigned
        elif self.operation == "parameter":
            self.source = Source.PARAMETERS
        elif self.has_x:
            self.source, self.is_unsigned = Source.CHANCE, bool(self.leaf)
        elif self.is_term and isinstance(self.leaf, Array):
            self.source, self.kind = Source.CHANCE, self.leaf.kind
        elif self.is_term:
            self.source, self.is_unsigned = Source.CHANCE, bool(doubles_in(self.leaf).min() >= 0)
        self.is_continuous = self.is_random and self.kind == Kind.REAL

    @property
    def is_random(self) -> bool:
        return self.source == Source.CHANCE

    @property
    def value(self) -> Any:
        """That of a constant, and else None."""
        return self.leaf if self.operation == "constant" else None

    def on(self, *operands: Node) -> Node:
        """The same step on other operands."""
        return Node(self.operation, *operands, leaf=self.leaf)

    def __bool__(self) -> bool:
        if self.is_random or (ask := oracle.get()) is None:
            raise cannot_branch()
        return ask(self)

    def __repr__(self) -> str:
        if self.operation == "parameter":
            return str(self.leaf.name)
        return f"<{self.operation}>" if self.value is None else str(self.value)

    __hash__ = object.__hash__


def as_node(x: Any) -> Node:
    """A number counts at its exact value."""
    if isinstance(x, (np.generic, np.ndarray)) and x.ndim == 0:
        x = x.item()
    x = x.node if isinstance(x, Symbol) else x
    if isinstance(x, Node):
        return x
    if isinstance(x, Traced):
        raise TracingError(
            f"the function must return one value, got an array of shape {x.shape}; use np.sum or np.prod"
        )
    if isinstance(x, Integral):
        x = x if isinstance(x, bool) else int(x)
    elif isinstance(x, Rational):
        x = Fraction(int(x.numerator), int(x.denominator))
    elif not hasattr(x, "as_integer_ratio"):
        raise TracingError(
            f"the function must work only with real numbers or plain numpy arrays, got {type(x).__name__} {x!r:.80}"
        )
    elif x != x:
        raise LimitError("the function must have no NaN in it, got one")
    else:
        x = float(x) if abs(x) == math.inf else Fraction(*x.as_integer_ratio())
    if length_of(x) > MAX_CONSTANT_BITS:
        raise LimitError(f"a number in a traced function is limited to {MAX_CONSTANT_BITS} bits in each part")
    return Node("constant", leaf=x)


def in_order(
    roots: Iterable[Node],
    known: Container[Node] = (),
    *,
    through_draws: bool = True,
    through: Callable[[Node], bool] | None = None,
) -> list[Node]:
    """The roots and all that they depend on, operands first, but for what is `known`.

    With `through`, only the operands of the nodes for which it holds are followed.
    """
    found: dict[Node, None] = {}
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        node, is_ready = pending.pop()
        if is_ready:
            found[node] = None
        elif node not in found and node not in known:
            pending.append((node, True))
            if (through_draws or node.operation != "draw") and (through is None or through(node)):
                pending += [(x, False) for x in reversed(node.operands)]
    return list(found)


def steps_of_term(term: Node) -> list[Node]:
    """The nodes that differ from one term of a sum to the next, in order."""
    return [node for node in in_order([term], through=lambda node: node.is_term) if node.is_term]


class Rewriter:
    """Rebuilds graphs from their leaves up, and remembers what became of each node.

    `rule` is given a node whose operands are rebuilt, and returns what is to stand for it.
    """

    def __init__(self, rule: Callable[[Node], Node]) -> None:
        self.rule = rule
        self.known: dict[Node, Node] = {}

    def __call__(self, root: Node) -> Node:
        for node in in_order([root], self.known):
            if node not in self.known:
                self.known[node] = self.rule(node.on(*[self.known[x] for x in node.operands]))
        return self.known[root]


def replaced(root: Node, replacements: Mapping[Node, Node]) -> Node:
    rewrite = Rewriter(lambda node: node)
    rewrite.known.update(replacements)
    return rewrite(root)
