"""The Generator's uniform integers, shuffles and choices. Without weights, they give numpy's values and state."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import DURSTENFELD, EFRAIMIDIS, LEMIRE, citing, devroye
from exactrand._api.methods.entry import runs
from exactrand._api.types import RealsLike, Size
from exactrand._fill.arguments import BOUNDS
from exactrand._fill.integers import bounds, choice, shuffles
from exactrand._fill.vectors.weight_rows import WEIGHT_ROW


class IntegerMethods(np.random.Generator):
    @citing(LEMIRE)
    @runs(bounds.integers, low=BOUNDS, high=BOUNDS)
    def integers(
        self, low: Any, high: Any = None, size: Size = None, dtype: DTypeLike = np.int64, endpoint: bool = False
    ) -> Any:
        """Integers from low up to high, each with the same chance.

        The chance of k, for low <= k < high, is ``1 / (high - low)``.

        Parameters
        ----------
        low, high : int or array_like
            The bounds. With only one, it is high, and low is 0.
        size : int or tuple of ints, optional
            How many. By default, one for each element of the broadcast bounds.
        dtype : dtype, optional
            Any integer type, or bool.
        endpoint : bool, optional
            Whether high itself can come.

        Returns
        -------
        integer or ndarray

        Examples
        --------
        >>> exactrand.default_rng(1).integers(1, 7, 5), np.random.default_rng(1).integers(1, 7, 5)
        (array([3, 4, 5, 6, 1]), array([3, 4, 5, 6, 1]))
        """

    @citing(DURSTENFELD)
    @runs(shuffles.shuffle)
    def shuffle(self, x: Any, axis: int = 0) -> None:
        """Put an array or a list in a random order, in place.

        The chance of each order of n items is ``1 / factorial(n)``.

        Parameters
        ----------
        x : ndarray or mutable sequence
            What to shuffle.
        axis : int, optional
            The axis of an array whose slices are moved, each as a whole.

        Examples
        --------
        >>> cards = ["a", "b", "c", "d"]
        >>> exactrand.default_rng(2).shuffle(cards)
        >>> cards
        ['d', 'c', 'a', 'b']
        """

    @citing(DURSTENFELD)
    @runs(shuffles.permutation)
    def permutation(self, x: Any, axis: int = 0) -> Any:
        """A shuffled copy.

        The chance of each order of n items is ``1 / factorial(n)``.

        Parameters
        ----------
        x : int or array_like
            What to copy; an int stands for ``arange(x)``.
        axis : int, optional
            The axis whose slices are moved, each as a whole.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> exactrand.default_rng(2).permutation(4)
        array([3, 2, 0, 1])
        """

    @citing(DURSTENFELD)
    @runs(shuffles.permuted)
    def permuted(self, x: Any, *, axis: int | None = None, out: Any = None) -> Any:
        """A copy in which each line along an axis is shuffled apart from the others.

        The chance of each order of a line of n entries is ``1 / factorial(n)``.

        Parameters
        ----------
        x : array_like
            What to copy.
        axis : int, optional
            The axis of the lines. By default, all entries are shuffled as one line.
        out : ndarray, optional
            An array of the same shape, to fill and return. It may be x.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> exactrand.default_rng(2).permuted([[1, 2, 3], [4, 5, 6]], axis=1).sum(axis=1)
        array([ 6, 15])
        """

    @citing(devroye("III"), EFRAIMIDIS)
    @runs(choice.choice, p=WEIGHT_ROW, weights=WEIGHT_ROW, log_weights=WEIGHT_ROW)
    def choice(
        self,
        a: Any,
        size: Size = None,
        replace: bool = True,
        p: "RealsLike | None" = None,
        axis: int = 0,
        shuffle: bool = True,
        *,
        weights: "RealsLike | None" = None,
        log_weights: "RealsLike | None" = None,
    ) -> Any:
        """Elements of an array, chosen at random.

        The chance of element k is ``weights[k] / sum(weights)``; by default, all weigh the same.

        To draw again and again from the same weights, build an `AliasTable` once.

        Parameters
        ----------
        a : array_like or int
            The elements; an int stands for ``arange(a)``.
        size : int or tuple of ints, optional
            How many to choose. By default one, with no axis for it.
        replace : bool, optional
            If False, draws are successive: each is weighted among the elements still left. So the chance
            of being included is not in proportion to the weight.
        p : 1-D array_like, optional
            Chances that sum to about 1. They are divided by their exact sum.
        axis : int, optional
            The axis of `a` to choose along.
        shuffle : bool, optional
            As in numpy. It has no effect on a weighted choice.
        weights : array_like, optional
            In place of p: floats, ints or Fractions with any positive total. With ``replace=False`` it may be a batch
            of rows. Each row then has its own sample of `size`, and the batch's axes come first.
        log_weights : array_like, optional
            In place of p: the logarithms of weights, of any size. An entry of -inf is never drawn.

        Returns
        -------
        element or ndarray

        Examples
        --------
        >>> exactrand.default_rng(1).choice(["a", "b"], 3, weights=[0, 7]).tolist()
        ['b', 'b', 'b']
        """
