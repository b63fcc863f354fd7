"""A density with parameters, as the density of a variable t that may make it log-concave."""

import math
import sys
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.rationals import Exact, as_fraction
from exactrand._engines.density.curve import UNSIGNED_X, Curve, Support, X, is_finite
from exactrand._engines.density.points import Points
from exactrand._engines.density.ranges import Ranges
from exactrand._engines.density.table import table_for
from exactrand._engines.sampler import OPERAND_LIMIT
from exactrand._language.calculus.derivatives import slope_of
from exactrand._language.calculus.identities import density_lowering, lowered_density, multiplied_freely
from exactrand._language.calculus.logarithms import log_size
from exactrand._language.forms import branch, sigmoid, undefined
from exactrand._language.graph import Kind, Named, Node, Rewriter, as_node, in_order, replaced
from exactrand._language.lowering import checked_order, lowering
from exactrand._language.ranges import ranges_of
from exactrand._language.symbols import LimitError

_KEPT_TABLES = 16
_MOST_FACTOR_DEPTH = 6
_END_BITS = 128
_END_REACH = 1 << 12  # as a power of two

_tables: WeakValueDictionary[tuple[Any, ...], Points] = WeakValueDictionary()
_latest: deque[Points] = deque(maxlen=_KEPT_TABLES)


class Variable(NamedTuple):
    """x is `x_at(t)`, with the slope `stretch(t)`. A formula works it out as `in_formula(t)`."""

    x_at: Callable[[Any], Any]
    stretch: Callable[[Any], Any]
    t_at: Callable[[Any], Any]
    in_formula: Callable[[Any], Any]
    reach: tuple[float, float]


def _itself(t: Any) -> Any:
    return t


def _not_negative(end: Any) -> Any:
    return branch(-end, undefined("an end is negative"), end)


VARIABLES = (
    Variable(_itself, lambda t: 1, _itself, _itself, (-np.inf, np.inf)),
    Variable(np.exp, np.exp, np.log, np.exp, (0, np.inf)),
    Variable(
        sigmoid,
        lambda t: sigmoid(t) * sigmoid(-t),
        lambda x: Node("logit", x),
        lambda t: Node("expit", t),
        (0, 1),
    ),
)

# Where k is never negative, its gammas and powers have no second case to work out.
WHOLE_VARIABLES = (Variable(lambda t: UNSIGNED_X, lambda t: 1, _not_negative, _itself, (0, np.inf)), VARIABLES[0])


class Roots(NamedTuple):
    """Graphs in t. `log` is that of the density of t, but for a constant, and `bend` is its second derivative."""

    log: Node
    slope: Node
    bend: Node
    density: Node
    low: Node
    high: Node


def _limits_in(condition: Node, is_whole: bool) -> list[tuple[int, Any]] | None:
    """For a condition that only keeps x on one side of some numbers: 0 and each low end, or 1 and each high end."""
    operation, operands = condition.operation, condition.operands
    if operation in ("logical_and", "multiply") and condition.kind == Kind.TRUTH:
        first, second = (_limits_in(x, is_whole) for x in operands)
        return None if first is None or second is None else first + second
    if operation not in ("less", "less_equal", "greater", "greater_equal") or sum(x.has_x for x in operands) != 1:
        return None
    limit: Any
    limit, x = sorted(operands, key=lambda operand: operand.has_x)
    is_high = operation.startswith("less") == (x is operands[0])
    if is_whole and not operation.endswith("equal"):
        limit = np.ceil(limit) - 1 if is_high else np.floor(limit) + 1
    return [(is_high, limit)] if x is X else None


def _untruncated(
    written: Node, ends: list[Node], is_whole: bool, depth: int = _MOST_FACTOR_DEPTH
) -> tuple[Node, list[Node]]:
    """where(low < x, f, 0) and (low < x) * f are f on a narrower support."""
    operation, operands = written.operation, written.operands
    is_guarded = operation == "where" and operands[2].value == 0
    if (limits := _limits_in(operands[0] if is_guarded else written, is_whole)) is not None:
        ends = [*ends]
        for side, limit in limits:
            ends[side] = (np.minimum if side else np.maximum)(ends[side], limit)
        return _untruncated(operands[1], ends, is_whole, depth) if is_guarded else (as_node(1), ends)
    factors = [*operands]
    if depth:
        for place in range({"multiply": 2, "divide": 1}.get(operation, 0)):
            factors[place], ends = _untruncated(factors[place], ends, is_whole, depth - 1)
    return written.on(*factors), ends


def _as_product(node: Node) -> Any:
    """That is the same wherever it is defined, and like terms can then be collected."""
    log = {"xlogy": np.log, "xlog1py": np.log1p}.get(node.operation)
    return node if log is None else node.operands[0] * log(node.operands[1])


class Shape:
    """The density in one variable."""

    def __init__(self, family: "Family", variable: Variable) -> None:
        self.variable = variable
        lower = density_lowering()
        written, (low, high) = _untruncated(family.written, family.ends, family.is_whole)
        density = lowered_density(Rewriter(_as_product)(replaced(written, {X: variable.x_at(X)})), lower)
        checked_order([density])
        log = log_size(lower(density * variable.stretch(X)), lower, for_bend=True)
        slope = slope_of(log, lower)
        ends = map(variable.t_at, (np.ceil(low), np.floor(high)) if family.is_whole else (low, high))
        self.roots = Roots(*map(multiplied_freely, [log, slope, slope_of(slope, lower), density, *map(lower, ends)]))
        self.ranges = Ranges(self.roots, len(family.operands))
        self.nodes = in_order([self.roots.log, self.roots.low, self.roots.high])


def _range_of(end: Node) -> Range:
    root = lowering()(end)
    return ranges_of(in_order([root]), _END_BITS)[root]


def _with_rational_ends(written: Node, low: Node, high: Node) -> tuple[Node, Support]:
    """An end that is irrational moves out a little, and the density is 0 beyond its true place."""
    ends: list[Exact] = []
    for end, side, is_inside in (low, 0, low <= X), (high, 1, high >= X):
        found = _range_of(end)
        if found.domain != Domain.INSIDE:
            raise ValueError("support must have ends that are numbers, got one that is undefined")
        if found.is_infinite or found.ratio is not None:
            ends.append(float(found.low) if found.is_infinite else as_fraction(found.ratio))
        else:
            ends.append(as_fraction(interval.clamped(found[side], _END_REACH)))
            written = Node("where", is_inside, written, 0)
    return written, (ends[0], ends[1])


class Family:
    """`operands` are the parameters and the draws of a formula that it depends on. Here each is a parameter."""

    def __init__(self, written: Node, low: Node, high: Node, is_whole: bool) -> None:
        nodes = in_order([low, high, written], through_draws=False)
        self.operands = [node for node in nodes if node.operation in ("parameter", "draw")]
        if len(self.operands) > OPERAND_LIMIT:
            raise LimitError(f"a density is limited to {OPERAND_LIMIT} parameters and draws, got {len(self.operands)}")
        self.leaves = [Node("parameter", leaf=Named(place, repr(node))) for place, node in enumerate(self.operands)]
        own = dict(zip(self.operands, self.leaves, strict=True))
        self.written, *self.ends = (replaced(root, own) for root in (written, low, high))
        self.is_whole, self.name = is_whole, "pmf" if is_whole else "pdf"
        self.is_unsigned = low.is_unsigned

    def shapes(self) -> list[Shape]:
        """But for those in a variable that cannot reach a constant end."""
        ends = _untruncated(self.written, self.ends, self.is_whole)[1]
        low, high = (lowering()(end).value for end in ends)
        return [
            Shape(self, variable)
            for variable in (WHOLE_VARIABLES if self.is_whole else VARIABLES)
            if (low is None or low >= variable.reach[0]) and (high is None or high <= variable.reach[1])
        ]

    def _key(self, values: Sequence[Exact]) -> tuple[Any, ...]:
        return self.written, *self.ends, self.is_whole, *values

    def has_table(self, values: Sequence[Exact]) -> bool:
        return self._key(values) in _tables

    def table(self, values: Sequence[Exact]) -> Points:
        """The latest few are kept, and so is any that a call is using."""
        if (points := _tables.get(key := self._key(values))) is None:
            constants = dict(zip(self.leaves, map(as_node, values), strict=True))
            written, low, high = (replaced(root, constants) for root in (self.written, *self.ends))
            try:
                points = _tables[key] = table_of(*_with_rational_ends(written, low, high), self.is_whole)
            except ValueError as error:
                given = ", ".join(f"{leaf!r}={value}" for leaf, value in zip(self.leaves, values, strict=True))
                error.args = (f"{error}; got {given:.400}" if given else str(error),)
                raise
            _latest.append(points)
        return points


def table_of(written: Node, support: Support, is_whole: bool) -> Points:
    low, high = support
    if any(is_finite(end) and not -sys.float_info.max <= end <= sys.float_info.max for end in support):
        raise ValueError("support must have ends that are infinite or within the doubles, got a larger one")
    if is_whole:
        low, high = math.ceil(low) if is_finite(low) else low, math.floor(high) if is_finite(high) else high
    with np.errstate(all="ignore"):
        return Points(table_for(Curve(written, (low, high), is_whole), (low, high)))
