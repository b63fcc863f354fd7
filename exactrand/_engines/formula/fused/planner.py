"""From a lowered graph to the instructions of the fused tier, for one purpose."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._engines.digits.definition import LEAST_PLACES
from exactrand._engines.formula.fused.estimates import (
    GROWTH,
    MOST_POWER,
    MOST_VAST_POWER,
    PAIR_ROUNDING,
    Arithmetic,
    Estimate,
    LooseError,
    U,
    UnfitError,
)
from exactrand._engines.formula.fused.instructions import Code, Space
from exactrand._engines.formula.fused.listing import Listing, Row
from exactrand._engines.sampler import CLOSE_BITS
from exactrand._language.calculus import error_function
from exactrand._language.graph import OPERATIONS, Node, as_node, in_order
from exactrand._language.lowering import for_filter

ROWS_OF_A_DRAW = 3

KERNELS = {"branch", "erfc", *(name for name in OPERATIONS if hasattr(Arithmetic, name))}


class _Ranges(NamedTuple):
    reach: int  # the power of two within which parameters must lie
    exp_limit: float
    step_reach: int = MOST_POWER  # a step that might pass this is checked in each lane


# The first that fits is taken. The last fits any formula.
_RANGES = [
    _Ranges(850, 500),
    _Ranges(400, 300),
    _Ranges(200, 300),
    _Ranges(100, 200),
    _Ranges(50, 100),
    _Ranges(250, 170, step_reach=250),
]
_MOST_PLAIN_EXP = 200

# A bound that would leave more than about one lane in a hundred open is taken only as a last resort.
_MOST_DOUBLE_ERROR, _LAST_RESORT = 2.0**-61, 2.0**-58
_MOST_NARROW_ERROR = 2.0**-32

# What a filter draws from a cell table is from 2**-28 to 2**5. A smaller uniform than these is left open.
_LEAST_CELL, _MOST_CELL = -28, 5
_LEAST_UNIFORM = {"one_word": -16, "two_words": -24}
_UNIFORM_PLACES = {"one_word": 64, "two_words": 104}
_MOST_COUNT = 53
_MOST_DIGIT_VARIATE = 14  # of 1 plus its size

_POWERS_OF_TWO = {2.0**power for power in range(-32, 33)}

_MOST_DEPTH = 64  # of the planner's recursion
_MOST_COMPARED_DEPTH = 3


class Purpose(Enum):
    CONDITIONS = auto()  # one result: 1 if all hold, and 0 if the first that fails is decided
    DOUBLES = auto()
    NARROW = auto()  # float32 or float16
    INTEGERS = auto()


# Whether in pairs, and the most error of a result.
_TRIALS = {
    Purpose.CONDITIONS: [(False, 0.0)],
    Purpose.DOUBLES: [(True, _MOST_DOUBLE_ERROR), (True, _LAST_RESORT)],
    Purpose.NARROW: [(False, _MOST_NARROW_ERROR), (True, _MOST_NARROW_ERROR)],
    Purpose.INTEGERS: [(False, _MOST_NARROW_ERROR)],
}


class Graph:
    """Lowered roots, in the operations of this tier. `positives` are the parameters that are never negative."""

    def __init__(self, lowered: Sequence[Node], positives: Collection[int]) -> None:
        self.roots, self.positives = for_filter(lowered, KERNELS), positives
        nodes = in_order(self.roots, through_draws=False)
        self.uses = Counter(x for node in nodes for x in node.operands)
        depths: dict[Node, int] = {}
        for node in nodes:
            depths[node] = 1 + max((depths.get(x, 0) for x in node.operands), default=0)
        self.deep = [node for node in nodes if depths[node] % _MOST_DEPTH == 0]


class _Planner:
    def __init__(self, graph: Graph, ranges: _Ranges, spreads: bool, paired: bool) -> None:
        self.graph, self.ranges, self.paired = graph, ranges, paired
        self.listing = Listing()
        exp_limit = ranges.exp_limit if paired else min(ranges.exp_limit, _MOST_PLAIN_EXP)
        self.arithmetic = Arithmetic(self.listing, exp_limit, spreads)
        self.known: dict[tuple[Node, bool], Estimate] = {}
        self.signs: dict[Node, Row] = {}
        for node in graph.deep:
            self.estimate(node, paired)

    def estimate(self, node: Node, paired: bool) -> Estimate:
        if (node, paired) not in self.known:
            if not paired and (node, True) in self.known:
                return self.arithmetic.plain(self.known[node, True])
            x = self._work_out(node, paired)
            self.known[node, paired] = self.arithmetic.in_range(x, self.ranges.step_reach)
        return self.known[node, paired]

    def _work_out(self, node: Node, paired: bool) -> Estimate:
        arithmetic, operation = self.arithmetic, node.operation
        if operation in ("constant", "near"):
            return self._constant(node, paired)
        if operation == "parameter":
            return self._parameter(node.leaf.place, paired)
        if operation == "draw":
            return self._variate(node, paired)
        if operation not in KERNELS:
            return arithmetic.open(paired)
        if operation == "branch":
            condition, *arms = node.operands
            chosen = [self.estimate(x, paired) for x in arms]
            return arithmetic.select(self._sign_of(condition), *chosen)
        if operation == "erfc":
            rule = error_function.FINE if paired else error_function.COARSE
            x = self.estimate(error_function.erfc(node.operands[0], rule), paired)
            return replace(x, error=(x.error + rule.error) * GROWTH)
        if operation == "floor" and not node.is_random:  # whose operand then needs no pairs
            return arithmetic.floor(self.estimate(node.operands[0], False), paired)
        if operation == "multiply" and node.operands[1].value in _POWERS_OF_TWO:
            return arithmetic.scaled(self.estimate(node.operands[0], paired), float(node.operands[1].value))
        if operation in ("add", "subtract") and (operands := self._as_affine(node, paired)):
            return arithmetic.affine(*operands)
        result: Estimate = getattr(arithmetic, operation)(*[self.estimate(x, paired) for x in node.operands])
        return result

    def _sign_of(self, condition: Node) -> Row:
        if condition not in self.signs:
            self.signs[condition] = self.arithmetic.certain_sign(self._compared(condition, _MOST_COMPARED_DEPTH))
        return self.signs[condition]

    def _compared(self, node: Node, depth: int) -> Estimate:
        """A parameter that is only added and compared may be vast, as 1e300 is where it stands for no bound."""
        if node.operation == "parameter":
            reach = MOST_VAST_POWER - _MOST_COMPARED_DEPTH
            high = self.listing.emit(Code.PARAMETER, Row(Space.PARAMETERS, node.leaf.place), k=2.0**reach, results=2)[0]
            return Estimate(high, None, high, 0, -reach, reach, is_vast=True)
        is_inner = depth < _MOST_COMPARED_DEPTH
        if node.operation not in ("add", "subtract", "negative") or depth == 0 or (is_inner and node.is_random):
            return self.estimate(node, False)
        terms = [self._compared(x, depth - 1) for x in node.operands]
        first, second = terms if len(terms) == 2 else (self.arithmetic.constant(0, 0, False), *terms)
        return self.arithmetic.add(first, second, 1 if node.operation == "add" else -1)

    def _constant(self, node: Node, paired: bool) -> Estimate:
        value, rest = approximate(node.leaf)
        most = 2.0 ** (self.ranges.step_reach - 1)
        if value and not 1 / most < abs(value) < most:
            return self.arithmetic.open(paired)
        return self.arithmetic.constant(value, rest or (math.ulp(0) if node.operation == "near" else 0), paired)

    def _parameter(self, place: int, paired: bool) -> Estimate:
        reach = self.ranges.reach
        high, low = self.listing.emit(Code.PARAMETER, Row(Space.PARAMETERS, place), k=2.0**reach, results=2)
        return Estimate(high, low if paired else None, high, 0, -reach, reach, int(place in self.graph.positives))

    def _as_affine(self, node: Node, paired: bool) -> list[Estimate] | None:
        """The a, b and c of a sum that is a + b c. In a difference, what changes its sign must not be random."""
        for side in 1, 0:
            term, product = node.operands[1 - side], node.operands[side]
            if product.operation != "multiply" or self.graph.uses[product] != 1:
                continue
            nodes = [term, *product.operands]
            negated = nodes[side]  # the term after a product, or the first factor after a term
            if node.operation == "subtract" and (negated.is_random or not paired):
                continue
            estimate = self.estimate if term.is_random else self._in_affine
            operands = [estimate(x, paired) for x in nodes]
            if node.operation == "subtract":
                operands[side] = self.arithmetic.negative(operands[side])
            return operands
        return None

    def _in_affine(self, node: Node, paired: bool) -> Estimate:
        """Pairs have bits to spare. So a variate's largest size serves, which leaves no size to work out by lane."""
        if paired and node.operation == "draw":
            return self._variate(node, True, tight=False)
        return self.estimate(node, paired)

    def _variate(self, node: Node, paired: bool, tight: bool = True) -> Estimate:
        """Its error covers all the digits that it may yet get."""
        first = ROWS_OF_A_DRAW * node.leaf.place
        high, low, decoder = Row(Space.DRAWS, first), Row(Space.DRAWS, first + 1), node.leaf.variate.decoder
        sign, one = int(node.is_unsigned), self.listing.constant(1)
        if node.leaf.is_whole:
            pair = Estimate(high, low, high, 0, 0, _MOST_COUNT, sign)
        elif decoder in _UNIFORM_PLACES and not tight:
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
        elif decoder == "close_ball":
            reach = self.ranges.reach
            high = self.listing.emit(Code.PARAMETER, high, k=2.0**reach, results=2)[0]
            pair = Estimate(high, low, high, 2.0**-CLOSE_BITS * GROWTH, -reach, reach, sign, False, 2)
        elif decoder == "ball":
            size = self.listing.row(Code.SIZES, one, high)
            pair = Estimate(high, low, size, 2.0**-LEAST_PLACES * GROWTH, 0, _MOST_DIGIT_VARIATE, 0, True, 1)
        else:
            raise UnfitError
        return pair if paired else self.arithmetic.plain(pair)

    def conditions(self) -> None:
        listing = self.listing
        kept = listing.constant(1)
        for condition in reversed(self.graph.roots):
            kept = listing.row(Code.BLEND, self._sign_of(condition), kept, listing.constant(0))
        listing.result(0, Code.WHOLE, (kept, kept), kept, k=0)

    def _rounds_with_exp(self, index: int, node: Node, most_error: float) -> bool:
        """A result whose last factor is an exp may lie outside the range of an estimate, or even of a double."""
        factor, last = node.operands if node.operation == "multiply" else (as_node(1), node)
        if last.operation != "exp" or not last.is_random:
            return False
        operands, error = self.arithmetic.times_exp(self.estimate(factor, True), self.estimate(last.operands[0], True))
        if error > most_error:
            raise LooseError
        self.listing.round(index, Code.EXP_NEAREST, operands, (error + PAIR_ROUNDING) * GROWTH)
        return True

    def results(self, purpose: Purpose, down: bool, most_error: float) -> None:
        """k is padded for the roundings of the ends of the range."""
        for index, node in enumerate(self.graph.roots):
            if purpose == Purpose.DOUBLES and not down and self._rounds_with_exp(index, node, most_error):
                continue
            x = self.estimate(node, self.paired)
            if purpose == Purpose.DOUBLES:
                code, k = Code.DOWN if down else Code.NEAREST, x.error + PAIR_ROUNDING
            else:
                x = self.arithmetic.plain(x)
                code = Code.WHOLE if purpose == Purpose.INTEGERS else Code.NARROW_DOWN if down else Code.NARROW_NEAREST
                k = x.error + 2 * U
            if k > most_error:
                raise LooseError
            self.listing.result(index, code, x.rows, x.size, k=k * GROWTH)


def plan(graph: Graph, purpose: Purpose, down: bool = False) -> Listing | None:
    """In plain doubles if those will do, and else in pairs; with spreads only if it must."""
    for paired, most_error in _TRIALS[purpose]:
        for spreads in False, True:
            for ranges in _RANGES:
                try:
                    planner = _Planner(graph, ranges, spreads, paired)
                    if purpose == Purpose.CONDITIONS:
                        planner.conditions()
                    else:
                        planner.results(purpose, down, most_error)
                except LooseError:
                    break
                except UnfitError:
                    continue
                planner.listing.place_rows()
                return planner.listing
    return None
