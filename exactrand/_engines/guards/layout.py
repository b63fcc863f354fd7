"""A tree of guards, laid out as steps on rough numbers."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._language.forms import where
from exactrand._language.graph import Node, Rewriter, as_node, in_order
from exactrand._language.lowering import as_test, for_filter
from exactrand._language.paths import Fork, leaves_of

Step = tuple[int, int, int, int, int, float, float]  # as a RoughStep
Side = tuple[int, float]  # the place of a parameter, or -1 and a constant


@dataclass
class Guard:
    """Each way on is the index of a later guard, or for the leaf n it is -1 - n."""

    written: Node
    test: Node
    steps: list[Step]
    root: int
    sides: list[Side] | None  # if it only compares two parameters or doubles
    if_positive: int = 0
    otherwise: int = 0


def _constant(node: Node) -> tuple[float, float]:
    """Or of a step that has no kernel, which is not known."""
    if node.operation not in ("constant", "near"):
        return math.nan, math.nan
    value, rest = approximate(node.leaf)
    return value, 2 * abs(rest) + (math.ulp(value) if node.operation == "near" else 0)


class Layout:
    """`leaves` are those of the tree, once each. A guard reuses the registers that the guards before it have set."""

    def __init__(self, tree: Any, lower: Rewriter, kernels: Mapping[str, int], integers: Collection[int]) -> None:
        self.lower, self.kernels, self.integers = lower, kernels, integers
        self.codes = {leaf: code for code, leaf in enumerate(dict.fromkeys(leaves_of(tree)))}
        self.guards: list[Guard] = []
        self.size = 0
        self.start = self._place(tree, {})

    def _place(self, tree: Any, earlier: dict[Node, int]) -> int:
        if not isinstance(tree, Fork):
            return -1 - self.codes[tree]
        test, holds_if_positive = as_test(self.lower(where(tree.condition, 1, 0)))
        (root,) = for_filter([test], self.kernels)
        registers = dict(earlier)
        steps = []
        for node in in_order([root], earlier):
            registers[node] = len(registers)
            steps.append(self._step(node, registers))
        self.size = max(self.size, len(registers))
        index = len(self.guards)
        self.guards.append(guard := Guard(tree.condition, test, steps, registers[root], self._sides(root)))
        if guard.sides is not None:  # for doubles, its steps are skipped
            registers = earlier
        ways = self._place(tree.if_true, registers), self._place(tree.if_false, registers)
        guard.if_positive, guard.otherwise = ways if holds_if_positive else ways[::-1]
        return index

    def _sides(self, test: Node) -> list[Side] | None:
        sides: list[Side] = []
        for x in test.operands if test.operation == "excess" else (test, as_node(0)):
            if x.operation == "parameter" and x.leaf.place not in self.integers:
                sides.append((x.leaf.place, 0))
            elif x.value is not None and approximate(x.value)[1] == 0:
                sides.append((-1, float(x.value)))
        return sides if len(sides) == 2 else None

    def _step(self, node: Node, registers: dict[Node, int]) -> Step:
        if node.operation == "parameter":
            kernel = self.kernels["integer" if node.leaf.place in self.integers else "parameter"]
            return kernel, registers[node], node.leaf.place, 0, 0, 0, 0
        if node.operation == "constant" or node.operation not in self.kernels:
            return self.kernels["constant"], registers[node], 0, 0, 0, *_constant(node)
        a, b, c = [registers[x] for x in node.operands * 3][:3]
        return self.kernels[node.operation], registers[node], a, b, c, 0, 0
