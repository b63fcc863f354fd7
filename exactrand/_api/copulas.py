"""Joint laws of uniforms."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api import known_answers
from exactrand._api.custom.common import Custom, Floats, checked_function
from exactrand._api.tables import bit_generator_in
from exactrand._api.types import NumberLike, Out, RealsLike, Size
from exactrand._distributions import copulas
from exactrand._distributions.spec import Distribution, show
from exactrand._engines.gaussian.copula import Correlation
from exactrand._engines.gaussian.filter import GaussianCopula
from exactrand._engines.quantile.definition import ConditionalInversion
from exactrand._fill.driver import sample
from exactrand._fill.numbers import exact_number, real_array
from exactrand._fill.vectors.call import VectorCall
from exactrand._fill.vectors.reals import TOLERANCE, factored, square_matrices
from exactrand._source.float_mode import in_default_mode

_MANY_VALUES = 2**30  # a copula is built once, so its factor gets the full precision


class Copula(Custom):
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
    _gaussian: Correlation | None = None

    @in_default_mode
    def __init__(self, conditional: Callable[[Any, Any], Any]) -> None:
        inversion = ConditionalInversion(checked_function(conditional, "conditional"))
        self._recipe = type(self), (conditional,)
        self._law = Distribution(lambda: inversion, width=2, calls_back=True)

    @classmethod
    @in_default_mode
    def _of_theta(cls, family: str, theta: NumberLike) -> Self:
        copula, exact = cls.__new__(cls), exact_number(theta, "theta")
        copula._recipe, copula._law, copula._values = (
            (getattr(cls, family), (exact,)),
            getattr(copulas, family),
            (exact,),
        )
        copula._law.parameters[0].check(exact)
        return copula

    @classmethod
    def clayton(cls, theta: NumberLike) -> Self:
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
    def frank(cls, theta: NumberLike) -> Self:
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
    @in_default_mode
    def gaussian(cls, correlation: RealsLike) -> Self:
        """The Gaussian copula, in any dimension up to 4,096.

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
        _check_gaussian_loop()
        return cls._of_correlation(correlation)

    @classmethod
    def _of_correlation(cls, correlation: RealsLike) -> Self:
        given: Any = [[1, correlation], [correlation, 1]] if np.ndim(correlation) == 0 else correlation  # type: ignore[arg-type]
        array = square_matrices(given, "correlation")
        entries = real_array(array, "correlation")
        with np.errstate(all="ignore"):
            faults = np.abs(entries.value - entries.value.T) / (1 + np.abs(entries.value)) if array.ndim == 2 else None
        if (
            faults is None
            or not array.size
            or faults.max() > TOLERANCE
            or np.abs(entries.value.diagonal() - 1).max() > TOLERANCE
        ):
            raise ValueError(f"correlation must be a symmetric matrix with a diagonal of ones, got {show(correlation)}")
        covariances = factored(entries.numbers().copy(), "correlation", math.inf, _MANY_VALUES)
        if covariances.doubtful(4 * 32e-8, math.inf):
            raise ValueError(f"correlation must be positive semidefinite, got {show(correlation)}")
        copula = cls.__new__(cls)
        copula._recipe = cls.gaussian, (tuple(map(tuple, entries.numbers().tolist())),)
        copula._gaussian = Correlation(covariances, covariances.variances(0))
        return copula

    @in_default_mode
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
        bit_generator = bit_generator_in(rng)
        result: Floats = (
            sample(self._law, bit_generator, self._values, size, dtype, out)
            if self._gaussian is None
            else _gaussian_sample(self._gaussian, bit_generator, size, dtype, out)
        )
        return result


def _gaussian_sample(correlation: Correlation, bit_generator: Any, size: Size, dtype: DTypeLike, out: Out) -> Any:
    call = VectorCall((), (), correlation.factors.dimension, size, dtype, out, False)
    return call.fill(GaussianCopula(correlation.factors, correlation, call.count), bit_generator, (0, 0))


def _gaussian_draws(rng: np.random.Generator) -> list[Any]:
    return [Copula._of_correlation(0.25).sample(rng, 20)]


GAUSSIAN_ANSWER = _gaussian_draws, 0x3D1B0F83


@cache
def _check_gaussian_loop() -> None:
    known_answers.check("the Gaussian copula", *GAUSSIAN_ANSWER)
