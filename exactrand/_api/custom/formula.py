"""The sampler for a user's formula."""

import copyreg
import inspect
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.compilable import Compilable, Outline
from exactrand._api.custom.common import Custom, Laws, checked_function, parameter_names, values_of
from exactrand._api.lazy_real import Rounded
from exactrand._api.tables import bit_generator_in
from exactrand._api.types import Out, RealsLike, Size
from exactrand._distributions import recording
from exactrand._distributions.spec import Distribution, show
from exactrand._engines.formula.definition import Digits
from exactrand._engines.sampler import PARAMETER_LIMIT
from exactrand._fill.driver import sample, sample_digits
from exactrand._fill.numbers import whole_number
from exactrand._source.float_mode import in_default_mode

MAX_BITS = 100_000

_RESERVED = ("rng", "size", "dtype", "out", "bits")


def _rounded(value: Fraction, direction: int) -> Rounded:
    result = Rounded(value)
    result.__setstate__(direction)
    return result


class FormulaSampler(Custom, Compilable):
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
        - ``draw.density(pdf, support, **parameters)`` and ``draw.mass(pmf, support, **parameters)``: an ideal draw of
          the law that `DensitySampler` or `MassSampler` would make of those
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
        declared = [*inspect.signature(checked_function(formula, "formula")).parameters.values()]
        if not declared or declared[0].kind > inspect.Parameter.POSITIONAL_OR_KEYWORD:
            raise TypeError("formula must take `draw` as its first argument, as in lambda draw, s: s * draw.normal()")
        names = parameter_names(formula, "a formula", _RESERVED, PARAMETER_LIMIT)
        tree = recording.trace(formula, names)
        self._set_up(recording.record_of(tree, names), tree)

    @in_default_mode
    def __setstate__(self, record: dict[str, Any]) -> None:
        """A pickle holds the traced formula, and not the function."""
        self._set_up(record, recording.tree_of(record))

    def _set_up(self, record: dict[str, Any], tree: Any) -> None:
        self._recipe = copyreg.__newobj__, (type(self),), record  # type: ignore[attr-defined]
        self._laws = Laws(tree, record["parameters"])

    def _outline(self) -> Outline:
        return Outline(tuple(self._laws.names), self._laws.is_whole)

    def _compiled_law(self, has_support: bool, is_float: bool) -> tuple[Distribution, tuple[object, ...]]:
        return self._laws.law_for(np.float64 if is_float else None), ()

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
        values = values_of(parameters, self._laws.names, "formula")
        bit_generator = bit_generator_in(rng)
        if bits is not None:
            return self._sample_digits(bit_generator, values, size, dtype, out, bits)
        return sample(self._laws.law_for(dtype), bit_generator, values, size, dtype, out)

    @in_default_mode
    def _sample_digits(self, source: Any, values: tuple[Any, ...], size: Size, dtype: Any, out: Out, bits: int) -> Any:
        if dtype is not None and dtype is not object and dtype != np.dtype(object):
            raise TypeError(f"bits sets the format, so dtype must be left out or be object, got {show(dtype)}")
        digits = Digits(whole_number(bits, "bits", 1, MAX_BITS), _rounded)
        return sample_digits(self._laws.numbers, source, values, size, out, digits)
