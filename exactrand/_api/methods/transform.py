"""The Generator's methods for functions of basic variates, and for angles."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import continuous
from exactrand._api.methods.entry import runs
from exactrand._api.types import Out, RealsLike, Size
from exactrand._distributions import circular, transforms


class TransformMethods(np.random.Generator):
    @continuous
    @runs(transforms.laplace)
    def laplace(
        self,
        loc: RealsLike = 0.0,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The Laplace law, with density in proportion to exp(-abs(x - loc) / scale).

        Parameters
        ----------
        loc : float or array_like
            The centre.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.laplace(3, 2, size=10**6).mean()), 1)
        3.0
        """

    @continuous
    @runs(transforms.logistic)
    def logistic(
        self,
        loc: RealsLike = 0.0,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The logistic law, with CDF 1 / (1 + exp(-(x - loc) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The centre.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.logistic(3, 2, size=10**6).mean()), 1)
        3.0
        """

    @continuous
    @runs(transforms.gumbel)
    def gumbel(
        self,
        loc: RealsLike = 0.0,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The Gumbel law, with CDF exp(-exp(-(x - loc) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The mode.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.gumbel(size=10**6).mean()), 2)
        0.58
        """

    @continuous
    @runs(transforms.lognormal)
    def lognormal(
        self,
        mean: RealsLike = 0.0,
        sigma: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The law of exp(mean + sigma * Z), for a standard normal Z.

        Parameters
        ----------
        mean, sigma : float or array_like
            The mean and standard deviation of its logarithm. sigma is at least 0.

        >>> round(float(rng.lognormal(0, 0.5, size=10**6).mean()), 2)
        1.13
        """

    @continuous
    @runs(transforms.pareto)
    def pareto(self, a: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Pareto II (Lomax) law, with P(X > x) = (1 + x)**-a.

        Parameters
        ----------
        a : float or array_like
            The shape, above 0.

        >>> round(float(rng.pareto(3, size=10**6).mean()), 1)
        0.5
        """

    @continuous
    @runs(transforms.power)
    def power(self, a: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The law on [0, 1] with CDF x**a.

        Parameters
        ----------
        a : float or array_like
            The exponent, above 0.

        >>> round(float(rng.power(4, size=10**6).mean()), 1)
        0.8
        """

    @continuous
    @runs(transforms.rayleigh)
    def rayleigh(
        self, scale: RealsLike = 1.0, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The Rayleigh law: the length of a vector of two normals.

        Parameters
        ----------
        scale : float or array_like
            The mode, at least 0.

        >>> round(float(rng.rayleigh(2, size=10**6).mean()), 1)
        2.5
        """

    @continuous
    @runs(transforms.weibull)
    def weibull(self, a: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Weibull law, with P(X > x) = exp(-x**a).

        Parameters
        ----------
        a : float or array_like
            The shape, at least 0. As in numpy, 0 gives 0.

        >>> round(float(rng.weibull(2, size=10**6).mean()), 2)
        0.89
        """

    @continuous
    @runs(transforms.standard_cauchy)
    def standard_cauchy(self, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Cauchy law, with density 1 / (pi (1 + x**2)).

        >>> round(float((rng.standard_cauchy(size=10**6) < 1).mean()), 2)
        0.75
        """

    @continuous
    @runs(transforms.triangular)
    def triangular(
        self,
        left: RealsLike,
        mode: RealsLike,
        right: RealsLike,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The triangular law.

        Parameters
        ----------
        left, mode, right : float or array_like
            Its lower end, peak and upper end, in that order, with left < right.

        >>> round(float(rng.triangular(0, 1, 5, size=10**6).mean()), 1)
        2.0
        """

    @continuous
    @runs(transforms.wald)
    def wald(
        self, mean: RealsLike, scale: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The Wald (inverse Gaussian) law, with variance mean**3 / scale.

        Parameters
        ----------
        mean, scale : float or array_like
            Both above 0.

        >>> round(float(rng.wald(3, 2, size=10**6).mean()), 1)
        3.0
        """

    @continuous
    @runs(circular.vonmises)
    def vonmises(
        self, mu: RealsLike, kappa: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The von Mises law on [-pi, pi), with density in proportion to exp(kappa cos(x - mu)).

        Parameters
        ----------
        mu : float or array_like
            The mode. It is reduced by the true 2 pi.
        kappa : float or array_like
            The concentration, at least 0.

        >>> round(float(rng.vonmises(1, 100, size=10**6).mean()), 1)
        1.0
        """

    @continuous
    @runs(circular.wrapped_cauchy)
    def wrapped_cauchy(
        self,
        loc: RealsLike = 0.0,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The law of loc + scale * C reduced to [-pi, pi), for a standard Cauchy C.

        Parameters
        ----------
        loc : float or array_like
            The mode, finite.
        scale : float or array_like
            Finite and at least 0. The mean of cos(x - loc) is exp(-scale).

        >>> round(float(np.cos(rng.wrapped_cauchy(0, 1, size=10**6)).mean()), 2)
        0.37
        """
