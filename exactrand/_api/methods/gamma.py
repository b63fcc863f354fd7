"""The Generator's methods for the gamma family."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import MARSAGLIA, citing, continuous, continuous_law
from exactrand._api.methods.entry import runs
from exactrand._api.types import Out, RealsLike, Size
from exactrand._distributions import gamma_family


class GammaMethods(np.random.Generator):
    @citing(continuous_law(17), MARSAGLIA)
    @continuous
    @runs(gamma_family.standard_gamma)
    def standard_gamma(
        self, shape: RealsLike, size: Size = None, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The gamma law with scale 1.

        Its density, for x > 0, is ``x**(shape - 1) * exp(-x) / gamma(shape)``.

        Parameters
        ----------
        shape : float or array_like
            The shape, at least 0.

        >>> round(float((rng.standard_gamma(1e-3, size=10**6) == 0).mean()), 1)  # below every float
        0.5
        """

    @citing(continuous_law(17), MARSAGLIA)
    @continuous
    @runs(gamma_family.gamma)
    def gamma(
        self,
        shape: RealsLike,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The gamma law, with mean shape * scale.

        Its density, for x > 0, is ``x**(shape - 1) * exp(-x / scale) / (gamma(shape) * scale**shape)``.

        Parameters
        ----------
        shape : float or array_like
            The shape, at least 0.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.gamma(2.5, 2, size=10**6).mean()), 1)
        5.0
        """

    @citing(continuous_law(18))
    @continuous
    @runs(gamma_family.chisquare)
    def chisquare(self, df: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The chi-square law.

        Its density, for x > 0, is ``x**(df / 2 - 1) * exp(-x / 2) / (gamma(df / 2) * 2**(df / 2))``.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.

        >>> round(float(rng.chisquare(3, size=10**6).mean()), 1)
        3.0
        """

    @citing(continuous_law(25))
    @continuous
    @runs(gamma_family.beta)
    def beta(
        self, a: RealsLike, b: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The beta law: G1 / (G1 + G2) for two ideal gammas, rounded once.

        Its density, for 0 < x < 1, is ``x**(a - 1) * (1 - x)**(b - 1) / beta(a, b)``.

        Parameters
        ----------
        a, b : float or array_like
            The shapes, above 0.

        >>> round(float(rng.beta(2, 3, size=10**6).mean()), 1)
        0.4
        """

    @citing(continuous_law(27))
    @continuous
    @runs(gamma_family.f)
    def f(
        self, dfnum: RealsLike, dfden: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The F law: a ratio of two chi-squares, each over its degrees of freedom.

        Its density, for x > 0, is in proportion to
        ``x**(dfnum / 2 - 1) * (1 + x * dfnum / dfden)**(-(dfnum + dfden) / 2)``.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of the numerator and the denominator, above 0.

        >>> round(float(rng.f(3, 12, size=10**6).mean()), 1)
        1.2
        """

    @citing(continuous_law(28))
    @continuous
    @runs(gamma_family.standard_t)
    def standard_t(self, df: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """Student's t law.

        Its density is ``(1 + x**2 / df)**(-(df + 1) / 2) / (sqrt(df) * beta(df / 2, 1 / 2))``.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.

        >>> round(float(rng.standard_t(12, size=10**6).var()), 1)
        1.2
        """

    @citing(continuous_law(29))
    @continuous
    @runs(gamma_family.noncentral_chisquare)
    def noncentral_chisquare(
        self, df: RealsLike, nonc: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The noncentral chi-square law, with mean df + nonc.

        Its density, for x > 0, is
        ``exp(-(x + nonc) / 2) * (x / nonc)**(df / 4 - 1 / 2) * iv(df / 2 - 1, sqrt(nonc * x)) / 2``,
        where iv is the modified Bessel function.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.
        nonc : float or array_like
            The noncentrality, at least 0.

        >>> round(float(rng.noncentral_chisquare(3, 2, size=10**6).mean()), 1)
        5.0
        """

    @citing(continuous_law(30))
    @continuous
    @runs(gamma_family.noncentral_f)
    def noncentral_f(
        self,
        dfnum: RealsLike,
        dfden: RealsLike,
        nonc: RealsLike,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The F law with a noncentral numerator.

        Its density, for x > 0, is in proportion to
        ``x**(dfnum / 2 - 1) * (dfden + dfnum * x)**(-(dfnum + dfden) / 2)
        * hyp1f1((dfnum + dfden) / 2, dfnum / 2, nonc * dfnum * x / (2 * (dfden + dfnum * x)))``,
        where hyp1f1 is Kummer's function.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of the numerator and the denominator, above 0.
        nonc : float or array_like
            The noncentrality, at least 0.

        >>> round(float(rng.noncentral_f(3, 12, 2, size=10**6).mean()), 1)
        2.0
        """
