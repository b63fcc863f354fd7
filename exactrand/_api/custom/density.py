"""The samplers for a user's density and mass function."""

import copyreg
import inspect
import math
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, ClassVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactrand._api import known_answers
from exactrand._api.compilable import Compilable, Outline
from exactrand._api.custom.common import (
    Custom,
    Floats,
    Laws,
    checked_function,
    checked_pair,
    checked_support,
    parameter_names,
    values_of,
)
from exactrand._api.tables import bit_generator_in
from exactrand._api.types import NumberLike, Out, RealsLike, Shape, Size
from exactrand._distributions import densities, recording
from exactrand._distributions.spec import Distribution, show
from exactrand._engines.concave.family import Family, table_of
from exactrand._engines.concave.filter import ConcaveVariate
from exactrand._engines.density.curve import X
from exactrand._engines.density.filter import Density
from exactrand._engines.density.points import Points
from exactrand._engines.density.tails import BoundError
from exactrand._engines.guards.definition import GuardError, is_positive
from exactrand._engines.sampler import PARAMETER_LIMIT
from exactrand._fill.driver import sample
from exactrand._fill.numbers import exact_number
from exactrand._language import steps
from exactrand._language.forms import where
from exactrand._language.graph import Node, as_node, oracle
from exactrand._language.lowering import lowering
from exactrand._source.float_mode import in_default_mode

Support = tuple[NumberLike, NumberLike]
Supports = tuple[RealsLike, RealsLike]

_LINE = (-math.inf, math.inf)
_ENDS = ("support[0]", "support[1]")  # the last parameters of the formula that serves a call with its own
_RESERVED = ("rng", "size", "dtype", "out", "support")


def _holds(condition: Node) -> bool:
    """For an `if` on constants."""
    try:
        return is_positive(lowering()(where(condition, 1, 0)), condition, ())
    except GuardError as error:
        raise ValueError(*error.args) from None


def _law_of(points: Points) -> Distribution:
    density = Density(points)
    return Distribution(lambda: density, integer=points.table.curve.is_whole)


def _flat_draws(rng: np.random.Generator) -> list[Any]:
    reals, wholes = (
        _law_of(table_of(as_node(1), ends, is_whole)) for ends, is_whole in [((1, 3), False), ((-9, 8), True)]
    )
    calls = (reals, np.float64), (reals, np.float32), (wholes, np.int64)
    return [sample(law, rng.bit_generator, (), 50, dtype, None) for law, dtype in calls]


DENSITY_ANSWER = _flat_draws, 0x31724B8C


@cache
def _check_loop() -> None:
    known_answers.check("densities", *DENSITY_ANSWER)


class _Curve(Custom, Compilable):
    """A pickle has the support, and the traced function: as `steps` if it has no free parameter, and else as the
    `record` of a formula that draws from it."""

    _is_whole: ClassVar[bool]
    _name: ClassVar[str]

    def _trace(self, function: Callable[..., Any], support: Support, fixed: dict[str, Any]) -> None:
        ends = self._checked_support(support)
        names = self._free_names(checked_function(function, self._name), fixed)
        if names:
            tree = self._tree_of(function, names, fixed)
            self._set_up({"record": recording.record_of(tree, [*names, *_ENDS]), "support": ends})
            return
        token = oracle.set(_holds)
        try:
            written, _ = steps.steps_of([densities.graph_of(function, fixed)])
        finally:
            oracle.reset(token)
        self._set_up({"version": steps.VERSION, "steps": written, "support": ends})

    def _free_names(self, function: Callable[..., Any], fixed: dict[str, Any]) -> list[str]:
        """A function that can be called with no more has none, whatever else it would take."""
        try:
            inspect.signature(function).bind(None, **fixed)
        except TypeError:
            return parameter_names(function, f"a {self._name}", _RESERVED, PARAMETER_LIMIT - len(_ENDS), fixed)
        except ValueError:  # it has no signature
            pass
        return []

    def _checked_support(self, support: Any) -> tuple[Any, Any]:
        if not self._is_whole:
            low, high = checked_support(support)
        else:
            low, high = (exact_number(end, "support") for end in checked_pair(support))
            if not (low < math.inf and high > -math.inf and (low == -math.inf or math.ceil(low) <= high)):
                raise ValueError(f"support must hold a whole number, got ({show(low)}, {show(high)})")
        for end in low, high:
            if sys.float_info.max < abs(end) < math.inf:
                raise ValueError(f"support must have ends that are infinite or within the doubles, got {show(end)}")
        return low, high

    def _tree_of(self, function: Callable[..., Any], names: Sequence[str], fixed: dict[str, Any]) -> Any:
        def formula(draw: Any, /, **given: Any) -> Any:
            ends = [given.pop(name) for name in _ENDS]
            return (draw.mass if self._is_whole else draw.density)(function, ends, **given, **fixed)

        return recording.trace(formula, [*names, *_ENDS])

    @in_default_mode
    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set_up(state)

    def _set_up(self, state: dict[str, Any]) -> None:
        """`_table` serves calls with no parameter and no support, and `_laws` the others."""
        self._recipe = copyreg.__newobj__, (type(self),), state  # type: ignore[attr-defined]
        self._support = self._checked_support(state["support"])
        self._table: Distribution | None = None
        self._laws: Laws | None = None
        self._names: Sequence[str] = ()
        if "record" in state:
            self._laws = Laws(recording.tree_of(state["record"]), state["record"]["parameters"])
            self._names = self._laws.names[: -len(_ENDS)]
            return
        self._written = steps.nodes_of(steps.current_steps(state), {"x": lambda _: X})[-1]
        densities.warn_of_overflow(self._written, self._name)
        try:
            points = table_of(self._written, self._support, self._is_whole)
        except BoundError:
            low, high = map(as_node, self._support)
            if not ConcaveVariate(Family(self._written, low, high, self._is_whole)).has_envelope():
                raise
            return
        points.table.warn_of_assumptions()
        _check_loop()
        self._table = _law_of(points)

    @in_default_mode
    def _laws_on_any_support(self) -> Laws:
        self._laws = Laws(self._tree_of(lambda x: self._written, (), {}), _ENDS)
        return self._laws

    def _sample(self, rng: Any, size: Size, dtype: Any, out: Out, support: Any, parameters: dict[str, Any]) -> Any:
        if support is None and not parameters and self._table is not None:
            return sample(self._table, bit_generator_in(rng), (), size, dtype, out)
        values = values_of(parameters, self._names, self._name)
        values += self._support if support is None else checked_pair(support)
        return sample(self._law_with_ends(), bit_generator_in(rng), values, size, dtype, out)

    def _law_with_ends(self) -> Distribution:
        laws = self._laws or self._laws_on_any_support()
        return laws.numbers if self._is_whole else laws.floats

    def _outline(self) -> Outline:
        return Outline(tuple(self._names), self._is_whole, takes_floats=not self._is_whole, takes_support=True)

    def _compiled_law(self, has_support: bool, is_float: bool) -> tuple[Distribution, tuple[object, ...]]:
        if self._table is not None and not has_support:
            return self._table, ()
        return self._law_with_ends(), () if has_support else self._support


class DensitySampler(_Curve):
    """The law with a given density, written in plain numpy.

    Interval arithmetic proves bounds on the density everywhere, so no peak can be missed. If the proof fails in a tail
    or at a pole, there is an `InexactWarning` that says what is assumed.

    Parameters
    ----------
    pdf : callable
        ``pdf(x, **parameters)`` is called on symbols when the sampler is built. It may use arithmetic, comparisons,
        `np.where`, `np.select`, `np.interp`, numpy's elementary functions, sums and products over arrays of data, and
        the error, gamma and beta functions of `scipy.special`, with i0, i1, k0 and k1. Floats in it count at their
        exact value. It need not be normalised, and its values may lie outside the range of doubles.
    support : (low, high), optional
        The ends, with low < high. Either may be infinite.
    **parameters : float or ndarray
        Arguments of `pdf` that are fixed. A number is an exact constant, so ``gamma(a)`` does not overflow. If that
        leaves no argument without a value, the sampler builds a table. The others, up to 14, are given to `sample`.

    Examples
    --------
    >>> rng = exactrand.default_rng(1)
    >>> planck = exactrand.DensitySampler(lambda x: x**3 / np.expm1(x), support=(0, np.inf))
    >>> round(float(planck.sample(rng, 10**6).mean()), 1)
    3.8
    >>> gamma = exactrand.DensitySampler(lambda x, a, b: x ** (a - 1) * np.exp(-b * x), (0, np.inf))
    >>> bool((gamma.sample(rng, a=[0.5, 300], b=2, support=(200, np.inf)) > 200).all())
    True
    """

    __module__ = "exactrand"
    _is_whole, _name = False, "pdf"

    @in_default_mode
    def __init__(self, pdf: Callable[..., Any], support: Support = _LINE, **parameters: Any) -> None:
        self._trace(pdf, support, parameters)

    @overload
    def sample(self, rng: np.random.Generator, size: None = None, *, dtype: DTypeLike = ...) -> float: ...
    @overload
    def sample(self, rng: np.random.Generator, size: Shape, *, dtype: DTypeLike = ..., out: Out = None) -> Floats: ...
    @overload
    def sample(
        self,
        rng: np.random.Generator,
        size: Size = None,
        *,
        dtype: DTypeLike = ...,
        out: Out = None,
        support: Supports | None = None,
        **parameters: RealsLike,
    ) -> Any: ...
    def sample(
        self,
        rng: np.random.Generator,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
        support: Supports | None = None,
        **parameters: RealsLike,
    ) -> Any:
        """Samples, each rounded once.

        A density that is log-concave in x, log x or logit x takes a few microseconds for new parameters or a new
        support. Any other builds a table for each set. A call warns if it builds over 50, and is limited to 1,000.

        Parameters
        ----------
        rng : Generator
            The source.
        size, dtype, out : optional
            As for `Generator.normal`.
        support : (low, high), optional
            In place of the sampler's own. The ends may be arrays.
        **parameters : float or array_like
            Each argument of `pdf` that was not fixed, by name. They broadcast together, and with the ends.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> laplace = exactrand.DensitySampler(lambda x, centre: np.exp(-abs(x - centre) / 2), (0, 10))
        >>> round(float(laplace.sample(exactrand.default_rng(1), 10**5, centre=0.3).mean()), 1)
        2.0
        """
        return self._sample(rng, size, dtype, out, support, parameters)


class MassSampler(_Curve):
    """The law on the whole numbers with a given mass function, written in plain numpy.

    It is `DensitySampler` for counts, with the same functions, parameters and proofs.

    Parameters
    ----------
    pmf : callable
        ``pmf(k, **parameters)``, which need not be normalised. Write k! as ``scipy.special.gamma(k + 1)``.
    support : (low, high), optional
        Both ends are included. Either may be infinite.
    **parameters : float or ndarray
        Arguments of `pmf` that are fixed. The others are given to `sample`.

    Examples
    --------
    >>> from scipy.special import gamma
    >>> positive_poisson = exactrand.MassSampler(lambda k, lam: lam**k / gamma(k + 1), (1, np.inf), lam=2)
    >>> round(float(positive_poisson.sample(exactrand.default_rng(1), 10**6).mean()), 1)
    2.3
    """

    __module__ = "exactrand"
    _is_whole, _name = True, "pmf"

    @in_default_mode
    def __init__(self, pmf: Callable[..., Any], support: Support = _LINE, **parameters: Any) -> None:
        self._trace(pmf, support, parameters)

    def sample(
        self,
        rng: np.random.Generator,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: NDArray[Any] | None = None,
        support: Supports | None = None,
        **parameters: RealsLike,
    ) -> Any:
        """Samples. One that is beyond int64 saturates, with a warning.

        Parameters
        ----------
        rng : Generator
            The source.
        size, dtype, out : optional
            As for `Generator.poisson`. With ``dtype=object`` nothing saturates.
        support, **parameters : optional
            As for `DensitySampler.sample`. Here only a function that is log-concave in k needs no table.

        Returns
        -------
        int or ndarray

        Examples
        --------
        >>> laplace = exactrand.MassSampler(lambda k, scale: np.exp(-abs(k) / scale))
        >>> int(laplace.sample(exactrand.default_rng(1), 1000, scale=2, support=(-3, 3)).max())
        3
        """
        return self._sample(rng, size, dtype, out, support, parameters)
