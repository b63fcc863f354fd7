"""A lowered graph, laid out in registers for the tier of balls."""

import math
from collections.abc import Sequence
from fractions import Fraction

from exactrand._arithmetic.exact.rationals import approximate, binade_of
from exactrand._engines.formula.balls.steps import KERNELS
from exactrand._language.graph import Node, in_order
from exactrand._language.lowering import for_filter

Step = tuple[int, int, int, int, int]  # kernel, result, three operands
Real = tuple[float, float, float, float]  # high, low, radius and power, as scaled.pxd has them

_UNKNOWN: Real = math.nan, math.nan, math.nan, 0
_UNDEFINED: Real = math.nan, math.nan, math.nan, math.nan
_PAIR_ERROR = 2.0**-103  # of `approximate`, for a number under 2


def _real_of(node: Node) -> Real:
    """Of a leaf that is the same in every lane, or of a step that has no kernel."""
    if node.operation not in ("constant", "near"):
        return _UNDEFINED if node.operation == "undefined" else _UNKNOWN
    if node.leaf == 0 or abs(node.leaf) == math.inf:
        return (math.copysign(1, node.leaf), 0, 0, math.inf) if node.leaf else (0, 0, 0, -math.inf)
    power = binade_of(node.leaf)
    mantissa = node.leaf / Fraction(2) ** power
    high, low = approximate(mantissa)
    low = low if abs(low) > _PAIR_ERROR**2 else 0.0
    is_exact = node.operation == "constant" and Fraction(high) + Fraction(low) == mantissa
    return high, low, 0 if is_exact else _PAIR_ERROR, power


class Layout:
    """`setup` holds the steps that depend on the parameters alone, and `body` the rest.

    A parameter or a draw is first copied to a register as it is. A register is used again once nothing needs it.
    """

    def __init__(self, lowered: Sequence[Node]) -> None:
        roots = for_filter(lowered, KERNELS)
        nodes = in_order(roots, through_draws=False)
        last_use: dict[Node, Node | None] = {operand: node for node in nodes for operand in node.operands}
        last_use |= dict.fromkeys(roots)
        self.size = 0
        self.parameters: list[tuple[int, int]] = []  # the register, and the place in the call or the attempt
        self.draws: list[tuple[int, int]] = []
        self.constants: list[tuple[int, Real]] = []
        self.setup: list[Step] = []
        self.body: list[Step] = []
        registers: dict[Node, int] = {}
        free: list[int] = []
        for node in nodes:
            if node.operation not in KERNELS and node.operation != "draw":
                registers[node] = self._fresh()
                self.constants.append((registers[node], _real_of(node)))
                last_use[node] = None
                continue
            registers[node] = free.pop() if free and node.is_random else self._fresh()
            self._add_step(node, registers)
            if node.operation != "draw":
                free += sorted({registers[x] for x in node.operands if x.is_random and last_use[x] is node})
        self.roots = [registers[root] for root in roots]

    def _fresh(self) -> int:
        self.size += 1
        return self.size - 1

    def _add_step(self, node: Node, registers: dict[Node, int]) -> None:
        if node.operation in ("draw", "parameter"):
            operands = [self._fresh()]
            (self.draws if node.is_random else self.parameters).append((operands[0], node.leaf.place))
        else:
            operands = [registers[x] for x in node.operands]
        a, b, c = [*operands, 0, 0][:3]
        name = node.leaf.variate.decoder if node.operation == "draw" else node.operation
        (self.body if node.is_random else self.setup).append((KERNELS[name], registers[node], a, b, c))
