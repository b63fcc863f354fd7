"""The sampler for a user's formula."""

import copyreg
import inspect
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.custom.common import Custom, checked_function
from exactrand._api.lazy_real import Rounded
from exactrand._api.tables import bit_generator_in
from exactrand._api.types import Out, RealsLike, Size
from exactrand._distributions import recording
from exactrand._distributions.spec import Distribution, Parameter, show
from exactrand._engines.formula.definition import Digits
from exactrand._engines.sampler import PARAMETER_LIMIT
from exactrand._fill.driver import sample, sample_digits
from exactrand._fill.numbers import whole_number
from exactrand._source.float_mode import in_default_mode

MAX_BITS = 100_000

_RESERVED = ("rng", "size", "dtype", "out", "bits")


def _parameter_names(function: Callable[..., Any]) -> list[str]:
    """Those after the first that have no default."""
    declared = [*inspect.signature(function).parameters.values()]
    if not declared or declared[0].kind > inspect.Parameter.POSITIONAL_OR_KEYWORD:
        raise TypeError("formula must take `draw` as its first argument, as in lambda draw, s: s * draw.normal()")
    required = [x for x in declared[1:] if x.default is x.empty and x.kind != x.VAR_KEYWORD]
    for parameter in required:
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.VAR_POSITIONAL):
            raise TypeError(f"the parameters of a formula go by name, so it cannot have {str(parameter)!r} by position")
        if parameter.name in _RESERVED:
            raise TypeError(f"a formula cannot have a parameter {parameter.name!r}, as `sample` has its own")
    if len(required) > PARAMETER_LIMIT:
        raise ValueError(f"a formula is limited to {PARAMETER_LIMIT} parameters, got {len(required)}")
    return [parameter.name for parameter in required]


def _rounded(value: Fraction, direction: int) -> Rounded:
    result = Rounded(value)
    result.__setstate__(direction)
    return result


def _is_float(dtype: DTypeLike | None) -> bool:
    try:
        return dtype is not None and np.dtype(dtype).kind == "f"
    except TypeError:  # which the driver puts in better words
        return False


class FormulaSampler(Custom):
    """The law of any formula in random draws, written in plain numpy. Its ideal value is rounded once.

    Parameters
    ----------
    formula : callable
        ``formula(draw, **parameters)`` returns one number. It is called on symbols when the sampler is built, once
        for each way through its branches. It may use arithmetic, comparisons, `np.where`, numpy's elementary
        functions, and these:

        - ``draw.uniform(low=0, high=1)``, ``draw.normal(loc=0, scale=1)``, ``draw.exponential(scale=1)``,
          ``draw.gamma(shape, scale=1)``, ``draw.poisson(lam=1)`` and ``draw.binomial(n, p)``: independent ideal
          variates, whose arguments may depend on earlier ones
        - ``draw.require(condition)``: start again unless it holds
        - ``draw.pi`` and ``draw.exact(x)``: ideal constants. ``np.sqrt(draw.exact(2))`` is the true root of 2, and
          ``np.sqrt(2)`` is a double near it.

        A Python ``if`` may test the parameters, and is decided exactly. A branch that raises refuses them. An argument
        that has a default stays a constant. The limits are 32 draws, 16 parameters, 64 paths and 2,000 operations.
        Sampling raises ValueError where a step is undefined, a value is exactly on a boundary by a cancellation that
        cannot be seen, or the conditions are almost never met.

    Examples
    --------
    >>> payoff = exactrand.FormulaSampler(lambda draw, s, v: np.maximum(s * np.exp(v * draw.normal()) - 100, 0))
    >>> payoff.sample(exactrand.default_rng(1), (10**5, 2), s=90, v=[0.1, 0.3]).mean(axis=0).round()
    array([1., 9.])
    """

    __module__ = "exactrand"

    @in_default_mode
    def __init__(self, formula: Callable[..., Any]) -> None:
        names = _parameter_names(checked_function(formula, "formula"))
        tree = recording.trace(formula, names)
        self._set_up(recording.record_of(tree, names), tree)

    @in_default_mode
    def __setstate__(self, record: dict[str, Any]) -> None:
        """A pickle holds the traced formula, and not the function."""
        self._set_up(record, recording.tree_of(record))

    def _set_up(self, record: dict[str, Any], tree: Any) -> None:
        """Only a float can be NaN. So there is one law for floats, and one for all else."""
        self._recipe = copyreg.__newobj__, (type(self),), record  # type: ignore[attr-defined]
        self._names: Sequence[str] = record["parameters"]
        self._is_whole = recording.is_whole(tree)

        def law(nan: bool, integer: bool) -> Distribution:
            outline = partial(recording.outline, tree, len(self._names), integer)
            return Distribution(outline, *(Parameter(name, nan=nan) for name in self._names), integer=integer)

        self._floats, self._numbers = law(True, False), law(False, self._is_whole)
        (self._numbers if self._is_whole else self._floats).traced()

    def sample(
        self,
        rng: np.random.Generator,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Out = None,
        bits: int | None = None,
        **parameters: RealsLike,
    ) -> Any:
        """Samples, each rounded once.

        Parameters
        ----------
        rng : Generator
            The source.
        size, out : optional
            As for `Generator.normal`.
        dtype : optional
            float64, float32 or float16. A formula whose value is a count or a truth gives int64 by default, and also
            takes object.
        bits : int, optional
            Round to so many significant bits, from 1 to 100,000, and give a `Rounded`, or an object array of them.
        **parameters : float or array_like
            Each of the formula's, by name. They broadcast together.

        Returns
        -------
        float, int, Rounded or ndarray

        Examples
        --------
        >>> cauchy = exactrand.FormulaSampler(lambda draw: np.tan(draw.pi * (draw.uniform() - 0.5)))
        >>> cauchy.sample(exactrand.default_rng(1), bits=1000).man_exp[0].bit_length() > 980
        True
        """
        try:
            values = tuple([parameters[name] for name in self._names])
        except KeyError:
            values = ()
        if len(values) != len(self._names) or len(parameters) != len(values):
            raise TypeError(
                f"the formula's parameters are {[*self._names]}, each by name; got {[*parameters]}. An argument that "
                "has a default is a constant"
            )
        bit_generator = bit_generator_in(rng)
        if bits is not None:
            return self._sample_digits(bit_generator, values, size, dtype, out, bits)
        is_whole = self._is_whole and not _is_float(dtype)
        return sample(self._numbers if is_whole else self._floats, bit_generator, values, size, dtype, out)

    @in_default_mode
    def _sample_digits(self, source: Any, values: tuple[Any, ...], size: Size, dtype: Any, out: Out, bits: int) -> Any:
        if dtype is not None and dtype is not object and dtype != np.dtype(object):
            raise TypeError(f"bits sets the format, so dtype must be left out or be object, got {show(dtype)}")
        digits = Digits(whole_number(bits, "bits", 1, MAX_BITS), _rounded)
        return sample_digits(self._numbers, source, values, size, out, digits)
