"""A lowered graph as an ideal real, and words for why it may be none."""

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.rationals import Exact, length_of
from exactrand._language.graph import Node, in_order
from exactrand._language.lowering import lowering
from exactrand._language.ranges import ranges_of
from exactrand._language.sharpening import sharpened

_SHOWN_REACH = 1 << 14  # as a power of two

NEVER_SETTLES = (
    "can never be settled: it seems to lie exactly on a boundary, as when two ways to write one number are compared "
    "or subtracted. No number of digits can show that two reals are equal, so write it without that cancellation"
)


def ideal_of(root: Node, parameters: Sequence[Exact], drawn: Sequence[Ideal] = (), plain: Node | None = None) -> Ideal:
    """`drawn` has each draw of the attempt so far.

    `plain` is the root before its products were regrouped, which may have a value where the root has none.
    """
    graphs = [in_order([x], through_draws=False) for x in dict.fromkeys([root, root if plain is None else plain])]
    draws = [node for nodes in graphs for node in nodes if node.operation == "draw"]
    constants = [node.leaf for node in graphs[0] if node.operation == "constant"]

    def ranges(nodes: Sequence[Node], bits: int) -> dict[Node, Range]:
        return ranges_of(nodes, bits, parameters, {node: drawn[node.leaf.place].enclose(bits) for node in draws})

    def enclose(bits: int) -> Range:
        for nodes in graphs:
            if (found := ranges(nodes, bits)[nodes[-1]]).domain == Domain.INSIDE:
                break
        return found

    def enclose_sharply(bits: int) -> Range:
        simpler = sharpened(graphs[-1], ranges(graphs[-1], bits))
        return ranges(in_order([simpler], through_draws=False), bits)[simpler]

    reals = [real for place in sorted({node.leaf.place for node in draws}) for real in drawn[place].reals]
    return Ideal(enclose, reals, max(map(length_of, [*constants, *parameters]), default=0), enclose_sharply)


def _shown(x: Range) -> str:
    if x.is_infinite:
        return "inf" if x.low > 0 else "-inf"
    end = interval.clamped(x.high, _SHOWN_REACH)
    return f"{Context(prec=6, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(int(end.p), int(end.q)).normalize():g}"


def undefined_step(written: Node, bits: int, parameters: Sequence[Exact], drawn: Sequence[Ideal] = ()) -> str:
    """The step that makes a graph undefined, as the user wrote it."""
    lower = lowering()
    steps = in_order([written], through_draws=False)
    nodes = in_order([lower(step) for step in steps], through_draws=False)
    given = {node: drawn[node.leaf.place].enclose(bits) for node in nodes if node.operation == "draw"}
    ranges = ranges_of(nodes, bits, parameters, given)
    step = written
    while True:
        operands = step.operands
        if step.operation == "where" and ranges[lower(operands[0])].domain == Domain.INSIDE:
            operands = (operands[2 if ranges[lower(operands[0])].is_zero else 1],)
        causes = [x for x in operands if ranges[lower(x)].domain == Domain.OUTSIDE]
        if not causes:
            break
        step = causes[0]
    if step.operation == "undefined":
        return str(step.leaf)
    return f"{step.operation}({', '.join(_shown(ranges[lower(x)]) for x in step.operands)}) is undefined"
