"""A graph as plain data. Pickles hold it as the user wrote it, so that later forms and kernels reach it.

A step is (operation, leaf, *operands), where an operand is the index of an earlier step. That never changes.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from exactrand._language.graph import GATHERING, OPERATIONS, Node, as_node, doubles_in, in_order, steps_of_term
from exactrand._language.symbols import MAX_STEPS, LimitError
from exactrand._language.terms import checked_knots

Step = tuple[Any, ...]

VERSION = 1
_MOST_WRITTEN = 10 * MAX_STEPS  # before lowering, and over all paths

# 0.2.0 pickled densities with no version, and with no leaf in a step. It had these names for some operations.
_OLD_NAMES = {"negate": "negative", "invert": "reciprocal", "abs": "absolute", "select": "branch"}


def steps_of(roots: Iterable[Node]) -> tuple[tuple[Step, ...], dict[Node, int]]:
    """The steps, and each node's index. The leaf of a draw or a parameter is its place and its name."""
    nodes = in_order(roots)
    if len(nodes) > _MOST_WRITTEN:
        raise LimitError(f"a traced function is limited to {MAX_STEPS} operations, got {len(nodes)}")
    places = {node: place for place, node in enumerate(nodes)}
    leaves = [node.leaf[:2] if isinstance(node.leaf, tuple) else node.leaf for node in nodes]
    steps = [(x.operation, leaf, *map(places.get, x.operands)) for x, leaf in zip(nodes, leaves, strict=True)]
    return tuple(steps), places


def current_steps(state: Mapping[str, Any]) -> Sequence[Step]:
    """Those of a pickle's state, from any release up to this one."""
    steps: Sequence[Step] = state["steps"]
    if "version" not in state:
        return [
            (name, *rest) if name == "constant" else (_OLD_NAMES.get(name, name), None, *rest) for name, *rest in steps
        ]
    if state["version"] != VERSION:
        raise ValueError(f"this pickle has version {state['version']!r} of the format; upgrade exactrand to open it")
    return steps


def _checked_data(leaf: bytes) -> Node:
    if np.isnan(doubles_in(leaf)).any():
        raise ValueError("the data of a function must have no NaN in it, got one")
    return Node("data", leaf=leaf)


def _checked_step(operation: str, leaf: Any, operands: Sequence[Node]) -> Node:
    """Compiled code trusts the lengths of the arrays in a graph."""
    if operation in GATHERING:
        count = operands[1].value
        lengths = {len(doubles_in(node.leaf)) for node in steps_of_term(operands[0]) if node.operation == "data"}
        if not lengths <= {count}:
            raise ValueError(f"a sum of {count!r} terms must have data of that length, got {sorted(lengths)}")
    knots = checked_knots(*doubles_in(leaf).reshape(2, -1)) if operation in ("interp", "interp_slope") else None
    return Node(operation, *operands, leaf=knots)


def nodes_of(steps: Sequence[Step], leaves: Mapping[str, Callable[..., Node]]) -> list[Node]:
    """`leaves` make the nodes that are not in the table, from a leaf and the operands."""
    if not 0 < len(steps) <= _MOST_WRITTEN:
        raise LimitError(f"a traced function is limited to {MAX_STEPS} operations, got {len(steps)}")
    nodes: list[Node] = []
    for operation, leaf, *places in steps:
        if not all(place in range(len(nodes)) for place in places):
            raise ValueError(f"step {len(nodes)} must use earlier steps, got {places}")
        operands = [nodes[place] for place in places]
        if operation == "constant":
            nodes.append(as_node(leaf))
        elif operation == "data":
            nodes.append(_checked_data(leaf))
        elif operation in leaves:
            nodes.append(leaves[operation](leaf, *operands))
        elif operation in OPERATIONS and OPERATIONS[operation].operands == len(operands):
            nodes.append(_checked_step(operation, leaf, operands))
        else:
            raise ValueError(f"a function has the unknown step {operation!r} with {len(operands)} operands")
    return nodes
