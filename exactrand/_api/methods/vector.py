"""The Generator's methods whose samples are vectors."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import citing, continuous, continuous_vector, devroye, discrete, discrete_vector
from exactrand._api.methods.entry import runs
from exactrand._api.types import Out, RealsLike, Size
from exactrand._fill.arguments import COUNTS
from exactrand._fill.vectors import counts, reals, shares
from exactrand._fill.vectors.counts import CATEGORIES, COLORS
from exactrand._fill.vectors.weight_rows import WEIGHT_ROW


class VectorMethods(np.random.Generator):
    @citing(continuous_vector(49))
    @continuous
    @runs(shares.dirichlet, alpha=shares.ALPHA)
    def dirichlet(self, alpha: RealsLike, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Dirichlet law. Each coordinate of one ideal vector is rounded once, along a last axis.

        Its density, for positive x that sum to 1, is ``gamma(sum(alpha)) * prod(x**(alpha - 1) / gamma(alpha))``.

        Parameters
        ----------
        alpha : array_like
            Up to 10**7 shapes along the last axis, each at least 0. A zero gives a coordinate of 0. Any other
            axes are a batch, with one sample for each row.

        >>> rng.dirichlet([1, 2, 5], size=10**6).mean(axis=0).round(1)
        array([0.1, 0.2, 0.6])
        """

    @citing(continuous_vector(45))
    @continuous
    @runs(reals.multivariate_normal, mean=reals.MEAN, cov=reals.COV, factor=reals.FACTOR, precision=reals.COV)
    def multivariate_normal(
        self,
        mean: RealsLike,
        cov: "RealsLike | None" = None,
        size: Size = None,
        check_valid: str = "warn",
        tol: float = 1e-8,
        *,
        method: str = "svd",
        factor: "RealsLike | None" = None,
        precision: "RealsLike | None" = None,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The multivariate normal. Each coordinate of one ideal vector is rounded once, along a last axis.

        Its density is ``exp(-(x - mean) @ inv(cov) @ (x - mean) / 2) / sqrt(det(2 * pi * cov))``, if cov is regular.

        The covariance sampled is S = (cov + cov.T) / 2, exactly, if that is positive semidefinite. If not, each
        variance grows by t times itself, for the least t of 2**-52, 2**-48, ..., 2**-20 that makes it so. If
        none does, each grows by t times the largest entry, for the least t from 2**-100 on. Rows of zeros stay.

        Parameters
        ----------
        mean : array_like, of shape (..., d)
            The mean. The other axes broadcast with those of the matrix.
        cov : array_like, of shape (..., d, d)
            The covariance, for d up to 4,096. It may be singular.
        check_valid : {"warn", "raise", "ignore"}, optional
            What to do if cov is further than tol from symmetric and positive semidefinite, or needs a repair of more
            than round-off. The warning is an `InexactWarning`.
        tol : float, optional
            That tolerance, both absolute and relative.
        method : {"svd", "eigh", "cholesky"}, optional
            All give the same values. As in numpy, "cholesky" refuses a cov that is not positive definite.
        factor : array_like, of shape (..., d, r), optional
            In place of cov: any finite matrix A. The sample is mean + A Z, for r standard normals Z.
        precision : array_like, of shape (..., d, d), optional
            In place of cov: its inverse, which must be positive definite. The values are those that its exact inverse
            would give as cov. It is made symmetric in the same way, and check_valid says what to do if it is not.

        >>> x = rng.multivariate_normal([0, 0], [[1, 2], [2, 4]], size=1000)
        >>> bool((x[:, 1] == 2 * x[:, 0]).all())
        True
        """

    @citing(discrete_vector(35))
    @discrete
    @runs(counts.multinomial, n=COUNTS, pvals=CATEGORIES, weights=CATEGORIES, log_weights=CATEGORIES)
    def multinomial(
        self,
        n: RealsLike,
        pvals: "RealsLike | None" = None,
        size: Size = None,
        *,
        weights: "RealsLike | None" = None,
        log_weights: "RealsLike | None" = None,
        dtype: DTypeLike = np.int64,
        out: Out = None,
    ) -> Any:
        """The counts of each category in n trials, along a last axis.

        The chance of k, for counts that sum to n, is ``factorial(n) * prod(pvals**k / factorial(k))``.

        Parameters
        ----------
        n : int or array_like
            The trials, from 0 to 2**63 - 1.
        pvals : array_like
            The chances, along the last axis; the other axes broadcast with n. The last category takes
            exactly what the others leave of 1. If they pass 1, by at most 1e-12, they are cut off there.
        weights : array_like, optional
            In place of pvals: numbers at least 0, which are divided by their exact sum. A zero is never drawn.
        log_weights : array_like, optional
            In place of pvals: the logarithms of weights, of any size.

        >>> rng.multinomial(10, [0.5, 0.5, 0], size=2)[:, 2]
        array([0, 0])
        """

    @citing(devroye("III"))
    @runs(counts.categorical, weights=WEIGHT_ROW, log_weights=WEIGHT_ROW)
    def categorical(
        self,
        weights: "RealsLike | None" = None,
        size: Size = None,
        *,
        log_weights: "RealsLike | None" = None,
        out: Out = None,
    ) -> Any:
        """One index for each row of weights, with chances in proportion to them.

        The chance of k is ``weights[k] / sum(weights)``.

        Parameters
        ----------
        weights : array_like, optional
            Along the last axis: finite, at least 0, and with a positive total. A zero is never drawn.
        size : int or tuple of ints, optional
            How many indices. The other axes of the weights must broadcast to it. By default, one for each row.
        log_weights : array_like, optional
            In place of weights: their logarithms, of any size. An entry of -inf is never drawn.
        out : ndarray, optional
            A C-contiguous int64 array, to fill and return.

        Returns
        -------
        int or ndarray
            The indices.

        Examples
        --------
        >>> exactrand.default_rng(1).categorical(log_weights=[[0, 5000], [-3, -np.inf]])
        array([1, 0])
        """

    @citing(discrete_vector(39))
    @discrete
    @runs(counts.multivariate_hypergeometric, colors=COLORS)
    def multivariate_hypergeometric(
        self,
        colors: RealsLike,
        nsample: int,
        size: Size = None,
        method: str = "marginals",
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
    ) -> Any:
        """The items of each colour in a sample drawn without replacement, along a last axis.

        The chance of k, for counts that sum to nsample, is ``prod(binom(colors, k)) / binom(sum(colors), nsample)``.

        Parameters
        ----------
        colors : 1-D array_like of ints
            The items of each colour.
        nsample : int
            The items drawn.
        method : {"marginals", "count"}, optional
            Both give the same values. As in numpy, the items must number under 10**9 for "marginals", and
            under 2**60 for "count".

        >>> int(rng.multivariate_hypergeometric([16, 8, 4], 6).sum())
        6
        """
