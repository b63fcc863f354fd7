"""A graph made simpler by what its ranges show, so that more of the terms that cancel are seen to.

A range cannot show that max(x - 1, 0) - x + 1 is 0. But once the digits in hand have decided each choice, and each
count and parameter stands as its value, like terms can be collected.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.rationals import as_fraction, length_of
from exactrand._language.graph import MAX_CONSTANT_BITS, Node, as_node
from exactrand._language.lowering import lowering

_ONE, _PI = as_node(1), Node("pi")

# The sines that are rational, by sixths of a half turn.
_SINES = {0: 0, 1: Fraction(1, 2), 3: 1, 5: Fraction(1, 2), 6: 0, 7: Fraction(-1, 2), 9: -1, 11: Fraction(-1, 2)}

Terms = dict[Node, Fraction]  # a sum: the coefficient of each node


def _is_rational(x: Node) -> bool:
    return isinstance(x.value, (int, Fraction))


def chosen_operand(node: Node, ranges: Mapping[Node, Range]) -> int | None:
    """The operand that a choice has taken."""
    found = [ranges[x] for x in node.operands]
    if node.operation == "branch" and found[0].domain == Domain.INSIDE:
        return 1 if found[0].low > 0 else 2 if found[0].high <= 0 else None
    if node.operation == "maximum":
        return 0 if found[0].low >= found[1].high else 1 if found[1].low >= found[0].high else None
    return 0 if node.operation == "absolute" and found[0].low >= 0 else None


class _Collector:
    """`sums` has the terms of each node so far that is a sum of finite ones."""

    def __init__(self) -> None:
        self.sums: dict[Node, Terms] = {}

    def terms(self, x: Node) -> Terms:
        return {_ONE: Fraction(x.value)} if _is_rational(x) else self.sums.get(x, {x: Fraction(1)})

    def _scaled_operands(self, node: Node) -> list[tuple[Node, Any]]:
        operation, operands = node.operation, node.operands
        if operation in ("add", "subtract", "excess"):
            return [(operands[0], 1), (operands[1], 1 if operation == "add" else -1)]
        if operation in ("multiply", "multiply_freely") and any(map(_is_rational, operands)):
            factor, other = operands if _is_rational(operands[0]) else operands[::-1]
            return [(other, factor.value)]
        if operation == "divide" and _is_rational(operands[1]) and operands[1].value:
            return [(operands[0], 1 / Fraction(operands[1].value))]
        return [(operands[0], -1)] if operation == "negative" else []

    def simpler(self, node: Node) -> Node:
        """For a node whose operands are finite."""
        if node.operation in ("sin", "cos") and (angle := self.terms(node.operands[0])).keys() == {_PI}:
            sixths = (6 * angle[_PI] + (3 if node.operation == "cos" else 0)) % 12
            return as_node(_SINES[int(sixths)]) if sixths in _SINES else node
        if node.operation == "divide" and (ratio := self._ratio(*node.operands)) is not None:
            return as_node(ratio)
        if node.operation == "exp" and (product := _product_of_powers(self.terms(node.operands[0]))) is not None:
            return as_node(product)
        if not (parts := self._scaled_operands(node)):
            return node
        total: Terms = defaultdict(Fraction)
        for operand, factor in parts:
            for term, coefficient in self.terms(operand).items():
                total[term] += factor * coefficient
        total = {term: coefficient for term, coefficient in total.items() if coefficient}
        if any(length_of(x) > MAX_CONSTANT_BITS for x in total.values()):
            return node
        if total.keys() <= {_ONE}:
            return as_node(total.get(_ONE, 0))
        if [*total.values()] == [1]:
            return next(iter(total))
        self.sums[node] = total
        return node

    def _ratio(self, top: Node, bottom: Node) -> Any:
        """Of a sum to a multiple of it, or of the logarithm of a whole power of a rational to that of the rational."""
        above, below = self.terms(top), self.terms(bottom)
        if above.keys() == below.keys() and all(below.values()):
            ratios = {above[term] / below[term] for term in above}
            return ratios.pop() if len(ratios) == 1 else None
        if top.operation == bottom.operation == "log" and _is_rational(top.operands[0]):
            return _whole_logarithm(top.operands[0].value, bottom.operands[0].value)
        return None


def _product_of_powers(logarithm: Terms) -> Fraction | None:
    """exp of a sum of whole multiples of the logarithms of rationals."""
    product = Fraction(1)
    for term, count in logarithm.items():
        if term.operation != "log" or not _is_rational(base := term.operands[0]) or count.denominator != 1:
            return None
        if length_of(product) + abs(count) * length_of(base.value) > MAX_CONSTANT_BITS:
            return None
        product *= Fraction(base.value) ** int(count)
    return product


def _whole_logarithm(x: Any, base: Any) -> int | None:
    """For a whole base."""
    if not isinstance(base, int) or base < 2 or x <= 0:
        return None
    rest, power = Fraction(max(x, 1 / Fraction(x))), 0
    while rest.denominator == 1 and rest.numerator % base == 0:
        rest, power = rest / base, power + 1
    return (power if x > 1 else -power) if rest == 1 else None


def sharpened(nodes: Sequence[Node], ranges: Mapping[Node, Range]) -> Node:
    """For lowered nodes in order, a node that has the value of the last, wherever that is defined."""
    lower, collector = lowering(), _Collector()
    known: dict[Node, Node] = {}
    for node in nodes:
        if node.is_term:
            continue
        found = ranges[node]
        if found.ratio is not None and found.ratio.height_bits() <= MAX_CONSTANT_BITS:
            known[node] = lower(as_node(as_fraction(found.ratio)))
        elif node.operation in ("draw", "total") or not node.operands:
            known[node] = lower.known[node] = node
        elif (chosen := chosen_operand(node, ranges)) is not None:
            known[node] = known[node.operands[chosen]]
        else:
            is_negated = node.operation == "absolute" and ranges[node.operands[0]].high <= 0
            operands = [known[x] for x in node.operands]
            step = Node("negative", *operands) if is_negated else node.on(*operands)
            are_finite = all(end.is_finite() for x in (node, *node.operands) for end in ranges[x][:2])
            known[node] = lower(collector.simpler(step) if are_finite else step)
            if known[node] is not step and step in collector.sums:
                collector.sums.setdefault(known[node], collector.sums[step])
    return known[nodes[-1]]
