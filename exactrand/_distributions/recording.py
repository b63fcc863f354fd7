"""A user's formula. It is recorded once, as plain data, and that record is replayed on our own `Draw`.

A record has the `parameters`' names, the `steps` of steps.py, and a `tree`, whose forms never change:

    ("if", step, the tree if that holds, the tree if not)
    ("raise", the name of a built-in exception, its message)
    ("return", ((step, whether it is a draw and not a condition), ...), the step of the result)
"""

import builtins
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from exactrand._distributions import densities
from exactrand._distributions.tracing import MOST_PATHS, Draw, Makers, symbols_for
from exactrand._engines.density.curve import X
from exactrand._engines.formula.program import Event
from exactrand._engines.sampler import REGIME_LIMIT
from exactrand._language import steps
from exactrand._language.forms import pi, undefined
from exactrand._language.graph import (
    GATHERING,
    OPERATIONS,
    Drawn,
    Kind,
    Named,
    Node,
    Rewriter,
    Source,
    as_node,
    in_order,
)
from exactrand._language.lowering import checked_order, lowering
from exactrand._language.paths import Fork, Refusal, explore, leaves_of, with_leaves
from exactrand._language.symbols import MAX_STEPS, LimitError, Symbol, TracingError, is_array

MOST_DRAWS = 32
_MOST_SHAPE_TESTS = 3  # on one path. A gamma past them is boosted whatever its shape, which is slower and as exact.
_DOMAIN_RULES = sum(entry.outside is not None for entry in OPERATIONS.values())

# For each draw of a record: whether it is whole, and whether it is never negative.
_DRAWS = {
    "uniform": (False, True),
    "normal": (False, False),
    "exponential": (False, True),
    "gamma": (False, True),
    "poisson": (True, True),
    "binomial": (True, True),
    "density": (False, False),  # their operands are the ends of the support, and a graph in x
    "mass": (True, False),
}


class Path(NamedTuple):
    events: tuple[Event, ...]
    result: Node


def _draw_node(leaf: tuple[int, str], *operands: Any) -> Node:
    place, name = leaf
    return Node("draw", *operands, leaf=Drawn(place, name, *_DRAWS[name]))


def _single(x: Any) -> Node:
    if is_array(x) or (not isinstance(x, (Node, Symbol)) and np.ndim(x)):
        raise TracingError("a draw is one number, and takes no array. For several, draw in a loop")
    return as_node(x)


def _checked(x: Any, rule: str, breaks_it: Callable[[Any], Any]) -> Any:
    """A parameter of a draw. If it is not random, bad values are refused before anything is drawn."""
    x = _single(x)
    if (is_broken := breaks_it(x)).is_random:
        return np.where(is_broken, undefined(rule), x)
    if is_broken:
        raise ValueError(rule)
    return x


def _not_negative(x: Any, name: str) -> Any:
    return _checked(x, f"{name} must be at least 0", lambda value: value < 0)


def _is_no_count(x: Any) -> Any:
    return (x < 0) | (x > np.floor(x)) if x.kind == Kind.REAL else x < 0


def _ends(support: Any) -> tuple[Node, Node]:
    if not hasattr(support, "__len__") or len(support) != 2:
        raise TracingError(f"support must be a pair (low, high), got {support!r:.80}")
    return _single(support[0]), _single(support[1])


def _holds_no_whole(low: Any, high: Any) -> Any:
    return (np.ceil(low) > high) | (low == math.inf) | (high == -math.inf)


def _graph_of(function: Any, name: str, parameters: Mapping[str, Any]) -> Node:
    if not callable(function):
        raise TracingError(f"{name} must be callable, got {function!r:.80}")
    return densities.graph_of(function, parameters)


class Recorder:
    """The `draw` that a user's function is given. FormulaSampler's docstring describes it."""

    pi = Symbol(pi())

    def __init__(self) -> None:
        self._events: list[Event] = []
        self._count = 0

    def __getattr__(self, name: str) -> Any:
        known = ", ".join(sorted([*_DRAWS, "exact", "pi", "require"]))
        raise AttributeError(f"draw has no {name}. Write that with what it has: {known}")

    def _variate(self, name: str, *operands: Any) -> Any:
        if self._count == MOST_DRAWS:
            raise LimitError(f"a formula is limited to {MOST_DRAWS} draws, got more")
        if any(as_node(x).has_x for x in operands[:2]):
            raise TracingError("a draw cannot depend on the x of a density. Make it before draw.density")
        self._events.append(Event(_draw_node((self._count, name), *operands), is_draw=True))
        self._count += 1
        return Symbol(self._events[-1].node)

    def exact(self, x: Any) -> Any:
        return Symbol(as_node(x))

    def uniform(self, low: Any = 0, high: Any = 1) -> Any:
        width = _checked(_single(high) - _single(low), "draw.uniform's high must not be below its low", lambda x: x < 0)
        return _single(low) + width * self._variate("uniform")

    def normal(self, loc: Any = 0, scale: Any = 1) -> Any:
        return _single(loc) + _not_negative(scale, "draw.normal's scale") * self._variate("normal")

    def exponential(self, scale: Any = 1) -> Any:
        return _not_negative(scale, "draw.exponential's scale") * self._variate("exponential")

    def gamma(self, shape: Any, scale: Any = 1) -> Any:
        shape, scale = _not_negative(shape, "draw.gamma's shape"), _not_negative(scale, "draw.gamma's scale")
        return scale * self._variate("gamma", shape)

    def poisson(self, lam: Any = 1) -> Any:
        return self._variate("poisson", _not_negative(lam, "draw.poisson's lam"))

    def binomial(self, n: Any, p: Any) -> Any:
        n = _checked(n, "draw.binomial's n must be a whole number, at least 0", _is_no_count)
        p = _checked(p, "draw.binomial's p must be in [0, 1]", lambda x: (x < 0) | (x > 1))
        return self._variate("binomial", n, p)

    def density(self, pdf: Callable[..., Any], support: Any = (-math.inf, math.inf), **parameters: Any) -> Any:
        low, high = _ends(support)
        low = _checked(low, "support must have low < high", lambda x: x >= high)
        return self._variate("density", low, high, _graph_of(pdf, "pdf", parameters))

    def mass(self, pmf: Callable[..., Any], support: Any = (-math.inf, math.inf), **parameters: Any) -> Any:
        low, high = _ends(support)
        low = _checked(low, "support must hold a whole number", partial(_holds_no_whole, high=high))
        return self._variate("mass", low, high, _graph_of(pmf, "pmf", parameters))

    def require(self, condition: Any) -> None:
        condition = as_node(condition)
        if condition.kind != Kind.TRUTH:
            raise TracingError("draw.require takes a condition, such as z > 0, and got a number")
        if condition.is_random:
            self._events.append(Event(condition, is_draw=False))
        elif not condition:
            raise ValueError("a condition of draw.require does not hold, whatever is drawn")


def trace(function: Callable[..., Any], names: Sequence[str]) -> Any:
    """A tree of paths."""
    symbols = dict(zip(names, map(Symbol, symbols_for(names)), strict=True))

    def run() -> Path:
        try:
            result = function(draw := Recorder(), **symbols)
        except TypeError as error:
            if str(error).startswith("Recorder."):  # as Python words a call that does not fit
                advice = "A draw is one number; for several, draw in a loop"
                raise TracingError(f"{str(error).replace('Recorder.', 'draw.')}. {advice}") from None
            raise
        if result is None or isinstance(result, (tuple, list)):
            raise TracingError(f"a formula must return one number, got {type(result).__name__}")
        return Path(tuple(draw._events), as_node(result))

    return explore(run, lowering(), MOST_PATHS)


def _nodes_in(tree: Any) -> list[Node]:
    if isinstance(tree, Fork):
        return [tree.condition, *_nodes_in(tree.if_true), *_nodes_in(tree.if_false)]
    return [] if isinstance(tree, Refusal) else [*(event.node for event in tree.events), tree.result]


def record_of(tree: Any, names: Sequence[str]) -> dict[str, Any]:
    written, places = steps.steps_of(_nodes_in(tree))

    def as_data(tree: Any) -> tuple[Any, ...]:
        if isinstance(tree, Fork):
            return "if", places[tree.condition], as_data(tree.if_true), as_data(tree.if_false)
        if isinstance(tree, Refusal):
            return "raise", next(x.__name__ for x in tree.error.__mro__ if x.__module__ == "builtins"), tree.rule
        return "return", tuple((places[node], is_draw) for node, is_draw in tree.events), places[tree.result]

    return {"version": steps.VERSION, "parameters": tuple(names), "steps": written, "tree": as_data(tree)}


def tree_of(record: Mapping[str, Any]) -> Any:
    leaves: dict[str, Callable[..., Node]] = {
        "draw": _draw_node,
        "parameter": lambda leaf: Node("parameter", leaf=Named(*leaf)),
        "undefined": undefined,
        "x": lambda _: X,
    }
    nodes = steps.nodes_of(steps.current_steps(record), leaves)

    def from_data(kind: str, *parts: Any) -> Any:
        if kind == "if":
            return Fork(nodes[parts[0]], from_data(*parts[1]), from_data(*parts[2]))
        if kind == "raise":
            return Refusal(getattr(builtins, parts[0]), parts[1])
        return Path(tuple(Event(nodes[place], is_draw) for place, is_draw in parts[0]), nodes[parts[1]])

    return from_data(*record["tree"])


def check(tree: Any) -> None:
    """Only a density may have x, or a sum that is not written out."""
    for path in [leaf for leaf in leaves_of(tree) if isinstance(leaf, Path)]:
        roots = [path.result]
        for node, is_draw in path.events:
            if is_draw and node.leaf.variate in ("density", "mass"):
                densities.warn_of_overflow(node.operands[2], "pmf" if node.leaf.is_whole else "pdf")
            roots += node.operands[:2] if is_draw else [node]
        for node in in_order(roots, through_draws=False):
            if node.operation == "x":
                raise TracingError("the x of a density has a meaning only inside its function")
            if node.operation in GATHERING:
                raise LimitError(
                    f"a formula is limited to {MAX_STEPS} operations, got a sum of {node.operands[1]} terms"
                )


def is_whole(tree: Any) -> bool:
    return all(isinstance(leaf, Refusal) or leaf.result.kind != Kind.REAL for leaf in leaves_of(tree))


def _replay(path: Path, makers: Makers, lower: Rewriter, shape_tests: int) -> Any:
    draw, rebuilt = Draw(), Rewriter(lambda node: node)
    tested: set[Node] = set()
    for node, is_draw in path.events:
        if not is_draw:
            draw.require(rebuilt(node))
            continue
        operands, options = [rebuilt(x) for x in node.operands], {}
        if node.leaf.variate == "gamma" and lower(shape := operands[0]).value is None:
            if not shape.is_random and len(tested) < shape_tests:
                tested.add(shape)
            options["boost"] = None if shape in tested else True
        rebuilt.known[node] = getattr(draw, node.leaf.variate)(*operands, **options)
    return makers(draw, [rebuilt(path.result)])


def _domain_refusals(path: Path, lower: Rewriter) -> list[tuple[Node, Refusal]]:
    """For steps that every sample takes, and that the parameters alone can make undefined. Inner ones come first."""
    roots = [lower(node) for node in (*(event.node for event in path.events), path.result)]
    nodes = checked_order(roots)
    always = set(roots)
    for node in reversed(nodes):
        if node in always:
            always.update(
                node.operands[: {"branch": 1, "draw": 2}.get(node.operation)]
            )  # not a density, which checks itself
    refusals = []
    for node in nodes:
        outside = OPERATIONS[node.operation].outside if node in always and node.operation in OPERATIONS else None
        if outside is not None and lower(condition := outside[0](*node.operands)).source == Source.PARAMETERS:
            refusals.append((condition, Refusal(ValueError, f"the formula has {outside[1]}")))
    return refusals


def outline(tree: Any, parameters: int, integer: bool) -> Any:
    """The tree for a `Distribution`. Each test of a gamma's shape may double the regimes."""
    lower, makers = lowering(), Makers(parameters, integer=integer, is_trusted=False)
    leaves = list(leaves_of(tree))
    refused = len({leaf for leaf in leaves if isinstance(leaf, Refusal)}) + _DOMAIN_RULES
    room = (REGIME_LIMIT - refused) // sum(isinstance(leaf, Path) for leaf in leaves)
    if room < 1:
        raise LimitError(f"a formula is limited to {REGIME_LIMIT} paths and different errors together, got more")
    shape_tests = min(_MOST_SHAPE_TESTS, room.bit_length() - 1)

    def expanded(path: Path) -> Any:
        below = explore(partial(_replay, path, makers, lower, shape_tests), lower, 2**shape_tests)
        for condition, refusal in reversed(_domain_refusals(path, lower)):
            below = Fork(condition, refusal, below)
        return below

    return with_leaves(tree, expanded)
