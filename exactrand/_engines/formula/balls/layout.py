"""A traced formula, laid out in registers for the block kernels."""

from exactrand._engines.formula.program import Program, in_order
from exactrand._arithmetic.exact.computed import approximate
from exactrand._engines.formula.graph import Real
from exactrand._engines.simd.operations import Operation

Step = tuple[int, int, int, int, int]  # operation, result, three operands

_CODES = {operation.name.lower(): operation.value for operation in Operation}


class Layout:
    """Registers and steps for the block kernels.

    `setup` holds what depends on the parameters alone, and `body` the rest. A draw writes raw bits to its
    register in `raw`. A register is used again once nothing needs its value.
    """

    def __init__(self, program: Program) -> None:
        kept = {*program.conditions, *program.results, *(f for f in program.exp_factors if f is not None)}
        nodes = in_order([*program.draws, *kept])
        last_use = {operand: node for node in nodes for operand in node.operands}
        self.size = 0
        self.register: dict[Real, int] = {}
        self.raw = {draw: self._fresh() for draw in program.draws}
        self.parameters: list[tuple[int, int]] = []  # register, index
        self.constants: list[tuple[int, float, float]] = []  # register, value, rest
        self.setup: list[Step] = []
        self.body: list[Step] = []
        random: set[Real] = set()
        free: list[int] = []
        for node in nodes:
            if node.operation == "draw" or not random.isdisjoint(node.operands):
                random.add(node)
                self._place_random(node, free)
                done = {x for x in node.operands if last_use[x] is node and x in random and x not in kept}
                free += sorted(self.register[x] for x in done)
            else:
                self._place_fixed(node)

    def _fresh(self, node: Real | None = None) -> int:
        first = self.size
        self.size += 2 if node is not None and node.operation == "split_exp" else 1
        return first

    def _step(self, node: Real, operation: str, operands: list[int]) -> Step:
        a, b, c = [*operands, 0, 0][:3]
        return _CODES[operation], self.register[node], a, b, c

    def _place_fixed(self, node: Real) -> None:
        register = self.register[node] = self._fresh(node)
        if node.operation == "parameter":
            self.parameters.append((register, node.leaf))
        elif node.operation == "constant":
            self.constants.append((register, *approximate(node.leaf)))
        else:
            self.setup.append(self._step(node, node.operation, [self.register[x] for x in node.operands]))

    def _place_random(self, node: Real, free: list[int]) -> None:
        if node.operation == "draw" and node.leaf.decoder is None:
            self.register[node] = self.raw[node]
            return
        self.register[node] = free.pop() if free and node.operation != "split_exp" else self._fresh(node)
        if node.operation == "draw":
            self.body.append(self._step(node, node.leaf.decoder, [self.raw[node]]))
        else:
            self.body.append(self._step(node, node.operation, [self.register[x] for x in node.operands]))
