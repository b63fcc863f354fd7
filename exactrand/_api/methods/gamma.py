"""The Generator's methods for the gamma family."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import continuous
from exactrand._api.types import Out, Reals, Size
from exactrand._distributions import gamma_family
from exactrand._fill.driver import sample


class GammaMethods(np.random.Generator):
    @continuous
    def standard_gamma(self, shape: Reals, size: Size = None, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The gamma law with scale 1.

        Parameters
        ----------
        shape : float or array_like
            The shape, at least 0.

        >>> round(float((rng.standard_gamma(1e-3, size=10**6) == 0).mean()), 1)  # below every float
        0.5
        """
        return sample(gamma_family.standard_gamma, self.bit_generator, (shape,), size, dtype, out)

    @continuous
    def gamma(
        self, shape: Reals, scale: Reals = 1.0, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The gamma law, with mean shape * scale.

        Parameters
        ----------
        shape : float or array_like
            The shape, at least 0.
        scale : float or array_like
            The scale, at least 0.

        >>> round(float(rng.gamma(2.5, 2, size=10**6).mean()), 1)
        5.0
        """
        return sample(gamma_family.gamma, self.bit_generator, (shape, scale), size, dtype, out)

    @continuous
    def chisquare(self, df: Reals, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The chi-square law.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.

        >>> round(float(rng.chisquare(3, size=10**6).mean()), 1)
        3.0
        """
        return sample(gamma_family.chisquare, self.bit_generator, (df,), size, dtype, out)

    @continuous
    def beta(self, a: Reals, b: Reals, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The beta law: G1 / (G1 + G2) for two ideal gammas, rounded once.

        Parameters
        ----------
        a, b : float or array_like
            The shapes, above 0.

        >>> round(float(rng.beta(2, 3, size=10**6).mean()), 1)
        0.4
        """
        return sample(gamma_family.beta, self.bit_generator, (a, b), size, dtype, out)

    @continuous
    def f(
        self, dfnum: Reals, dfden: Reals, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The F law: a ratio of two chi-squares, each over its degrees of freedom.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of the numerator and the denominator, above 0.

        >>> round(float(rng.f(3, 12, size=10**6).mean()), 1)
        1.2
        """
        return sample(gamma_family.f, self.bit_generator, (dfnum, dfden), size, dtype, out)

    @continuous
    def standard_t(self, df: Reals, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """Student's t law.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.

        >>> round(float(rng.standard_t(12, size=10**6).var()), 1)
        1.2
        """
        return sample(gamma_family.standard_t, self.bit_generator, (df,), size, dtype, out)

    @continuous
    def noncentral_chisquare(
        self, df: Reals, nonc: Reals, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None
    ) -> Any:
        """The noncentral chi-square law, with mean df + nonc.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.
        nonc : float or array_like
            The noncentrality, at least 0.

        >>> round(float(rng.noncentral_chisquare(3, 2, size=10**6).mean()), 1)
        5.0
        """
        return sample(gamma_family.noncentral_chisquare, self.bit_generator, (df, nonc), size, dtype, out)

    @continuous
    def noncentral_f(
        self,
        dfnum: Reals,
        dfden: Reals,
        nonc: Reals,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The F law with a noncentral numerator.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of the numerator and the denominator, above 0.
        nonc : float or array_like
            The noncentrality, at least 0.

        >>> round(float(rng.noncentral_f(3, 12, 2, size=10**6).mean()), 1)
        2.0
        """
        return sample(gamma_family.noncentral_f, self.bit_generator, (dfnum, dfden, nonc), size, dtype, out)
