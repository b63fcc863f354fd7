"""A traced formula, laid out in registers for the block kernels."""

from exactrand._arithmetic.exact.computed import approximate
from exactrand._engines.formula.graph import Node
from exactrand._engines.formula.program import in_order
from exactrand._engines.simd.operations import Operation

Step = tuple[int, int, int, int, int]  # operation, result, three operands

_CODES = {operation.name.lower(): operation.value for operation in Operation}


class Layout:
    """Registers and steps for the block kernels.

    `setup` holds what depends on the parameters alone, and `body` the rest. A draw writes to its
    register in `raw`. A register is used again once nothing needs its value.
    """

    def __init__(self, roots: list[Node]) -> None:
        kept = set(roots)
        nodes = in_order(roots, through_draws=False)
        last_use = {operand: node for node in nodes for operand in node.operands}
        self.size = 0
        self.register: dict[Node, int] = {}
        self.raw = {draw: self._fresh() for draw in nodes if draw.operation == "draw"}
        self.parameters: list[tuple[int, int]] = []  # register, index
        self.constants: list[tuple[int, float, float]] = []  # register, value, rest
        self.setup: list[Step] = []
        self.body: list[Step] = []
        free: list[int] = []
        for node in nodes:
            if node.is_random:
                self._place_random(node, free)
                done = {x for x in node.operands if last_use[x] is node and x.is_random and x not in kept}
                free += sorted(self.register[x] for x in done)
            else:
                self._place_fixed(node)

    def _fresh(self, node: Node | None = None) -> int:
        first = self.size
        self.size += 2 if node is not None and node.operation == "split_exp" else 1
        return first

    def _step(self, node: Node, operation: str, operands: list[int]) -> Step:
        a, b, c = [*operands, 0, 0][:3]
        return _CODES[operation], self.register[node], a, b, c

    def _place_fixed(self, node: Node) -> None:
        register = self.register[node] = self._fresh(node)
        if node.operation == "parameter":
            self.parameters.append((register, node.leaf))
        elif node.operation == "constant":
            self.constants.append((register, *approximate(node.leaf)))
        else:
            self.setup.append(self._step(node, node.operation, [self.register[x] for x in node.operands]))

    def _place_random(self, node: Node, free: list[int]) -> None:
        if node.operation == "draw" and node.leaf.decoder is None:
            self.register[node] = self.raw[node]
            return
        self.register[node] = free.pop() if free and node.operation != "split_exp" else self._fresh(node)
        if node.operation == "draw":
            self.body.append(self._step(node, node.leaf.decoder, [self.raw[node]]))
        else:
            self.body.append(self._step(node, node.operation, [self.register[x] for x in node.operands]))
