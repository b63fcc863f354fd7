"""A traced formula in order of evaluation."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from exactrand._engines.formula.graph import Node, as_node


def in_order(roots: Sequence[Node], *, through_draws: bool = True) -> list[Node]:
    """The roots and all that they depend on, operands first. A draw depends on its shape, if it has one."""
    found, pending = set(roots), list(roots)
    while pending:
        node = pending.pop()
        fresh = set(node.operands if through_draws or node.operation != "draw" else ()) - found
        found |= fresh
        pending += fresh
    return sorted(found, key=lambda node: node.serial)


def _exp_factor(node: Node) -> tuple[Node | None, Node] | None:
    """Write a product that has a factor exp(t) as (the other factors, t)."""
    if node.operation == "exp":
        return None, node.operands[0]
    if node.operation in ("multiply", "divide"):
        for side in (0, 1) if node.operation == "multiply" else (0,):
            if split := _exp_factor(node.operands[side]):
                other, (rest, exponent) = node.operands[1 - side], split
                if rest is None and node.operation == "multiply":
                    return other, exponent
                return Node(node.operation, as_node(1) if rest is None else rest, other), exponent
    return None


def _with_power_apart(result: Node) -> tuple[Node, Node | None]:
    """Keep the power of two in an exp factor apart until rounding, so that it cannot under- or overflow."""
    split = _exp_factor(result)
    if split is None:
        return result, None
    factor = Node("split_exp", split[1])
    return factor if split[0] is None else split[0] * factor, factor


@dataclass
class Program:
    """An attempt makes all `draws` in order, and is kept if all `conditions` hold.

    `results` are the `whole_results`, each rewritten to keep apart its entry in `exp_factors`.
    """

    draws: list[Node]
    conditions: list[Node]
    whole_results: list[Node]
    results: list[Node] = field(init=False)
    exp_factors: list[Node | None] = field(init=False)

    def __post_init__(self) -> None:
        splits = [_with_power_apart(result) for result in self.whole_results]
        self.results = [result for result, _ in splits]
        self.exp_factors = [factor for _, factor in splits]
