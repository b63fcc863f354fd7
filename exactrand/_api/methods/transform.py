"""The Generator's methods for functions of basic variates, and for angles."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import MARDIA, citing, continuous, continuous_law
from exactrand._api.methods.entry import runs
from exactrand._api.types import Out, RealsLike, Size
from exactrand._distributions import circular, transforms


class TransformMethods(np.random.Generator):
    @citing(continuous_law(24))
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
        """The Laplace law.

        Its density is ``exp(-abs(x - loc) / scale) / (2 * scale)``.

        Parameters
        ----------
        loc : float or array_like
            The centre.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.laplace(3, 2, size=10**6).mean()), 1)
        3.0
        """

    @citing(continuous_law(23))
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

        Its density is ``1 / (4 * scale * cosh((x - loc) / (2 * scale))**2)``.

        Parameters
        ----------
        loc : float or array_like
            The centre.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.logistic(3, 2, size=10**6).mean()), 1)
        3.0
        """

    @citing(continuous_law(22))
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

        Its density is ``exp(-(x - loc) / scale - exp(-(x - loc) / scale)) / scale``.

        Parameters
        ----------
        loc : float or array_like
            The mode.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.gumbel(size=10**6).mean()), 2)
        0.58
        """

    @citing(continuous_law(14))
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

        Its density, for x > 0, is ``exp(-((log(x) - mean) / sigma)**2 / 2) / (x * sigma * sqrt(2 * pi))``.

        Parameters
        ----------
        mean, sigma : float or array_like
            The mean and standard deviation of its logarithm. sigma is at least 0.

        >>> round(float(rng.lognormal(0, 0.5, size=10**6).mean()), 2)
        1.13
        """

    @citing(continuous_law(20))
    @continuous
    @runs(transforms.pareto)
    def pareto(self, a: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Pareto II (Lomax) law, with P(X > x) = (1 + x)**-a.

        Its density, for x > 0, is ``a / (1 + x)**(a + 1)``.

        Parameters
        ----------
        a : float or array_like
            The shape, above 0.

        >>> round(float(rng.pareto(3, size=10**6).mean()), 1)
        0.5
        """

    @citing(continuous_law(25))
    @continuous
    @runs(transforms.power)
    def power(self, a: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The law on [0, 1] with CDF x**a.

        Its density, for 0 < x < 1, is ``a * x**(a - 1)``.

        Parameters
        ----------
        a : float or array_like
            The exponent, above 0.

        >>> round(float(rng.power(4, size=10**6).mean()), 1)
        0.8
        """

    @citing(continuous_law(18))
    @continuous
    @runs(transforms.rayleigh)
    def rayleigh(
        self, scale: RealsLike = 1.0, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The Rayleigh law: the length of a vector of two normals.

        Its density, for x > 0, is ``x * exp(-(x / scale)**2 / 2) / scale**2``.

        Parameters
        ----------
        scale : float or array_like
            The mode, at least 0.

        >>> round(float(rng.rayleigh(2, size=10**6).mean()), 1)
        2.5
        """

    @citing(continuous_law(21))
    @continuous
    @runs(transforms.weibull)
    def weibull(self, a: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Weibull law, with P(X > x) = exp(-x**a).

        Its density, for x > 0, is ``a * x**(a - 1) * exp(-x**a)``.

        Parameters
        ----------
        a : float or array_like
            The shape, at least 0. As in numpy, 0 gives 0.

        >>> round(float(rng.weibull(2, size=10**6).mean()), 2)
        0.89
        """

    @citing(continuous_law(16))
    @continuous
    @runs(transforms.standard_cauchy)
    def standard_cauchy(self, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Cauchy law.

        Its density is ``1 / (pi * (1 + x**2))``.

        >>> round(float((rng.standard_cauchy(size=10**6) < 1).mean()), 2)
        0.75
        """

    @citing(continuous_law(26))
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

        Its density, for left < x < right, is
        ``2 * min((x - left) / (mode - left), (right - x) / (right - mode)) / (right - left)``.

        Parameters
        ----------
        left, mode, right : float or array_like
            Its lower end, peak and upper end, in that order, with left < right.

        >>> round(float(rng.triangular(0, 1, 5, size=10**6).mean()), 1)
        2.0
        """

    @citing(continuous_law(15))
    @continuous
    @runs(transforms.wald)
    def wald(
        self, mean: RealsLike, scale: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The Wald (inverse Gaussian) law, with variance mean**3 / scale.

        Its density, for x > 0, is ``sqrt(scale / (2 * pi * x**3)) * exp(-scale * (x / mean - 1)**2 / (2 * x))``.

        Parameters
        ----------
        mean, scale : float or array_like
            Both above 0.

        >>> round(float(rng.wald(3, 2, size=10**6).mean()), 1)
        3.0
        """

    @citing(MARDIA)
    @continuous
    @runs(circular.vonmises)
    def vonmises(
        self, mu: RealsLike, kappa: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The von Mises law of an angle.

        Its density, for -pi <= x < pi, is ``exp(kappa * cos(x - mu)) / (2 * pi * iv(0, kappa))``,
        where iv is the modified Bessel function.

        Parameters
        ----------
        mu : float or array_like
            The mode. It is reduced by the true 2 pi.
        kappa : float or array_like
            The concentration, at least 0.

        >>> round(float(rng.vonmises(1, 100, size=10**6).mean()), 1)
        1.0
        """

    @citing(MARDIA)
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

        Its density, for -pi <= x < pi, is ``sinh(scale) / (2 * pi * (cosh(scale) - cos(x - loc)))``.

        Parameters
        ----------
        loc : float or array_like
            The mode, finite.
        scale : float or array_like
            Finite and at least 0. The mean of cos(x - loc) is exp(-scale).

        >>> round(float(np.cos(rng.wrapped_cauchy(0, 1, size=10**6)).mean()), 2)
        0.37
        """
