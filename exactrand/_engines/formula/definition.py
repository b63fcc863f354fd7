"""The definition of a formula's sample: exact intervals, and more digits only while those leave it open."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any, TypeVar

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.computed import Computed, Exact
from exactrand._arithmetic.exact.prefix import MAX_REFINEMENTS, Prefix, precision_for, refine_until, until_accepted
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._engines.formula.graph import Node
from exactrand._engines.formula.program import Program, in_order
from exactrand._source.words import Stream

T = TypeVar("T")


def _magnitude_bits(x: Exact) -> int:
    """How many more digits a parameter can make a decision need, by being huge, tiny or long."""
    if isinstance(x, Computed) or (isinstance(x, float) and not math.isfinite(x)):
        return 0
    return max(abs(part).bit_length() for part in Fraction(x).as_integer_ratio())


class _Attempt:
    def __init__(self, parameters: Sequence[Exact], stream: Stream) -> None:
        self.parameters, self.stream = parameters, stream
        self.magnitude = max(map(_magnitude_bits, parameters), default=0)
        self.drawn: dict[Node, Prefix] = {}

    def precision(self, places: int) -> int:
        return precision_for(places) + self.magnitude

    def ranges(self, nodes: list[Node], bits: int) -> dict[Node, interval.Value]:
        values: dict[Node, interval.Value] = {}
        for node in nodes:
            if node.operation == "draw":
                values[node] = interval.of_prefix(self.drawn[node])
            elif node.operands:
                values[node] = interval.apply(node.operation, [values[x] for x in node.operands], bits)
            else:
                leaf = self.parameters[node.leaf] if node.operation == "parameter" else node.leaf
                values[node] = interval.from_exact(leaf, bits)
        return values

    def shape(self, draw: Node, places: int) -> tuple[interval.Value, int]:
        bits = self.precision(places)
        return self.ranges(in_order(draw.operands), bits)[draw.operands[0]], bits

    def decide(self, roots: list[Node], read: Callable[[Any], T | None], spare_words: int = 0) -> list[T]:
        """Refine the draws that the roots depend on, until `read` makes something of each root's range."""
        nodes = in_order(roots)
        reals = [self.drawn[node] for node in nodes if node.operation == "draw"]
        tries = count(0, 64)  # with no draw to refine, the precision must grow all the same

        def read_all() -> list[Any] | None:
            values = self.ranges(nodes, self.precision(max((x.places for x in reals), default=next(tries))))
            readings = [read(values[root]) for root in roots]
            return None if None in readings else readings

        return refine_until(read_all, reals, self.stream, MAX_REFINEMENTS + self.magnitude // 16 + spare_words)


def _as_float(to: FloatFormat, down: bool, x: interval.Value) -> float | None:
    return round_interval(*x, to, down=down) if isinstance(x, tuple) else x


def _as_integer(limit: int, x: interval.Value) -> int | None:
    if not isinstance(x, tuple):
        return None
    return int(x[0]) if x[0] == x[1] or x[0] >= limit else int(x[1]) if x[1] < -limit else None


def sample(
    program: Program, parameters: Sequence[Exact], to: FloatFormat | int, down: bool, stream: Stream
) -> list[Any]:
    state = _Attempt(parameters, stream)

    def attempt() -> list[Any] | None:
        for draw in program.draws:
            state.drawn[draw] = draw.leaf.exact(stream, partial(state.shape, draw))
        if not all(state.decide([condition], interval.is_positive)[0] for condition in program.conditions):
            return None
        if isinstance(to, int):
            return state.decide(program.results, partial(_as_integer, to), to.bit_length() // 64)
        return state.decide(program.results, partial(_as_float, to, down))

    return until_accepted(attempt)
