"""Uniform random binary trees from coin flips alone, in two ways. A tree is () for a leaf, or a pair of trees."""

from fractions import Fraction
from functools import cache
from math import comb

from flint import arb, fmpq

import exactrand


def catalan(n):
    """The number of trees with n + 1 leaves."""
    return comb(2 * n, n) // (n + 1)


@cache
def splits(leaves):
    """How many leaves go to the left, less one. Each split counts as often as there are trees with it."""
    return exactrand.AliasTable([catalan(left - 1) * catalan(leaves - left - 1) for left in range(1, leaves)])


def by_recursion(coins, leaves):
    """The recursive method (Nijenhuis and Wilf)."""
    if leaves == 1:
        return ()
    left = 1 + splits(leaves).sample(coins)
    return by_recursion(coins, left), by_recursion(coins, leaves - left)


def by_boltzmann(coins, leaves, z=Fraction(49, 200)):
    """A Boltzmann sampler gives each tree with k leaves the chance z**k / B(z), where B = z + B**2 and z <= 1/4.

    So a node is a leaf with the chance z / B(z), which for most z is irrational. Trees of other sizes are dropped.
    """

    def leaf_chance():
        return (1 + arb(fmpq(*(1 - 4 * z).as_integer_ratio())).sqrt()) / 2

    def grow(room):
        """A tree and its leaves, or None as soon as it needs more than `room` of them."""
        if room == 0:
            return None
        if coins.bernoulli(leaf_chance):
            return (), 1
        left = grow(room - 1)
        right = left and grow(room - left[1])
        return right and ((left[0], right[0]), left[1] + right[1])

    while not (grown := grow(leaves)) or grown[1] < leaves:
        pass
    return grown[0]


def show(tree):
    return f"({show(tree[0])} {show(tree[1])})" if tree else "*"


if __name__ == "__main__":
    for method in by_recursion, by_boltzmann:
        source = exactrand.Coins(2026)
        print(f"{method.__name__}: {show(method(source, 12))}, from {source.used} flips")
