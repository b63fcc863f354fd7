"""The alias table, and the interface that all samplers of a finite distribution share."""

from fractions import Fraction
from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from exactrand._api.coins import Coins
from exactrand._api.compilable import Compilable, Outline
from exactrand._api.types import Out, RealsLike, Shape, Size
from exactrand._distributions.spec import Distribution, show
from exactrand._engines.weights.log_table import LogWeightedTable
from exactrand._engines.weights.table import WeightedTable
from exactrand._fill.driver import sample
from exactrand._fill.output import integer_output
from exactrand._fill.vectors.weight_rows import weight_array, weight_rows
from exactrand._fill.weights import alias_law, exact_weights
from exactrand._source.float_mode import in_default_mode


def bit_generator_in(rng: Any, others: str = "") -> Any:
    if isinstance(rng, np.random.RandomState):
        return rng._bit_generator
    if not isinstance(rng, np.random.Generator):
        raise TypeError(f"rng must be a Generator{others}, got {show(rng)}")
    return rng.bit_generator


class FiniteSampler(Compilable):
    """A subclass sets `_weights`, `_law` for words, and `_method` for digits and probabilities."""

    _weights: NDArray[Any]
    _law: Distribution
    _method: Any

    def __len__(self) -> int:
        return len(self._weights)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)} outcomes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._weights,)

    def _outline(self) -> Outline:
        return Outline(is_whole=True, takes_floats=False)

    def _compiled_law(self, has_support: bool, is_float: bool) -> tuple[Distribution, tuple[object, ...]]:
        return self._law, ()

    @overload
    def sample(self, rng: np.random.Generator | Coins, size: None = None, *, out: None = None) -> int: ...
    @overload
    def sample(self, rng: np.random.Generator | Coins, size: Shape, *, out: Out = None) -> NDArray[np.int64]: ...
    @overload
    def sample(
        self, rng: np.random.Generator | Coins, size: Size = None, *, out: NDArray[np.int64]
    ) -> NDArray[np.int64]: ...
    def sample(self, rng: np.random.Generator | Coins, size: Size = None, *, out: Out = None) -> Any:
        """Indices of outcomes, each with the chance of its weight over the total.

        Parameters
        ----------
        rng : Generator or Coins
            The source. Only the bit generator of a Generator is used, so numpy's will do.
        size : int or tuple of ints, optional
            How many. By default one, as an int.
        out : ndarray, optional
            A contiguous int64 array, to fill and return.

        Returns
        -------
        int or ndarray

        Examples
        --------
        >>> exactrand.AliasTable([0, 5, 0]).sample(exactrand.default_rng(1), 3)
        array([1, 1, 1])
        """
        if not isinstance(rng, Coins):
            return sample(self._law, bit_generator_in(rng, " or Coins"), (), size, None, out)
        return self._sample_from_coins(rng, size, out)

    @in_default_mode
    def _sample_from_coins(self, rng: Coins, size: Size, out: Out) -> Any:
        if size is None and out is None:
            return self._method.sample(rng._source)
        result = integer_output(size, out)
        flat = np.asarray(result).reshape(-1, order="A")
        for i in range(len(flat)):
            flat[i] = self._method.sample(rng._source)
        return result

    @in_default_mode
    def probabilities(self) -> list[Fraction]:
        """The exact chance of each outcome, worked out from the built table.

        Returns
        -------
        list of Fraction

        Examples
        --------
        >>> exactrand.AliasTable([1e308, 1e308, 0]).probabilities()
        [Fraction(1, 2), Fraction(1, 2), Fraction(0, 1)]
        """
        return list(self._method.probabilities())


class AliasTable(FiniteSampler):
    """A finite distribution that is built in O(n) time and sampled in O(1), with no round-off.

    Parameters
    ----------
    weights : 1-D array_like
        Floats, ints, Fractions or Decimals: finite, not negative, and with a positive total. Up to 2**27.

    Examples
    --------
    >>> table = exactrand.AliasTable([1, 2, 3])
    >>> (np.bincount(table.sample(exactrand.default_rng(1), 6 * 10**6)) / 10**6).round(1)
    array([1., 2., 3.])
    """

    __module__ = "exactrand"
    _from_logs = False

    @in_default_mode
    def __init__(self, weights: RealsLike) -> None:
        self._weights = exact_weights(weights, "weights").copy()
        self._law, self._method = alias_law(WeightedTable(self._weights))

    @classmethod
    @in_default_mode
    def from_log_weights(cls, log_weights: RealsLike) -> Self:
        """The table whose chances are in proportion to exp(log_weights), with the true exponential.

        Its chances are irrational, so it has no `probabilities`. It samples exactly all the same, from `Coins` too.

        Parameters
        ----------
        log_weights : 1-D array_like
            Numbers of any size, up to 2**27 of them. An entry of -inf is never drawn.

        Examples
        --------
        >>> table = exactrand.AliasTable.from_log_weights([-1000, -1001, -np.inf])
        >>> (np.bincount(table.sample(exactrand.default_rng(1), 10**6)) / 10**6).round(2)
        array([0.73, 0.27])
        """
        array = weight_array(log_weights, "log_weights")
        if array.ndim != 1:
            raise ValueError(f"log_weights must be 1-dimensional, got shape {array.shape}")
        built = LogWeightedTable(weight_rows(array.copy(), "log_weights"))
        table = cls.__new__(cls)
        table._weights, table._from_logs = built.logs, True
        table._law, table._method = alias_law(built)
        return table

    def __reduce__(self) -> tuple[Any, ...]:
        return (type(self).from_log_weights if self._from_logs else type(self)), (self._weights,)
