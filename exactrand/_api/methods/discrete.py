"""The Generator's methods for laws on the integers."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import CANONNE, KARNEY, citing, devroye, discrete, discrete_law
from exactrand._api.methods.entry import runs
from exactrand._api.types import Out, RealsLike, Size
from exactrand._distributions import discrete as laws
from exactrand._fill.arguments import Other


class DiscreteMethods(np.random.Generator):
    @citing(discrete_law(3))
    @discrete
    @runs(laws.bernoulli, Other(laws.bernoulli_by_logit))
    def bernoulli(
        self,
        p: "RealsLike | None" = None,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
        logit: "RealsLike | None" = None,
    ) -> Any:
        """1 with chance p, and else 0.

        The chance of k, for k = 0 or 1, is ``p**k * (1 - p)**(1 - k)``.

        Parameters
        ----------
        p : float or array_like
            In [0, 1].
        logit : float or array_like, optional
            In place of p, which is then 1 / (1 + exp(-logit)) with no rounding. It may be infinite.

        >>> round(float(rng.bernoulli(Fraction(1, 3), size=10**6).mean()), 2)
        0.33
        """

    @citing(discrete_law(4), devroye("X"))
    @discrete
    @runs(laws.poisson)
    def poisson(
        self,
        lam: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
        method: str = "auto",
    ) -> Any:
        """The Poisson law.

        The chance of k, for k >= 0, is ``lam**k * exp(-lam) / factorial(k)``.

        Parameters
        ----------
        lam : float or array_like
            The mean, from 0 to about 9.2e18, or to 1e300 with dtype=object. The named methods take O(lam) time, and
            stop at 1e7.
        method : {"auto", "sorted_permutations", "bounded_runs"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> round(float((rng.poisson(1e16, size=10**6) % 2).mean()), 2)  # numpy gives no odd value
        0.5
        """

    @citing(discrete_law(3), devroye("X"))
    @discrete
    @runs(laws.binomial)
    def binomial(
        self, n: RealsLike, p: RealsLike, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None
    ) -> Any:
        """The successes in n trials.

        The chance of k, for 0 <= k <= n, is ``binom(n, k) * p**k * (1 - p)**(n - k)``.

        Parameters
        ----------
        n : int or array_like
            The trials, from 0 to 2**63 - 1.
        p : float or array_like
            The chance of each, in [0, 1].

        >>> round(float(rng.binomial(10**18, 1e-16, size=10**6).mean()), 1)
        100.0
        """

    @citing(discrete_law(5))
    @discrete
    @runs(laws.negative_binomial)
    def negative_binomial(
        self, n: RealsLike, p: RealsLike, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None
    ) -> Any:
        """The failures before the nth success.

        The chance of k, for k >= 0, is ``binom(n + k - 1, k) * p**n * (1 - p)**k``.

        Parameters
        ----------
        n : float or array_like
            Above 0, and not always whole.
        p : float or array_like
            The chance of a success, in (0, 1]. (1 - p) / p * (n + 10 sqrt(n)) is limited to about 9.2e18.
            With dtype=object, the mean may be up to 1e300.

        >>> round(float(rng.negative_binomial(5, 0.5, size=10**6).mean()), 1)
        5.0
        """

    @citing(discrete_law(6))
    @discrete
    @runs(laws.hypergeometric)
    def hypergeometric(
        self,
        ngood: RealsLike,
        nbad: RealsLike,
        nsample: RealsLike,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
    ) -> Any:
        """The good items in a sample drawn without replacement.

        The chance of k is ``binom(ngood, k) * binom(nbad, nsample - k) / binom(ngood + nbad, nsample)``.

        Parameters
        ----------
        ngood, nbad : int or array_like
            The items of each kind, from 0 and under 2**63.
        nsample : int or array_like
            The items drawn, from 0 to ngood + nbad.

        >>> round(float(rng.hypergeometric(30, 70, 10, size=10**6).mean()), 1)
        3.0
        """

    @citing(discrete_law(5))
    @discrete
    @runs(laws.geometric)
    def geometric(
        self, p: RealsLike, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None, method: str = "auto"
    ) -> Any:
        """The trials up to and including the first success.

        The chance of k, for k >= 1, is ``p * (1 - p)**(k - 1)``.

        Parameters
        ----------
        p : float or array_like
            The chance of each, in (0, 1]. The named method takes O(1 / p) time, and stops at 1e-7.
        method : {"auto", "permutations"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> rng.geometric(1e-100, dtype=object) > 2**300
        True
        """

    @citing(discrete_law(7))
    @discrete
    @runs(laws.logseries)
    def logseries(
        self, p: RealsLike, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None, method: str = "auto"
    ) -> Any:
        """The logarithmic series law.

        The chance of k, for k >= 1, is ``-p**k / (k * log(1 - p))``.

        Parameters
        ----------
        p : float or array_like
            In [0, 1). The named method slows down as p nears 1, and stops at 0.9999.
        method : {"auto", "permutations"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> round(float(rng.logseries(0.5, size=10**6).mean()), 2)
        1.44
        """

    @citing(devroye("X"))
    @discrete
    @runs(laws.zipf)
    def zipf(self, a: RealsLike, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None) -> Any:
        """The zeta law.

        The chance of k, for all k >= 1, is ``k**-a / zeta(a)``.

        With dtype=object, a result of more than 8192 bits raises OverflowError.

        Parameters
        ----------
        a : float or array_like
            Above 1.

        >>> round(float((rng.zipf(2, size=10**6) == 1).mean()), 2)
        0.61
        """

    @citing(CANONNE, KARNEY)
    @discrete
    @runs(laws.discrete_normal, Other(laws.discrete_normal_by_variance, default=1.0))
    def discrete_normal(
        self,
        loc: RealsLike = 0.0,
        scale: "RealsLike | None" = None,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
        method: str = "auto",
        variance: "RealsLike | None" = None,
    ) -> Any:
        """The discrete normal law, on all integers.

        The chance of k is in proportion to ``exp(-((k - loc) / scale)**2 / 2)``.

        Parameters
        ----------
        loc : float or array_like
            Any finite real. The named method needs an integer within 3 scales of it.
        scale : float or array_like
            Finite and at least 0. It is 1 by default.
        variance : float or array_like, optional
            In place of scale, which is then its root with no rounding. The law's own variance is a little less.
        method : {"auto", "karney"}, optional
            The algorithm. All give the same law, and "auto" is the fastest. "karney" does not take `variance`.

        >>> round(float((rng.discrete_normal(0, 1, size=10**6) == 0).mean()), 2)
        0.4
        """

    @citing(CANONNE)
    @discrete
    @runs(laws.discrete_laplace)
    def discrete_laplace(
        self,
        loc: RealsLike = 0,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
    ) -> Any:
        """The discrete Laplace law, on all integers.

        The chance of k is ``tanh(1 / (2 * scale)) * exp(-abs(k - loc) / scale)``.

        Parameters
        ----------
        loc : int or array_like
            A whole number.
        scale : float or array_like
            Finite and at least 0.

        >>> round(float((rng.discrete_laplace(0, 1, size=10**6) == 0).mean()), 2)
        0.46
        """
