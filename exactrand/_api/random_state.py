"""The drop-in for numpy's RandomState. Each method is made from the Generator's of the same law."""

import copyreg
import inspect
from collections.abc import Collection
from typing import Any

import numpy as np

from exactrand._api.generator import Generator
from exactrand._api.methods.entry import Entry
from exactrand._api.sources import SystemBits
from exactrand._distributions import basic, discrete
from exactrand._fill.integers import bounds, choice, shuffles
from exactrand._fill.vectors import counts, reals, shares

# What a pickle adds to numpy's state: the bit generator, and the attributes that a subclass or a user has set.
_SOURCE, _ATTRIBUTES = "source", "attributes"


class RandomState(np.random.RandomState):
    """A `numpy.random.RandomState` whose every variate is the ideal one, rounded once.

    It has numpy's seeding, signatures and states. `randint`, `bytes`, the shuffles and `choice` without `p` give
    numpy's own values. Each other method gives those that `Generator` gives on the same bit generator.

    Parameters
    ----------
    seed : None, int, array_like of ints or BitGenerator, optional
        As in numpy. All but a bit generator seed an MT19937.

    Examples
    --------
    >>> exactrand.RandomState(0).randn(2, 3).shape
    (2, 3)
    >>> exactrand.RandomState(0).permutation(5), np.random.RandomState(0).permutation(5)
    (array([2, 0, 1, 3, 4]), array([2, 0, 1, 3, 4]))
    """

    __module__ = "exactrand"

    def __reduce__(self) -> tuple[Any, ...]:
        """It does not call the constructor, as that of a subclass may take other arguments."""
        state = {**self.get_state(legacy=False), _SOURCE: self._bit_generator, _ATTRIBUTES: vars(self)}
        return copyreg.__newobj__, (type(self),), state  # type: ignore[attr-defined]

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, dict) and _SOURCE in state:
            super().__init__(state[_SOURCE])
            vars(self).update(state[_ATTRIBUTES])
        if not isinstance(self._bit_generator, SystemBits):  # which has no state to set
            self.set_state(state)


def _plain(name: str, **default: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, **default)


def _parameters_of(method: str, last: str = "size", required: Collection[str] = ()) -> list[inspect.Parameter]:
    """Those of the Generator's method, up to the last that numpy's legacy one has."""
    own = list(inspect.signature(getattr(Generator, method)).parameters.values())[1:]
    own = own[: [x.name for x in own].index(last) + 1]
    return [_plain(x.name) if x.name in required else _plain(x.name, default=x.default) for x in own]


def _add(name: str, like: str, parameters: list[inspect.Parameter], target: Any = None, through: Any = None) -> None:
    """By default it runs just what the Generator's method `like` does."""
    model: Entry = getattr(Generator, like)
    signature = inspect.Signature([_plain("self"), *parameters])

    def declaration(*arguments: Any, **keywords: Any) -> None:
        try:
            signature.bind(*arguments, **keywords)
        except TypeError as error:
            raise TypeError(f"{name}() {error}") from None

    summary = (model.__doc__ or "").partition("\n")[0]
    declaration.__signature__ = signature  # type: ignore[attr-defined]
    declaration.__name__, declaration.__qualname__ = name, f"RandomState.{name}"
    declaration.__doc__ = f"{summary}\n\nIt is `Generator.{like}`, with the arguments of numpy's legacy `{name}`."
    entry = Entry(target or model.target, model.arrays, declaration)
    entry.is_lenient, entry.through = True, through
    setattr(RandomState, name, entry)


_LENGTHS = [inspect.Parameter("args", inspect.Parameter.VAR_POSITIONAL)]

_add("random_sample", "random", _parameters_of("random"))
_add("random", "random", _parameters_of("random"), through="random_sample")
_add("rand", "random", _LENGTHS, through="random_sample")
_add("randn", "standard_normal", _LENGTHS, through="standard_normal")
_add("randint", "integers", [*_parameters_of("integers"), _plain("dtype", default=int)], bounds.randint)
_add("shuffle", "shuffle", _parameters_of("shuffle", "x"))
_add("permutation", "permutation", _parameters_of("permutation", "x"), shuffles.legacy_permutation)
_add("choice", "choice", _parameters_of("choice", "p"), choice.legacy_choice)
_add("uniform", "uniform", _parameters_of("uniform"), basic.legacy_uniform)
_add("hypergeometric", "hypergeometric", _parameters_of("hypergeometric"), discrete.legacy_hypergeometric)
_add("negative_binomial", "negative_binomial", _parameters_of("negative_binomial"), discrete.legacy_negative_binomial)
_add("dirichlet", "dirichlet", _parameters_of("dirichlet"), shares.legacy_dirichlet)
_add("multinomial", "multinomial", _parameters_of("multinomial", required=["pvals"]), counts.legacy_multinomial)
_add(
    "multivariate_normal",
    "multivariate_normal",
    _parameters_of("multivariate_normal", "tol", required=["cov"]),
    reals.legacy_multivariate_normal,
)
for _name in dir(np.random.RandomState):
    if isinstance(getattr(Generator, _name, None), Entry) and _name not in vars(RandomState):
        _add(_name, _name, _parameters_of(_name))
