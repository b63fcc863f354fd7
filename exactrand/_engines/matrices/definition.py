"""An attempt draws the variates of each draw in turn, row by row. Each is long.

Each node then has a range for each of its entries, from the ranges of its operands' entries. While the test is open,
and after that while the rounding of some entry of the value is, every variate gets one more word.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact import interval, matrices
from exactrand._arithmetic.exact.ideal import LEAST_BITS, Ideal
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import Prefix, refine_until, until_accepted
from exactrand._arithmetic.exact.rationals import length_of, rational
from exactrand._arithmetic.exact.rounding import FloatFormat
from exactrand._engines.cells import definition as cells
from exactrand._engines.gaussian.definition import ExactFactor
from exactrand._engines.matrices.graph import Law
from exactrand._language.graph import OPERATIONS, Node, in_order
from exactrand._source.words import Stream

Matrix = NDArray[Any]  # of ranges

_FACTOR_SAVING = 512  # bits; a factor is costly, and no filter knows one to more than 106
_BITS_APART = 256  # the precision grows in such steps, so that what depends on the parameters alone is seldom redone


def _factor_ranges(factor: ExactFactor, bits: int) -> list[Range]:
    ranges = []
    for entries, error, given_unit in factor.rows(bits - _FACTOR_SAVING):
        unit = rational(given_unit)
        ranges += [interval.span((entry - error) * unit, (entry + error) * unit, bits) for entry in entries]
        ranges += [interval.of(0, bits)] * (factor.columns - len(entries))
    return ranges


def _unit_inverse(below: Matrix, bits: int) -> Matrix:
    def with_ones(matrix: Matrix) -> Matrix:
        for i in range(len(matrix)):
            matrix[i, i] = interval.of(1, bits)
        return matrix

    return with_ones(matrices.lower_inverse(with_ones(below.copy()), bits))


def _step(node: Node, operands: list[Matrix], bits: int) -> Matrix:
    if node.operation == "matrix_product":
        return matrices.product(operands[0], operands[1], bits)
    if node.operation == "unit_inverse":
        return _unit_inverse(operands[0], bits)
    if node.operation == "rearranged":  # NOWHERE is the last place
        entries = [*operands[0].flat, interval.of(0, bits)]
        return matrices.matrix_of([entries[place] for place in node.leaf.array.flat], node.leaf.array.shape)
    enclosure: Any = OPERATIONS[node.operation].enclosure
    spread = np.broadcast(*operands)
    ranges = [enclosure(*entries, bits) for entries in zip(*spread.iters, strict=True)]
    return matrices.matrix_of(ranges, (spread.shape[0], spread.shape[1]))


class Definition:
    """A law with its arguments."""

    def __init__(self, law: Law, arguments: Sequence[Any]) -> None:
        self.law, self.arguments = law, arguments
        self.nodes = in_order([*law.draws, *law.roots])
        numbers = [self._numbers(x) for x in self.nodes if x.operation == "parameter" and not x.leaf.is_factor]
        self.length = max((length_of(x) for entries in numbers for x in entries), default=0)
        self._fixed: Callable[[int], dict[Node, Matrix]] = lru_cache(maxsize=2)(self._work_out_fixed)

    def _numbers(self, parameter: Node) -> list[Any]:
        return list(self.arguments[parameter.leaf.place].numbers().ravel().tolist())

    def _leaf(self, node: Node, bits: int) -> Matrix:
        if node.operation == "constant":
            return matrices.matrix_of([interval.of(node.value, bits)], (1, 1))
        if node.leaf.is_factor:
            ranges = _factor_ranges(self.arguments[node.leaf.place].exact(0), bits)
        else:
            ranges = [interval.of(x, bits) for x in self._numbers(node)]
        return matrices.matrix_of(ranges, node.leaf.shape)

    def _work_out_fixed(self, bits: int) -> dict[Node, Matrix]:
        """All that depends on no draw."""
        found: dict[Node, Matrix] = {}
        for node in self.nodes:
            if not node.is_random:
                operands = [found[x] for x in node.operands]
                found[node] = _step(node, operands, bits) if operands else self._leaf(node, bits)
        return found

    def _fixed_to(self, least_bits: int) -> tuple[int, dict[Node, Matrix]]:
        bits = _BITS_APART * (least_bits // _BITS_APART + 1)
        return bits, self._fixed(bits)

    def _ranges(self, root: Node, variates: list[Prefix]) -> Matrix:
        bits, fixed = self._fixed_to(LEAST_BITS + self.length + max((x.places for x in variates), default=0))
        found = dict(fixed)
        for node in in_order([root], fixed):
            if node.operation == "draw":
                own = variates[node.leaf.first : node.leaf.first + node.leaf.size]
                found[node] = matrices.matrix_of(map(interval.of_prefix, own), node.leaf.shape)
            else:
                found[node] = _step(node, [found[x] for x in node.operands], bits)
        return found[root]

    def _entry(self, node: Node, place: int, bits: int) -> Range:
        entry: Range = self._fixed_to(bits)[1][node].flat[place]
        return entry

    def variate(self, step: int, stream: Stream) -> Prefix:
        """The one that has so many before it. A draw's operand has an entry for each of its variates."""
        draw = next(x for x in self.law.draws if step < x.leaf.first + x.leaf.size)
        operands = [Ideal(partial(self._entry, x, step - draw.leaf.first), (), self.length) for x in draw.operands]
        return cells.lengthen(draw.leaf.variate.exact(stream, *operands), stream)

    def outcome(self, variates: list[Prefix], to: FloatFormat, stream: Stream) -> list[float] | None:
        """The rounded entries of an attempt, row by row; or None if it is rejected."""
        test = self.law.test

        def judge() -> bool | None:
            return test is None or interval.is_positive(self._ranges(test, variates).item())

        def round_all() -> list[Any] | None:
            values = [interval.as_float(x, to) for x in self._ranges(self.law.value, variates).flat]
            return None if None in values else values

        return refine_until(round_all, variates, stream) if refine_until(judge, variates, stream) else None

    def sample(self, to: FloatFormat, stream: Stream) -> list[float]:
        steps = range(sum(x.leaf.size for x in self.law.draws))
        return until_accepted(lambda: self.outcome([self.variate(step, stream) for step in steps], to, stream))
