"""The classic samplers for a finite distribution, each with the interface of `exactrand.AliasTable`.

They trade time and memory against the random digits that they read. All are exact.
"""

import math
from fractions import Fraction

from exactrand._api.tables import AliasTable, FiniteSampler
from exactrand._api.types import RealsLike
from exactrand._coins.finite import algorithms as finite
from exactrand._coins.finite import trees
from exactrand._distributions.spec import Distribution, show
from exactrand._engines.digits.filter import FiniteByDigits
from exactrand._fill.weights import exact_weights
from exactrand._source.float_mode import in_default_mode

__all__ = ["AliasTable", "Bisection", "HuffmanTree", "KnuthYao", "LookupTable", "Rejection", "Scan"]

_MAX_OUTCOMES = 1 << 22
_MAX_CELLS = 1 << 26
_MAX_BITS = 1 << 32  # of all the weights together, over their common denominator


class _ByDigits(FiniteSampler):
    @in_default_mode
    def __init__(self, weights: RealsLike) -> None:
        self._weights = exact_weights(weights, "weights", _MAX_OUTCOMES).copy()
        ratios = [Fraction(weight) for weight in self._weights.tolist()]
        denominator = 1
        for part in {ratio.denominator for ratio in ratios}:
            denominator = math.lcm(denominator, part)
            if denominator.bit_length() > min(_MAX_BITS // len(ratios), 1 << 20):
                raise ValueError("the weights' common denominator is past this method's limit; use AliasTable")
        whole = [ratio.numerator * (denominator // ratio.denominator) for ratio in ratios]
        divisor = math.gcd(*whole)
        method = self._method = self._build([weight // divisor for weight in whole])
        self._law = Distribution(lambda: FiniteByDigits(method), integer=True)

    def _build(self, weights: list[int]) -> finite.Finite:
        raise NotImplementedError


class LookupTable(_ByDigits):
    """One cell for each unit of weight, and a fair die to pick a cell. O(1) time, O(total) memory.

    Parameters
    ----------
    weights : 1-D array_like
        As for `AliasTable`. Scaled to the least whole numbers, they may total up to 2**26.

    Examples
    --------
    >>> exactrand.finite.LookupTable([1, 2, 7]).sample(exactrand.Coins.from_digits("0129"), 4)
    array([0, 1, 1, 2])
    """

    def _build(self, weights: list[int]) -> finite.Finite:
        if sum(weights) > _MAX_CELLS:
            raise ValueError(
                f"these weights need a look-up table of {show(sum(weights))} cells, past the limit of "
                f"{_MAX_CELLS}; use the alias table, AliasTable"
            )
        return finite.Lookup(weights)


class Scan(_ByDigits):
    """Inversion by a scan of the partial sums, the largest weights first. O(n) time.

    Parameters
    ----------
    weights : 1-D array_like
        As for `AliasTable`, up to 2**22 of them.

    Examples
    --------
    >>> exactrand.finite.Scan([1, 2, 7]).sample(exactrand.Coins.from_digits("079"), 3)
    array([2, 1, 0])
    """

    def _build(self, weights: list[int]) -> finite.Finite:
        return finite.Search(weights, trees.scan_tree(weights))


class Bisection(_ByDigits):
    """Inversion by bisection of the partial sums, in the order given. O(log n) time.

    Parameters
    ----------
    weights : 1-D array_like
        As for `AliasTable`, up to 2**22 of them.

    Examples
    --------
    >>> exactrand.finite.Bisection([1, 2, 7]).sample(exactrand.Coins.from_digits("023"), 3)
    array([0, 1, 2])
    """

    def _build(self, weights: list[int]) -> finite.Finite:
        return finite.Search(weights, trees.bisection_tree(weights))


class HuffmanTree(_ByDigits):
    """Inversion with the fewest comparisons: within 1 of the entropy, on average.

    Parameters
    ----------
    weights : 1-D array_like
        As for `AliasTable`, up to 2**22 of them.

    Examples
    --------
    >>> exactrand.finite.HuffmanTree([1, 3]).probabilities()
    [Fraction(1, 4), Fraction(3, 4)]
    """

    def _build(self, weights: list[int]) -> finite.Finite:
        return finite.Search(weights, trees.huffman_tree(weights))


class Rejection(_ByDigits):
    """A fair index, kept with the chance of its weight over the largest. It takes n * max(p) rounds.

    Parameters
    ----------
    weights : 1-D array_like
        As for `AliasTable`, up to 2**22 of them.

    Examples
    --------
    >>> exactrand.finite.Rejection([1, 2]).sample(exactrand.Coins.from_digits("011", base=2))
    1
    """

    def _build(self, weights: list[int]) -> finite.Finite:
        return finite.Rejection(weights)


class KnuthYao(_ByDigits):
    """The tree that reads the fewest digits: within 2 bits of the entropy, on average.

    Parameters
    ----------
    weights : 1-D array_like
        As for `AliasTable`, up to 2**22 of them.

    Examples
    --------
    >>> coins = exactrand.Coins.from_digits("011", base=2)
    >>> exactrand.finite.KnuthYao([2, 1, 1]).sample(coins, 2), coins.used
    (array([0, 2]), 3)
    """

    def _build(self, weights: list[int]) -> finite.Finite:
        return finite.KnuthYao(weights)
