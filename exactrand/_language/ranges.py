"""The exact range of a lowered graph."""

from collections.abc import Mapping, Sequence

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.rationals import Exact
from exactrand._language.graph import OPERATIONS, Node, doubles_in, steps_of_term


def range_of_step(node: Node, operands: Sequence[Range], bits: int) -> Range:
    enclosure = OPERATIONS[node.operation].enclosure
    assert enclosure is not None
    return enclosure(doubles_in(node.leaf), *operands, bits) if type(node.leaf) is bytes else enclosure(*operands, bits)


def _total(term: Node, count: int, known: dict[Node, Range], bits: int) -> Range:
    steps, found = steps_of_term(term), dict(known)
    data = {node: doubles_in(node.leaf).tolist() for node in steps if node.operation == "data"}
    total = interval.of(0, bits)
    for place in range(count):
        for node in steps:
            if node in data:
                found[node] = interval.of(data[node][place], bits)
            else:
                found[node] = range_of_step(node, [found[x] for x in node.operands], bits)
        total = interval.add(total, found[term]._replace(ratio=None), bits)  # a sum of fractions would grow long
    return total


def ranges_of(
    nodes: Sequence[Node], bits: int, parameters: Sequence[Exact] = (), given: Mapping[Node, Range] | None = None
) -> dict[Node, Range]:
    """Of nodes that are in order. Those of the draws, or of x, are `given`."""
    found = dict(given or {})
    for node in nodes:
        if node in found or node.is_term:
            continue
        if node.operation == "constant":
            found[node] = interval.of(node.leaf, bits)
        elif node.operation == "parameter":
            found[node] = interval.of(parameters[node.leaf.place], bits)
        elif node.operation == "undefined":
            found[node] = interval.UNDEFINED
        elif node.operation == "total":
            found[node] = _total(node.operands[0], node.operands[1].leaf, found, bits)
        else:
            found[node] = range_of_step(node, [found[x] for x in node.operands], bits)
    return found
