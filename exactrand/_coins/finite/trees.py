"""Search trees over the outcomes of positive weight, as the `branches` of a `Search`."""

import heapq

Branches = list[tuple[int, int]]


def _leaves(weights: list[int]) -> list[int]:
    return [~outcome for outcome, weight in enumerate(weights) if weight]


def scan_tree(weights: list[int]) -> Branches:
    """Each node asks about one outcome, the heaviest first."""
    *others, rest = sorted(_leaves(weights), key=lambda leaf: -weights[~leaf])
    branches: Branches = []
    for leaf in reversed(others):
        branches.append((leaf, rest))
        rest = len(branches) - 1
    return branches


def bisection_tree(weights: list[int]) -> Branches:
    """Each node halves a range of outcomes, which stay in their order."""
    leaves = _leaves(weights)
    branches: Branches = []

    def build(start: int, stop: int) -> int:
        if stop - start == 1:
            return leaves[start]
        middle = (start + stop) // 2
        branches.append((build(start, middle), build(middle, stop)))
        return len(branches) - 1

    build(0, len(leaves))
    return branches


def huffman_tree(weights: list[int]) -> Branches:
    """Join the two lightest trees until one is left."""
    forest = [(weights[~leaf], leaf) for leaf in _leaves(weights)]
    heapq.heapify(forest)
    branches: Branches = []
    while len(forest) > 1:
        (lighter, right), (heavier, left) = heapq.heappop(forest), heapq.heappop(forest)
        heapq.heappush(forest, (lighter + heavier, len(branches)))
        branches.append((left, right))
    return branches
