"""Samplers for a user's own law."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Self, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactrand._api.coins import Coins
from exactrand._api.lazy_real import LazyReal
from exactrand._api.tables import bit_generator_in
from exactrand._api.types import Number, Out, Reals, Shape, Size
from exactrand._api.methods.vector import is_symmetric, square_matrix
from exactrand._coins.continuous.duchon import Equation
from exactrand._coins.continuous.pieces import Pieces, polynomial_pieces
from exactrand._coins.continuous.user_slope import Bounds, Slope, check_polynomial
from exactrand._distributions.gaussian import repair
from exactrand._distributions.spec import Distribution, Parameter, show
from exactrand._distributions.tracing import formula
from exactrand._engines.digits.variate import DigitVariate
from exactrand._fill.driver import sample
from exactrand._fill.numbers import exact_number, exact_rational
from exactrand._fill.output import shape_of

F = TypeVar("F")
Floats = NDArray[np.floating[Any]]

MAX_DEGREE = 64


def _function(value: F, name: str) -> F:
    if not callable(value):
        raise TypeError(f"{name} must be callable, got {show(value)}")
    return value


def _pivot(value: Number) -> Fraction:
    pivot = exact_rational(value, "pivot")
    Parameter("pivot", at_least=0).check(pivot)
    return pivot


class _Custom:
    """`_recipe` is the public call that made it, which is what a pickle holds."""

    _recipe: tuple[Callable[..., Any], tuple[Any, ...]]

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe


class ODESampler(_Custom):
    """The density f on [0, inf) with f' = -g f, by Duchon's method. It integrates nothing.

    Parameters
    ----------
    g : callable
        Maps a Fraction to an exact rational. It must not decrease, unless `bounds` is given.
    pivot : rational
        A point at least 0 where g is positive. g must be at most g(pivot) before it, and at least that after
        it. Sampling is fastest where pivot * g(pivot) is about 1.
    bounds : callable, optional
        ``bounds(t, u)`` returns rationals below and above g on [t, u], which tighten as u nears t.

    Examples
    --------
    >>> half_normal = exactrand.ODESampler(lambda t: t, pivot=1)
    >>> round(float(half_normal.sample(exactrand.default_rng(1), 2000).mean()), 1)
    0.8
    """

    __module__ = "exactrand"

    def __init__(self, g: Callable[[Fraction], Any], pivot: Number, bounds: Bounds | None = None) -> None:
        slope = Slope(_function(g, "g"), _pivot(pivot), None if bounds is None else _function(bounds, "bounds"))
        self._recipe = type(self), (g, slope.pivot, bounds)
        self._set_up(slope.pieces(), compiled=False)

    @classmethod
    def from_polynomial(cls, coefficients: Sequence[Number], pivot: Number) -> Self:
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
        exact, point = [exact_rational(c, "coefficients") for c in coefficients], _pivot(pivot)
        check_polynomial(exact, point)
        sampler = cls.__new__(cls)
        sampler._recipe = cls.from_polynomial, (exact, point)
        sampler._set_up(polynomial_pieces(exact, point), compiled=True)
        return sampler

    def _set_up(self, pieces: Pieces, compiled: bool) -> None:
        for leftward in False, True:  # a first look at g, before any word is drawn
            pieces.get(leftward, 0)
        self._equation = equation = Equation(pieces, compiled=compiled)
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


class CDFSampler(_Custom):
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

    def __init__(self, cdf: Callable[[Any], Any], support: tuple[Number, Number] = (-math.inf, math.inf)) -> None:
        from exactrand._engines.quantile.definition import Inversion

        if not np.iterable(support) or len(support) != 2:
            raise ValueError(f"support must be a pair (low, high), got {show(support)}")
        low, high = (exact_number(end, "support") for end in support)
        if not low < high:
            raise ValueError(f"support must have low < high, got ({show(low)}, {show(high)})")
        inversion = Inversion(_function(cdf, "cdf"), (low, high))
        self._recipe, self._law = ((type(self), (cdf, (low, high))), Distribution(lambda: inversion, calls_back=True))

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


class Copula(_Custom):
    """A joint law of uniforms. Each coordinate of one ideal vector is rounded once, to nearest.

    Parameters
    ----------
    conditional : callable
        ``conditional(u, v)`` maps two python-flint `arb` balls in (0, 1) to a ball that holds dC/du there:
        the chance that V <= v, given U = u.

    Examples
    --------
    >>> fgm = exactrand.Copula(lambda u, v: v + v * (1 - v) * (1 - 2 * u))
    >>> fgm.sample(exactrand.default_rng(1), 5).shape
    (5, 2)
    """

    __module__ = "exactrand"
    _values: tuple[Any, ...] = ()

    def __init__(self, conditional: Callable[[Any, Any], Any]) -> None:
        from exactrand._engines.quantile.definition import ConditionalInversion

        inversion = ConditionalInversion(_function(conditional, "conditional"))
        self._recipe = type(self), (conditional,)
        self._law = Distribution(lambda: inversion, width=2, calls_back=True)

    @classmethod
    def _of_theta(cls, family: str, theta: Number) -> Self:
        from exactrand._distributions import copulas

        copula, exact = cls.__new__(cls), exact_number(theta, "theta")
        copula._recipe, copula._law, copula._values = (
            (getattr(cls, family), (exact,)),
            getattr(copulas, family),
            (exact,),
        )
        copula._law.parameters[0].check(exact)
        return copula

    @classmethod
    def clayton(cls, theta: Number) -> Self:
        """The bivariate Clayton copula, whose Kendall's tau is theta / (theta + 2).

        Parameters
        ----------
        theta : real
            Finite and above -1. At 0 the uniforms are independent.

        Examples
        --------
        >>> x = exactrand.Copula.clayton(2).sample(exactrand.default_rng(1), 10**6)
        >>> round(float((x < 0.5).all(axis=1).mean()), 2)  # 7**-0.5
        0.38
        """
        return cls._of_theta("clayton", theta)

    @classmethod
    def frank(cls, theta: Number) -> Self:
        """The bivariate Frank copula.

        Parameters
        ----------
        theta : real
            Finite. Its sign is that of the dependence.

        Examples
        --------
        >>> x = exactrand.Copula.frank(-5).sample(exactrand.default_rng(1), 10**6)
        >>> round(float(np.corrcoef(x.T)[0, 1]), 2)
        -0.64
        """
        return cls._of_theta("frank", theta)

    @classmethod
    def gaussian(cls, correlation: Reals) -> Self:
        """The Gaussian copula, in any dimension up to 1,000.

        Parameters
        ----------
        correlation : real or 2-D array_like
            A correlation matrix, or one correlation for two dimensions. It may be singular. Round-off up to
            1e-8 is repaired as in `Generator.multivariate_normal`, and the result scaled to a unit diagonal.

        Examples
        --------
        >>> exactrand.Copula.gaussian(np.eye(3)).sample(exactrand.default_rng(1), 5).shape
        (5, 3)
        """
        from exactrand._distributions import copulas

        given: Any = [[1, correlation], [correlation, 1]] if np.ndim(correlation) == 0 else correlation  # type: ignore[arg-type]
        matrix, doubles = square_matrix(given, "correlation")
        if not matrix or np.abs(doubles.diagonal() - 1).max() > 1e-8 or not is_symmetric(doubles, 1e-8):
            raise ValueError(f"correlation must be symmetric with a diagonal of ones, got {show(correlation)}")
        factor, inflation, added = repair(matrix)
        if added > 16e-8:
            raise ValueError(f"correlation must be positive semidefinite, got {show(correlation)}")
        copula = cls.__new__(cls)
        copula._recipe = cls.gaussian, (matrix,)
        copula._law = copulas.gaussian(factor, [Fraction(row[i]) * (1 + inflation) for i, row in enumerate(matrix)])
        return copula

    def sample(
        self, rng: np.random.Generator, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Floats:
        """Vectors of uniforms, along a last axis.

        Parameters
        ----------
        rng : Generator
            The source.
        size, dtype, out : optional
            As for `Generator.dirichlet`.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> exactrand.Copula.clayton(2).sample(exactrand.default_rng(1), (4, 3), dtype=np.float32).shape
        (4, 3, 2)
        """
        result: Floats = sample(self._law, bit_generator_in(rng), self._values, size, dtype, out)
        return result
