"""The drop-in for numpy's Generator."""

# mypy: disable-error-code="override"

from operator import index
from typing import Any, Self

import numpy as np

from exactrand._api.methods.basic import BasicMethods
from exactrand._api.methods.discrete import DiscreteMethods
from exactrand._api.methods.gamma import GammaMethods
from exactrand._api.methods.transform import TransformMethods
from exactrand._api.methods.vector import VectorMethods
from exactrand._api.parallel.spawning import spawn
from exactrand._api.types import RealsLike, Size
from exactrand._distributions.spec import show
from exactrand._fill.vectors.call import the_one_given
from exactrand._fill.vectors.choice import weighted_indices
from exactrand._source.float_mode import in_default_mode


class Generator(BasicMethods, TransformMethods, GammaMethods, DiscreteMethods, VectorMethods):
    """A `numpy.random.Generator` whose every variate is the ideal one, rounded once.

    All state is in the bit generator. `integers`, `bytes`, `shuffle`, `permutation` and `permuted` are
    numpy's own, which are exact already.

    Parameters
    ----------
    bit_generator : BitGenerator
        The source of 64-bit words: any object with numpy's `capsule` and `lock`.

    Examples
    --------
    >>> rng = exactrand.Generator(np.random.Philox(1))
    >>> rng.normal(3, 2.5, size=4).shape
    (4,)
    """

    __module__ = "exactrand"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.bit_generator,), vars(self) or None

    def __setstate__(self, state: Any) -> None:
        """Take a subclass's attributes from a pickle or, as numpy does, the state of a bit generator."""
        if isinstance(state, dict) and "bit_generator" in state:
            self.bit_generator.state = state
        elif state is not None:
            vars(self).update(state)

    def spawn(self, n_children: int) -> list[Self]:
        """Independent generators of this class. Calls from several threads give distinct ones.

        Parameters
        ----------
        n_children : int
            How many.

        Returns
        -------
        list of Generator

        Examples
        --------
        >>> first, second = exactrand.default_rng(1).spawn(2)
        >>> first.random() != second.random()
        True
        """
        return [type(self)(child) for child in spawn(self.bit_generator, n_children)]

    @in_default_mode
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
        weights : 1-D array_like, optional
            In place of p: floats, ints or Fractions with any positive total.
        log_weights : 1-D array_like, optional
            In place of p: the logarithms of weights, of any size. An entry of -inf is never drawn.

        Returns
        -------
        element or ndarray

        Examples
        --------
        >>> exactrand.default_rng(1).choice(["a", "b"], 3, weights=[0, 7]).tolist()
        ['b', 'b', 'b']
        """
        if p is None and weights is None and log_weights is None:
            return super().choice(a, size, replace, None, axis, shuffle)
        name, values = the_one_given(("p", "weights", "log_weights"), (p, weights, log_weights))
        elements = np.asarray(a)
        try:
            population = elements.shape[axis] if elements.ndim else index(elements.item())
        except TypeError:
            raise ValueError(f"a must be a sequence or an integer, got {show(a)}") from None
        if population <= 0:
            raise ValueError(f"a cannot be empty when {name} is given, got {show(a)}")
        indices = weighted_indices(self.bit_generator, population, size, replace, name, values)
        if elements.ndim == 0:
            return indices
        if size is not None and np.ndim(indices) == 0 and elements.ndim == 1:
            return elements[np.ravel(indices)].reshape(())
        return elements.take(indices, axis=axis)


def default_rng(seed: Any = None) -> Generator:
    """A `Generator`, by default on PCG64.

    Parameters
    ----------
    seed : None, int, array_like of ints, SeedSequence, BitGenerator, Generator or RandomState, optional
        All that `numpy.random.default_rng` takes. One of our generators is returned as it is. One of
        numpy's shares its bit generator with the result.

    Returns
    -------
    Generator

    Examples
    --------
    >>> exactrand.default_rng(7).normal() == exactrand.default_rng(7).normal()
    True
    """
    if isinstance(seed, Generator):
        return seed
    return Generator(bit_generator_of(seed))


def bit_generator_of(seed: Any) -> Any:
    if hasattr(seed, "capsule") and hasattr(seed, "lock"):
        return seed
    if isinstance(seed, np.random.RandomState):
        return seed._bit_generator
    return np.random.default_rng(seed).bit_generator


default_rng.__module__ = "exactrand"
