"""The exact range of a lowered graph."""

from collections.abc import Mapping, Sequence

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.rationals import Exact
from exactrand._language.graph import OPERATIONS, Node


def ranges_of(
    nodes: Sequence[Node], bits: int, parameters: Sequence[Exact] = (), given: Mapping[Node, Range] | None = None
) -> dict[Node, Range]:
    """Of nodes that are in order. Those of the draws, or of x, are `given`."""
    found = dict(given or {})
    for node in nodes:
        if node.operation == "constant":
            found[node] = interval.of(node.leaf, bits)
        elif node.operation == "parameter":
            found[node] = interval.of(parameters[node.leaf.place], bits)
        elif node.operation == "undefined":
            found[node] = interval.UNDEFINED
        elif node not in found:
            enclosure = OPERATIONS[node.operation].enclosure
            assert enclosure is not None
            found[node] = enclosure(*[found[x] for x in node.operands], bits)
    return found
