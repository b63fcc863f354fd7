"""Samplers for a user's own law."""

import copyreg
import math
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, Self, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactrand._api.coins import Coins
from exactrand._api.lazy_real import LazyReal
from exactrand._api.tables import bit_generator_in
from exactrand._api.types import NumberLike, Out, Shape, Size
from exactrand._coins.continuous.duchon import Equation
from exactrand._coins.continuous.pieces import Pieces
from exactrand._coins.continuous.pivot import workable_pieces
from exactrand._coins.continuous.user_slope import Slope, SlopeBounds, proved_pieces, proved_pieces_or_none
from exactrand._coins.polynomial import value_at
from exactrand._distributions.spec import Distribution, Parameter, show
from exactrand._distributions.tracing import formula
from exactrand._engines.density.filter import Density
from exactrand._engines.density.functions import trace
from exactrand._engines.density.symbolic import checked_steps
from exactrand._engines.density.table import Table
from exactrand._engines.digits.variate import DigitVariate
from exactrand._engines.quantile.definition import Inversion
from exactrand._fill.driver import sample
from exactrand._fill.numbers import checked_rational, exact_number, exact_rational
from exactrand._fill.output import shape_of
from exactrand._source.float_mode import in_default_mode

F = TypeVar("F")
Floats = NDArray[np.floating[Any]]

MAX_DEGREE = 64

_PIVOT = Parameter("pivot", at_least=0)


def checked_function(value: F, name: str) -> F:
    if not callable(value):
        raise TypeError(f"{name} must be callable, got {show(value)}")
    return value


def _support(support: Any) -> tuple[Any, Any]:
    if not hasattr(support, "__len__") or len(support) != 2:
        raise ValueError(f"support must be a pair (low, high), got {show(support)}")
    low, high = (exact_number(end, "support") for end in support)
    if not low < high:
        raise ValueError(f"support must have low < high, got ({show(low)}, {show(high)})")
    return low, high


class Custom:
    """`_recipe` is the public call that made it, which is what a pickle holds."""

    _recipe: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe


class _RealSampler(Custom):
    _law: Distribution

    @overload
    def sample(self, rng: np.random.Generator, size: None = None, *, dtype: DTypeLike = ...) -> float: ...
    @overload
    def sample(self, rng: np.random.Generator, size: Shape, *, dtype: DTypeLike = ..., out: Out = None) -> Floats: ...
    @overload
    def sample(self, rng: np.random.Generator, *, dtype: DTypeLike = ..., out: Floats) -> Floats: ...
    def sample(
        self, rng: np.random.Generator, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """Samples, each rounded once.

        Parameters
        ----------
        rng : Generator
            The source.
        size, dtype, out : optional
            As for `Generator.normal`.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> 0 < exactrand.CDFSampler(lambda x: x * x, (0, 1)).sample(exactrand.default_rng(1)) < 1
        True
        """
        return sample(self._law, bit_generator_in(rng), (), size, dtype, out)


class DensitySampler(_RealSampler):
    """The law with a given density, written in plain numpy. It samples at the speed of a table.

    Set-up proves boxes under and over the density by interval arithmetic, so no peak among the floats can be missed.
    Past the largest float, and nearer than any float to a pole or a 0/0, one condition is assumed and only spot
    checked: the density has no further peak there, and its mass falls at least as fast as that of
    ``abs(x)**(-1 - 1/256)``, or of ``distance**(-1 + 1/256)``.

    Parameters
    ----------
    pdf : callable
        It is called once, on a symbol. It may use arithmetic, comparisons, `np.where`, numpy's elementary
        functions, `np.sum` or `np.prod` over an array of data, and erf, erfc, ndtr, gamma and gammaln of
        `scipy.special`. Floats in it count at their exact value. It need not be normalised, and its values may lie
        outside the range of doubles.
    support : (low, high), optional
        The ends, with low < high. Either may be infinite.

    Examples
    --------
    >>> planck = exactrand.DensitySampler(lambda x: x**3 / np.expm1(x), support=(0, np.inf))
    >>> round(float(planck.sample(exactrand.default_rng(1), 10**6).mean()), 1)
    3.8
    """

    __module__ = "exactrand"

    @in_default_mode
    def __init__(
        self, pdf: Callable[[Any], Any], support: tuple[NumberLike, NumberLike] = (-math.inf, math.inf)
    ) -> None:
        ends = _support(support)
        self.__setstate__({"steps": trace(checked_function(pdf, "pdf")), "support": ends})

    @in_default_mode
    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle holds the traced formula, and not the function."""
        for end in (ends := _support(state["support"])):
            if sys.float_info.max < abs(end) < math.inf:
                raise ValueError(f"support must have ends that are infinite or within the doubles, got {show(end)}")
        with np.errstate(all="ignore"):
            density = Density(Table(checked_steps(state["steps"]), ends))
        self._recipe = copyreg.__newobj__, (type(self),), state  # type: ignore[attr-defined]
        self._law = Distribution(lambda: density)


class ODESampler(Custom):
    """The density f on [0, inf) with f' = -g f, by Duchon's method. It integrates nothing.

    Parameters
    ----------
    g : callable
        Maps a Fraction to an exact rational. It must not decrease, unless `bounds` is given.
    pivot : rational
        A point at least 0 where g is positive. g must be at most g(pivot) before it, and at least that after
        it. Sampling is fastest where pivot * g(pivot) is about 1. A poor pivot is moved there, if that is
        known to be sound; a sampler that would still keep under 1 in 65,536 proposals is refused.
    bounds : callable, optional
        ``bounds(t, u)`` returns rationals below and above g on [t, u], which tighten as u nears t.

    Examples
    --------
    >>> half_normal = exactrand.ODESampler(lambda t: t, pivot=1)
    >>> round(float(half_normal.sample(exactrand.default_rng(1), 2000).mean()), 1)
    0.8
    """

    __module__ = "exactrand"

    @in_default_mode
    def __init__(self, g: Callable[[Fraction], Any], pivot: NumberLike, bounds: SlopeBounds | None = None) -> None:
        slope = Slope(
            checked_function(g, "g"),
            checked_rational(pivot, _PIVOT),
            None if bounds is None else checked_function(bounds, "bounds"),
        )
        self._recipe = type(self), (g, slope.pivot, bounds)
        self._set_up(*workable_pieces(slope.pieces(), slope.at, slope.moved_to), compiled=False)

    @classmethod
    @in_default_mode
    def from_polynomial(cls, coefficients: Sequence[NumberLike], pivot: NumberLike) -> Self:
        """The same for a polynomial g, which runs compiled. The pivot condition is proved, not assumed.

        Parameters
        ----------
        coefficients : sequence of rationals
            Lowest degree first, up to degree 64. g may rise and fall.
        pivot : rational
            As for `ODESampler`.

        Examples
        --------
        >>> quartic = exactrand.ODESampler.from_polynomial([0, 0, 0, 4], pivot=0.75)  # exp(-t**4)
        >>> round(float(quartic.sample(exactrand.default_rng(1), 10**5).mean()), 2)
        0.49
        """
        if not np.iterable(coefficients) or not 0 < len(coefficients) <= MAX_DEGREE + 1:
            raise ValueError(f"coefficients must hold 1 to {MAX_DEGREE + 1} numbers, got {show(coefficients)}")
        exact, point = [exact_rational(c, "coefficients") for c in coefficients], checked_rational(pivot, _PIVOT)
        pieces, most_proposals = workable_pieces(
            proved_pieces(exact, point), partial(value_at, exact), partial(proved_pieces_or_none, exact)
        )
        sampler = cls.__new__(cls)
        sampler._recipe = cls.from_polynomial, (exact, point)
        sampler._set_up(pieces, most_proposals, compiled=True)
        return sampler

    def _set_up(self, pieces: Pieces, most_proposals: int, compiled: bool) -> None:
        for leftward in False, True:  # a first look at g, before any word is drawn
            pieces.get(leftward, 0)
        self._equation = equation = Equation(pieces, most_proposals, compiled=compiled)
        self._scale = scale = 1 / pieces.rate
        self._law = formula(calls_back=not compiled)(lambda draw: draw.variate(DigitVariate(equation)) * scale)

    @overload
    def sample(self, rng: Coins) -> LazyReal: ...
    @overload
    def sample(self, rng: Coins, size: int) -> list[LazyReal]: ...
    @overload
    def sample(self, rng: np.random.Generator, size: None = None, *, dtype: DTypeLike = ...) -> float: ...
    @overload
    def sample(self, rng: np.random.Generator, size: Shape, *, dtype: DTypeLike = ..., out: Out = None) -> Floats: ...
    @overload
    def sample(self, rng: np.random.Generator, *, dtype: DTypeLike = ..., out: Floats) -> Floats: ...
    def sample(self, rng: Any, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """Samples, rounded once; or from `Coins`, not rounded at all.

        Parameters
        ----------
        rng : Generator or Coins
            The source.
        size, dtype, out : optional
            As for `Generator.normal`. With Coins, only an int size is taken.

        Returns
        -------
        float or ndarray; from Coins, a LazyReal or a list of them

        Examples
        --------
        >>> exactrand.ODESampler(lambda t: t, pivot=1).sample(exactrand.Coins(1)) > 0
        True
        """
        if not isinstance(rng, Coins):
            return sample(self._law, bit_generator_in(rng, " or Coins"), (), size, dtype, out)
        if out is not None or dtype is not np.float64:
            raise TypeError(
                f"Coins give lazy reals, which take no dtype or out; got dtype={show(dtype)}, out={show(out)}"
            )
        if size is None:
            return self._equation.lazy(rng._source, LazyReal, self._scale)
        if len(shape := shape_of(size)) != 1 or shape[0] > 10**8:
            raise ValueError(f"size must be an int up to 10**8 for lazy reals, got {show(size)}")
        return [self.sample(rng) for _ in range(shape[0])]


class CDFSampler(_RealSampler):
    """The law with a given CDF: the true quantile of a uniform, rounded once.

    Parameters
    ----------
    cdf : callable
        Maps a python-flint `arb` ball to a ball that holds the CDF there, and that narrows as Arb's
        precision grows. It is called only strictly inside the support.
    support : (low, high), optional
        The ends, with low < high. Either may be infinite.

    Examples
    --------
    >>> frechet = exactrand.CDFSampler(lambda x: (-(x**-3)).exp(), support=(0, np.inf))
    >>> round(float(np.median(frechet.sample(exactrand.default_rng(1), 5000))), 1)
    1.1
    """

    __module__ = "exactrand"

    @in_default_mode
    def __init__(
        self, cdf: Callable[[Any], Any], support: tuple[NumberLike, NumberLike] = (-math.inf, math.inf)
    ) -> None:
        low, high = _support(support)
        inversion = Inversion(checked_function(cdf, "cdf"), (low, high))
        self._recipe, self._law = ((type(self), (cdf, (low, high))), Distribution(lambda: inversion, calls_back=True))
