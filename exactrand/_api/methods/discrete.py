"""The Generator's methods for laws on the integers."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import discrete
from exactrand._api.types import Out, Reals, Size
from exactrand._distributions import discrete as laws
from exactrand._fill.driver import sample
from exactrand._fill.run import BIG_BITS


def _zipf_reach(dtype: DTypeLike) -> float:
    """The logarithm of a number too large for the dtype."""
    return 0.7 * BIG_BITS if np.dtype(dtype) == np.dtype(object) else 50.0


class DiscreteMethods(np.random.Generator):
    @discrete
    def bernoulli(self, p: Reals, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None) -> Any:
        """1 with chance p, and else 0.

        Parameters
        ----------
        p : float or array_like
            In [0, 1].

        >>> round(float(rng.bernoulli(Fraction(1, 3), size=10**6).mean()), 2)
        0.33
        """
        return sample(laws.bernoulli, self.bit_generator, (p,), size, dtype, out)

    @discrete
    def poisson(
        self, lam: Reals = 1.0, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None, method: str = "auto"
    ) -> Any:
        """The Poisson law.

        Parameters
        ----------
        lam : float or array_like
            The mean, from 0 to about 9.2e18. The named methods take O(lam) time, and stop at 1e7.
        method : {"auto", "sorted_permutations", "bounded_runs"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> round(float((rng.poisson(1e16, size=10**6) % 2).mean()), 2)  # numpy gives no odd value
        0.5
        """
        return sample(laws.poisson, self.bit_generator, (lam,), size, dtype, out, method)

    @discrete
    def binomial(self, n: Reals, p: Reals, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None) -> Any:
        """The successes in n trials.

        Parameters
        ----------
        n : int or array_like
            The trials, from 0 to 2**63 - 1.
        p : float or array_like
            The chance of each, in [0, 1].

        >>> round(float(rng.binomial(10**18, 1e-16, size=10**6).mean()), 1)
        100.0
        """
        return sample(laws.binomial, self.bit_generator, (n, p), size, dtype, out)

    @discrete
    def negative_binomial(
        self, n: Reals, p: Reals, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None
    ) -> Any:
        """The failures before the nth success.

        Parameters
        ----------
        n : float or array_like
            Above 0, and not always whole.
        p : float or array_like
            The chance of a success, in (0, 1]. (1 - p) / p * (n + 10 sqrt(n)) is limited to about 9.2e18.

        >>> round(float(rng.negative_binomial(5, 0.5, size=10**6).mean()), 1)
        5.0
        """
        return sample(laws.negative_binomial, self.bit_generator, (n, p), size, dtype, out)

    @discrete
    def hypergeometric(
        self,
        ngood: Reals,
        nbad: Reals,
        nsample: Reals,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
    ) -> Any:
        """The good items in a sample drawn without replacement.

        Parameters
        ----------
        ngood, nbad : int or array_like
            The items of each kind, from 0 and under 10**9.
        nsample : int or array_like
            The items drawn, from 0 to ngood + nbad.

        >>> round(float(rng.hypergeometric(30, 70, 10, size=10**6).mean()), 1)
        3.0
        """
        return sample(laws.hypergeometric, self.bit_generator, (ngood, nbad, nsample), size, dtype, out)

    @discrete
    def geometric(
        self, p: Reals, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None, method: str = "auto"
    ) -> Any:
        """The trials up to and including the first success.

        Parameters
        ----------
        p : float or array_like
            The chance of each, in (0, 1]. The named method takes O(1 / p) time, and stops at 1e-7.
        method : {"auto", "permutations"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> rng.geometric(1e-100, dtype=object) > 2**300
        True
        """
        return sample(laws.geometric, self.bit_generator, (p,), size, dtype, out, method)

    @discrete
    def logseries(
        self, p: Reals, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None, method: str = "auto"
    ) -> Any:
        """The logarithmic series law, with P(k) in proportion to p**k / k for k >= 1.

        Parameters
        ----------
        p : float or array_like
            In [0, 1). The named method slows down as p nears 1, and stops at 0.9999.
        method : {"auto", "permutations"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> round(float(rng.logseries(0.5, size=10**6).mean()), 2)
        1.44
        """
        return sample(laws.logseries, self.bit_generator, (p,), size, dtype, out, method)

    @discrete
    def zipf(self, a: Reals, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None) -> Any:
        """The zeta law, with P(k) in proportion to k**-a for all k >= 1.

        With dtype=object, a result of more than 8192 bits raises OverflowError.

        Parameters
        ----------
        a : float or array_like
            Above 1.

        >>> round(float((rng.zipf(2, size=10**6) == 1).mean()), 2)
        0.61
        """
        return sample(laws.zipf, self.bit_generator, (a, _zipf_reach(dtype)), size, dtype, out)

    @discrete
    def discrete_normal(
        self,
        loc: Reals = 0.0,
        scale: Reals = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
        method: str = "auto",
    ) -> Any:
        """The law on all integers with P(i) in proportion to exp(-(i - loc)**2 / (2 scale**2)).

        Parameters
        ----------
        loc : float or array_like
            Any finite real. The named method needs an integer within 3 scales of it.
        scale : float or array_like
            Finite and above 0.
        method : {"auto", "karney"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> round(float((rng.discrete_normal(0, 1, size=10**6) == 0).mean()), 2)
        0.4
        """
        return sample(laws.discrete_normal, self.bit_generator, (loc, scale), size, dtype, out, method)

    @discrete
    def discrete_laplace(
        self, loc: Reals = 0, scale: Reals = 1.0, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None
    ) -> Any:
        """The law on all integers with P(i) in proportion to exp(-abs(i - loc) / scale).

        Parameters
        ----------
        loc : int or array_like
            A whole number.
        scale : float or array_like
            Finite and above 0.

        >>> round(float((rng.discrete_laplace(0, 1, size=10**6) == 0).mean()), 2)
        0.46
        """
        return sample(laws.discrete_laplace, self.bit_generator, (loc, scale), size, dtype, out)
