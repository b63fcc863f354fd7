"""The drop-in for numpy's Generator."""

# mypy: disable-error-code="override"

from typing import Any, Self

import numpy as np

from exactrand._api.methods.basic import BasicMethods
from exactrand._api.methods.discrete import DiscreteMethods
from exactrand._api.methods.gamma import GammaMethods
from exactrand._api.methods.integers import IntegerMethods
from exactrand._api.methods.transform import TransformMethods
from exactrand._api.methods.vector import VectorMethods
from exactrand._api.parallel.spawning import spawn


class Generator(BasicMethods, TransformMethods, GammaMethods, DiscreteMethods, VectorMethods, IntegerMethods):
    """A `numpy.random.Generator` whose every variate is the ideal one, rounded once.

    All state is in the bit generator. `integers`, `bytes`, the shuffles and `choice` without weights give
    numpy's own values, which are exact already.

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
