"""A law of matrices as a list of steps. Each step has a register of its own, which has its number."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._engines.formula.balls.steps import KERNELS
from exactrand._engines.matrices.graph import NOWHERE, SYMMETRIC, Law, Shape, shapes_of
from exactrand._language.graph import OPERATIONS, Node, Rewriter, in_order

NONE = -1


class Step(NamedTuple):
    """`kind` is the name of one of the filter's. `a` and `b` are the operands' registers; or, in a leaf, `a` is the
    place of its argument or of its first variate.

    One that `is_laned` holds each entry for each sample of a group, and any other holds it once. One that `is_lower`
    or `is_upper` is known to be triangular.
    """

    kind: str
    rows: int
    columns: int
    is_random: bool
    is_laned: bool
    a: int = NONE
    b: int = NONE
    is_lower: bool = False
    is_upper: bool = False
    is_symmetric: bool = False  # of a product
    is_only_tested: bool = False  # the value does not depend on it, so a bound will do for a tiny entry
    kernel: int = NONE
    high: float = 0.0  # of a constant, with the rest in `low`
    low: float = 0.0
    places: NDArray[np.int32] | None = None  # None where each entry keeps its place


class Layout:
    """`test` and `value` are registers, and so is each draw's in `operands`; or they are NONE."""

    def __init__(self, law: Law) -> None:
        self._rewrite = Rewriter(self._with_a_kernel)
        operands = [x for draw in law.draws for x in draw.operands]
        self.steps: list[Step] = []
        self._registers: dict[Node, int] = {}
        of_value = set(in_order([self._rewrite(law.value)]))
        for node, shape in shapes_of([self._rewrite(x) for x in (*operands, *law.roots)]).items():
            self._registers[node] = self._add(self._step(node, shape)._replace(is_only_tested=node not in of_value))
        self.operands = [self._register(draw.operands[0]) if draw.operands else NONE for draw in law.draws]
        self.test = NONE if law.test is None else self._register(law.test)
        value = self._register(law.value)
        self.value = self._spread(value, (self.steps[value].rows, self.steps[value].columns), is_laned=True)

    def _with_a_kernel(self, node: Node) -> Node:
        form = OPERATIONS[node.operation].finite_form if node.operation in OPERATIONS else None
        return node if form is None or node.operation in KERNELS else self._rewrite(form(*node.operands))

    def _register(self, node: Node) -> int:
        return self._registers[self._rewrite(node)]

    def _add(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def _spread(self, register: int, shape: Shape, is_laned: bool) -> int:
        """A register with the same numbers, broadcast to that shape and to the lanes."""
        own = self.steps[register]
        if (own.rows, own.columns) == shape:
            spread = own._replace(kind="rearranged", a=register, is_laned=is_laned, places=None)
            return register if own.is_laned == is_laned else self._add(spread)
        places = np.arange(own.rows * own.columns, dtype=np.int32).reshape(own.rows, own.columns)
        places = np.ascontiguousarray(np.broadcast_to(places, shape))
        return self._add(Step("rearranged", *shape, own.is_random, is_laned, register, places=places))

    def _step(self, node: Node, shape: Shape) -> Step:
        step = Step(node.operation, *shape, node.is_random, node.is_random)
        operands = [self._registers[x] for x in node.operands]
        if node.operation == "constant":
            high, low = approximate(node.value)
            return step._replace(high=high, low=low)
        if node.operation == "parameter":
            is_factor = node.leaf.is_factor
            return step._replace(kind="factor" if is_factor else "parameter", a=node.leaf.place, is_lower=is_factor)
        if node.operation == "draw":
            return step._replace(a=node.leaf.first)
        if node.operation == "rearranged":
            return self._rearranged(step._replace(a=operands[0]), node.leaf.array)
        if node.operation == "unit_inverse":
            return step._replace(a=operands[0], is_lower=True)
        if node.operation == "matrix_product":
            left, right = (self.steps[x] for x in operands)
            spread = self._spread(operands[1], (right.rows, right.columns), step.is_laned)
            is_lower = left.is_lower and right.is_lower
            return step._replace(a=operands[0], b=spread, is_lower=is_lower, is_symmetric=node.leaf == SYMMETRIC)
        return self._each(step, [self._spread(x, shape, step.is_laned) for x in operands])

    def _rearranged(self, step: Step, places: NDArray[np.int32]) -> Step:
        source = self.steps[step.a]
        if places.size == source.rows * source.columns and (places.ravel() == np.arange(places.size)).all():
            return step
        ones = np.ones((source.rows, source.columns), bool)
        filled = np.tril(ones) if source.is_lower else np.triu(ones) if source.is_upper else ones
        moved = (places != NOWHERE) & filled.ravel()[places]
        return step._replace(places=places, is_lower=not np.triu(moved, 1).any(), is_upper=not np.tril(moved, -1).any())

    def _each(self, step: Step, operands: list[int]) -> Step:
        """Of a primitive, entry by entry."""
        a, b = operands[0], operands[-1]
        are_lower = [self.steps[x].is_lower for x in operands]
        is_lower = any(are_lower) if step.kind == "multiply" else step.kind == "add" and all(are_lower)
        return step._replace(kind="each", kernel=KERNELS[step.kind], a=a, b=b, is_lower=is_lower)
