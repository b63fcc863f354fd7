"""Instructions on named rows, and the places that those rows get."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exactrand._engines.formula.fused.instructions import Code, Space


@dataclass(eq=False)
class Row:
    space: Space
    index: int = -1  # until it has a place


Operand = Row | tuple[Row, Row]


class Instruction(NamedTuple):
    code: Code
    results: list[Row]
    operands: list[tuple[Row, Row]]
    k: float

    @property
    def reads(self) -> set[Row]:
        return {row for operand in self.operands for row in operand}


def _as_pairs(operands: Sequence[Operand]) -> list[tuple[Row, Row]]:
    return [(x, x) if isinstance(x, Row) else x for x in operands]


_FUSED = {
    (Code.MULTIPLY_PAIRS, Code.NEAREST): Code.PRODUCT_NEAREST,
    (Code.AFFINE, Code.NEAREST): Code.AFFINE_NEAREST,
    (Code.AFFINE, Code.DOWN): Code.AFFINE_DOWN,
}


@dataclass
class Listing:
    """`setup` has the instructions that depend on the parameters alone, and `body` the rest."""

    constants: dict[float, Row] = field(default_factory=dict)
    setup: list[Instruction] = field(default_factory=list)
    body: list[Instruction] = field(default_factory=list)
    sizes: dict[Space, int] = field(default_factory=dict)

    def constant(self, value: float) -> Row:
        return self.constants.setdefault(value, Row(Space.CONSTANTS, len(self.constants)))

    def emit(self, code: Code, *operands: Operand, k: float = 0, results: int = 1) -> list[Row]:
        pairs = _as_pairs(operands)
        is_random = any(pair[0].space >= Space.DRAWS for pair in pairs)
        rows = [Row(Space.BODY if is_random else Space.SETUP) for _ in range(results)]
        (self.body if is_random else self.setup).append(Instruction(code, rows, pairs, k))
        return rows

    def row(self, code: Code, *operands: Operand, k: float = 0) -> Row:
        return self.emit(code, *operands, k=k)[0]

    def result(self, index: int, code: Code, value: tuple[Row, Row], size: Row, k: float) -> None:
        """Where the value comes straight from a product or an affine map, one instruction does both."""
        source = next((x for x in self.body if tuple(x.results) == value), None)
        operands = [value]
        if source is not None and (source.code, code) in _FUSED and (source.code == Code.AFFINE) != (size is value[0]):
            code, operands = _FUSED[source.code, code], source.operands
            size = size if source.code == Code.AFFINE else operands[0][0]
        self.round(index, code, [*operands, *operands[:1] * (3 - len(operands)), size], k)

    def round(self, index: int, code: Code, operands: Sequence[Operand], k: float) -> None:
        self.body.append(Instruction(code, [Row(Space.RESULTS, index)], _as_pairs(operands), k))

    def place_rows(self) -> None:
        """Drop what no result needs, and give each row an index. One that is no longer read is used again."""
        needed: set[Row] = set()
        kept = []
        for instruction in reversed(self.setup + self.body):
            if any(row in needed or row.space == Space.RESULTS for row in instruction.results):
                needed |= instruction.reads
                kept.append(instruction)
        kept.reverse()
        self.setup = [x for x in kept if x.results[0].space == Space.SETUP]
        self.body = kept[len(self.setup) :]
        self._place(Space.SETUP, self.setup, {row for instruction in self.body for row in instruction.reads})
        self._place(Space.BODY, self.body, set())

    def _place(self, space: Space, instructions: list[Instruction], lasting: set[Row]) -> None:
        """An instruction's results never share a row with its operands."""
        last_use = {row: i for i, x in enumerate(instructions) for row in (*x.results, *x.reads)}
        free: list[int] = []
        size = 0
        for i, instruction in enumerate(instructions):
            for row in instruction.results:
                if row.space == space:
                    row.index = free.pop() if free else size
                    size = max(size, row.index + 1)
            rows = {*instruction.results, *instruction.reads} - lasting
            free += sorted(row.index for row in rows if row.space == space and last_use[row] == i)
        self.sizes[space] = size
