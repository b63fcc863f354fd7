"""From a formula's graph to the instructions of the fused tier, for one purpose."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from enum import Enum, auto

from exactrand._arithmetic.exact.computed import approximate
from exactrand._engines.formula.fused.estimates import GROWTH, PAIR_ROUNDING, Arithmetic, Estimate, U, UnfitError
from exactrand._engines.formula.fused.instructions import Code, Space
from exactrand._engines.formula.fused.listing import Listing, Row
from exactrand._engines.formula.graph import Node
from exactrand._engines.formula.program import Program, in_order

ROWS_OF_A_DRAW = 3

# The powers of two within which parameters must lie, and the limit of exp. The first pair that fits is taken.
_RANGES = [(850, 500), (400, 300), (200, 300), (100, 200), (50, 100)]

# A bound that would leave more than about one lane in a hundred open is of no use.
_MOST_DOUBLE_ERROR = 2.0**-61
_MOST_NARROW_ERROR = 2.0**-32

# What a filter draws from a cell table is from 2**-28 to 2**5. A smaller uniform than these is left open.
_LEAST_CELL, _MOST_CELL = -28, 5
_LEAST_UNIFORM = {"one_word": -16, "two_words": -24}
_UNIFORM_PLACES = {"one_word": 64, "two_words": 104}


class Purpose(Enum):
    CONDITIONS = auto()  # one result: 1 if all hold, and 0 if the first that fails is decided
    DOUBLES = auto()
    NARROW = auto()  # float32 or float16
    INTEGERS = auto()


class _Planner:
    def __init__(self, program: Program, positives: Collection[int], reach: int, exp_limit: float) -> None:
        self.program, self.positives, self.reach = program, positives, reach
        self.listing = Listing()
        self.arithmetic = Arithmetic(self.listing, exp_limit)
        self.known: dict[tuple[Node, bool], Estimate] = {}
        self.uses = Counter(x for node in in_order(program.whole_results) for x in node.operands)

    def estimate(self, node: Node, paired: bool) -> Estimate:
        if (node, paired) not in self.known:
            if not paired and (node, True) in self.known:
                return self.arithmetic.plain(self.known[node, True])
            x = self._work_out(node, paired)
            self.known[node, paired] = replace(self.arithmetic.tight(x), sign=1) if node.is_positive else x
        return self.known[node, paired]

    def _work_out(self, node: Node, paired: bool) -> Estimate:
        arithmetic, operation = self.arithmetic, node.operation
        if operation == "constant":
            return arithmetic.constant(*approximate(node.leaf), paired)
        if operation == "parameter":
            high, low = self.listing.emit(
                Code.PARAMETER, Row(Space.PARAMETERS, node.leaf), k=2.0**self.reach, results=2
            )
            sign = int(node.leaf in self.positives)
            return Estimate(high, low if paired else None, high, 0, -self.reach, self.reach, sign)
        if operation == "draw":
            return self._variate(node, paired)
        if operation == "select":
            condition, *branches = node.operands
            chosen = [self.estimate(x, paired) for x in branches]
            return arithmetic.select(arithmetic.certain_sign(self.estimate(condition, False)), *chosen)
        if operation == "add":
            for term, product in node.operands, node.operands[::-1]:
                if product.operation == "multiply" and self.uses[product] == 1:
                    operands = [self._in_affine(x, paired) for x in (term, *product.operands)]
                    return arithmetic.affine(*operands)
        operands = [self.estimate(x, paired) for x in node.operands]
        if operation in ("subtract", "excess"):
            return arithmetic.add(operands[0], operands[1], -1)
        if operation in ("floor", "fraction"):
            whole = arithmetic.floor(arithmetic.plain(operands[0]), paired)
            return whole if operation == "floor" else arithmetic.add(operands[0], whole, -1)
        result: Estimate = getattr(arithmetic, operation)(*operands)
        return result

    def _in_affine(self, node: Node, paired: bool) -> Estimate:
        """Pairs have bits to spare. So a variate's largest size serves, which leaves no size to work out by lane."""
        return (
            self._variate(node, True, tight=False)
            if paired and node.operation == "draw"
            else self.estimate(node, paired)
        )

    def _variate(self, node: Node, paired: bool, tight: bool = True) -> Estimate:
        """Its error covers all the digits that it may yet get."""
        first = ROWS_OF_A_DRAW * self.program.draws.index(node)
        high, low, decoder = Row(Space.DRAWS, first), Row(Space.DRAWS, first + 1), node.leaf.decoder
        sign, one = int(not node.leaf.signed), self.listing.constant(1)
        if decoder in _UNIFORM_PLACES and not tight:
            pair = Estimate(high, low, one, 2.0 ** -_UNIFORM_PLACES[decoder], 0, 0, sign, True, 1)
        elif decoder in _UNIFORM_PLACES:
            least = _LEAST_UNIFORM[decoder]
            high = self.listing.row(Code.GUARD, high, one, high, k=2.0**-least)
            pair = Estimate(
                high, low, high, 2.0 ** (-_UNIFORM_PLACES[decoder] - least) * GROWTH, least, 0, sign, True, 1
            )
        elif decoder == "long_cell":
            size, least = (high, _LEAST_CELL) if tight else (self.listing.constant(2.0**_MOST_CELL), _MOST_CELL)
            pair = Estimate(high, low, size, 4 * U * U, least, _MOST_CELL, sign, True, 2)
        elif decoder == "cell" and not paired:
            return Estimate(high, None, high, 2 * U, _LEAST_CELL, _MOST_CELL, sign, True)
        else:
            raise UnfitError
        return pair if paired else self.arithmetic.plain(pair)

    def conditions(self) -> None:
        listing = self.listing
        kept = listing.constant(1)
        for condition in reversed(self.program.conditions):
            sign = self.arithmetic.certain_sign(self.estimate(condition, False))
            kept = listing.row(Code.BLEND, sign, kept, listing.constant(0))
        listing.result(0, Code.WHOLE, (kept, kept), kept, k=0)

    def results(self, purpose: Purpose, paired: bool, down: bool) -> None:
        """k is padded for the roundings of the ends of the range."""
        for index, node in enumerate(self.program.whole_results):
            x = self.estimate(node, paired)
            if purpose == Purpose.DOUBLES:
                code, k, most = Code.DOWN if down else Code.NEAREST, x.error + PAIR_ROUNDING, _MOST_DOUBLE_ERROR
            else:
                x = self.arithmetic.plain(x)
                code = Code.WHOLE if purpose == Purpose.INTEGERS else Code.NARROW_DOWN if down else Code.NARROW_NEAREST
                k, most = x.error + 2 * U, _MOST_NARROW_ERROR
            if k > most:
                raise UnfitError
            self.listing.result(index, code, x.rows, x.size, k=k * GROWTH)


def plan(program: Program, purpose: Purpose, positives: Collection[int], down: bool) -> Listing | None:
    """In plain doubles if those will do, and else in pairs. `positives` are the parameters that are never negative."""
    for paired in {Purpose.DOUBLES: [True], Purpose.NARROW: [False, True]}.get(purpose, [False]):
        for reach, exp_limit in _RANGES:
            planner = _Planner(program, positives, reach, exp_limit if paired else min(exp_limit, 200))
            try:
                if purpose == Purpose.CONDITIONS:
                    planner.conditions()
                else:
                    planner.results(purpose, paired, down)
            except UnfitError:
                continue
            planner.listing.place_rows()
            return planner.listing
    return None
