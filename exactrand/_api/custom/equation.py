"""The sampler for a density that solves a user's equation."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, Self, overload

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.coins import Coins
from exactrand._api.custom.common import Custom, Floats, checked_function
from exactrand._api.lazy_real import LazyReal
from exactrand._api.tables import bit_generator_in
from exactrand._api.types import NumberLike, Out, Shape, Size
from exactrand._coins.continuous.duchon import Equation
from exactrand._coins.continuous.pieces import Pieces
from exactrand._coins.continuous.pivot import workable_pieces
from exactrand._coins.continuous.user_slope import Slope, SlopeBounds, proved_pieces, proved_pieces_or_none
from exactrand._coins.polynomial import value_at
from exactrand._distributions.spec import Parameter, show
from exactrand._distributions.tracing import formula
from exactrand._engines.digits.variate import DigitVariate
from exactrand._fill.driver import sample
from exactrand._fill.numbers import checked_rational, exact_rational
from exactrand._fill.output import shape_of
from exactrand._source.float_mode import in_default_mode

MAX_DEGREE = 64

_PIVOT = Parameter("pivot", at_least=0)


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
