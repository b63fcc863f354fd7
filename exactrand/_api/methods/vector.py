"""The Generator's methods whose samples are vectors."""

# mypy: disable-error-code="override"

import math
import warnings
from operator import index
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactrand._api.methods.docstrings import continuous, discrete
from exactrand._api.types import Out, Reals, Size
from exactrand._engines.gaussian.factoring.cholesky import MAX_DIMENSION
from exactrand._distributions import gamma_family, gaussian
from exactrand._distributions.spec import Distribution, Parameter, show
from exactrand._engines.marginals.filter import Multinomial, MultivariateHypergeometric
from exactrand._fill.broadcast import checked
from exactrand._fill.driver import sample
from exactrand._fill.numbers import real_array

MAX_ALPHAS = 1 << 17

_CHANCE = Parameter("pvals", at_least=0, at_most=1)
_TRIALS = Parameter("n", at_least=0, integer=True)
_ROW = Parameter("pvals", integer=True)


def square_matrix(values: Reals, name: str) -> tuple[gaussian.Matrix, NDArray[np.float64]]:
    """Its exact entries, and the nearest doubles."""
    if (np.shape(values) or (0,))[0] > MAX_DIMENSION:  # type: ignore[arg-type]
        raise ValueError(f"{name} is limited to dimension {MAX_DIMENSION}, got shape {np.shape(values)}")  # type: ignore[arg-type]
    entries = checked(Parameter(name, finite=True, error=np.linalg.LinAlgError), values)[0]
    shape = entries.value.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{name} must be 2 dimensional and square, got shape {shape}")
    return tuple(map(tuple, entries.numbers().tolist())), entries.value


def is_symmetric(matrix: NDArray[np.float64], tolerance: float) -> bool:
    with np.errstate(all="ignore"):
        return bool((np.abs(matrix - matrix.T) <= tolerance * (1 + np.abs(matrix))).all())


def _vector(values: Reals, name: str) -> list[Any]:
    numbers = real_array(values, name).numbers()
    if numbers.ndim != 1:
        error = TypeError if numbers.ndim == 0 and name == "alpha" else ValueError
        raise error(f"{name} must be 1 dimensional, got shape {numbers.shape}")
    return list(numbers.tolist())


class VectorMethods(np.random.Generator):
    @continuous
    def dirichlet(self, alpha: Reals, size: Size = None, *, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The Dirichlet law. Each coordinate of one ideal vector is rounded once, along a last axis.

        Parameters
        ----------
        alpha : 1-D array_like
            Up to 131,072 shapes, each at least 0. A zero gives a coordinate of 0.

        >>> rng.dirichlet([1, 2, 5], size=10**6).mean(axis=0).round(1)
        array([0.1, 0.2, 0.6])
        """
        alphas = _vector(alpha, "alpha")
        if len(alphas) > MAX_ALPHAS:
            raise ValueError(f"alpha is limited to {MAX_ALPHAS} entries, got {len(alphas)}")
        present = tuple([x for x in alphas if x])
        law = gamma_family.dirichlet(tuple([not x for x in alphas]), min(present, default=1) < 1)
        return sample(law, self.bit_generator, present, size, dtype, out)

    @continuous
    def multivariate_normal(
        self,
        mean: Reals,
        cov: Reals,
        size: Size = None,
        check_valid: str = "warn",
        tol: float = 1e-8,
        *,
        method: str = "svd",
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The multivariate normal. Each coordinate of one ideal vector is rounded once, along a last axis.

        The covariance sampled is S = (cov + cov.T) / 2, exactly, if that is positive semidefinite. If not,
        each variance grows by t times itself, for the least t = 2**-52 * 16**k that makes it so. (A variance
        that is not positive grows by t times the size of the largest entry.)

        Parameters
        ----------
        mean : 1-D array_like
            The mean, of dimension up to 1,000.
        cov : 2-D array_like
            The covariance. It may be singular.
        check_valid : {"warn", "raise", "ignore"}, optional
            What to do if cov is further than tol from symmetric and positive semidefinite.
        tol : float, optional
            That tolerance, both absolute and relative.
        method : {"svd", "eigh", "cholesky"}, optional
            All give the same values. As in numpy, "cholesky" refuses a cov that is not positive definite.

        >>> x = rng.multivariate_normal([0, 0], [[1, 2], [2, 4]], size=1000)
        >>> bool((x[:, 1] == 2 * x[:, 0]).all())
        True
        """
        if method not in ("svd", "eigh", "cholesky", "auto"):
            raise ValueError(f"method must be one of 'svd', 'eigh', 'cholesky', got {show(method)}")
        if check_valid not in ("warn", "raise", "ignore"):
            raise ValueError(f"check_valid must equal 'warn', 'raise', or 'ignore', got {show(check_valid)}")
        means, (matrix, doubles) = _vector(mean, "mean"), square_matrix(cov, "cov")
        if len(means) != len(matrix):
            raise ValueError(f"mean and cov must have same length, got {len(means)} and {len(matrix)}")
        law, covariance = gaussian.multivariate_normal(matrix)
        if method == "cholesky":
            if covariance.inflation or covariance.factor.rank < len(means):
                raise np.linalg.LinAlgError(f"cov is not positive definite, as 'cholesky' needs: {show(cov)}")
        elif check_valid != "ignore" and (covariance.added > 16 * tol or not is_symmetric(doubles, tol)):
            message = f"covariance is not symmetric positive-semidefinite: cov is {show(cov)}"
            if check_valid == "raise":
                raise ValueError(message)
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return sample(law, self.bit_generator, tuple(means), size, dtype, out)

    @discrete
    def multinomial(
        self, n: Reals, pvals: Reals, size: Size = None, *, dtype: DTypeLike = np.int64, out: Out = None
    ) -> Any:
        """The counts of each category in n trials, along a last axis.

        Parameters
        ----------
        n : int or array_like
            The trials, from 0 to 2**63 - 1.
        pvals : array_like
            The chances, along the last axis; the other axes broadcast with n. The last category takes
            exactly what the others leave of 1. If they pass 1, by at most 1e-12, they are cut off there.

        >>> rng.multinomial(10, [0.5, 0.5, 0], size=2)[:, 2]
        array([0, 0])
        """
        chances = checked(_CHANCE, pvals)[0]
        shape = chances.value.shape
        if not shape or not shape[-1]:
            raise ValueError(f"pvals must have at least 1 dimension, whose last is not empty; got shape {shape}")
        table = chances.value.reshape(-1, shape[-1])
        total = math.fsum(table[0, :-1].tolist()) if len(shape) == 1 else table[:, :-1].sum(axis=1).max(initial=0)
        if total > 1 + 1e-12:
            narrow = getattr(pvals, "dtype", None) in (np.float32, np.float16)
            hint = " The pvals array is cast to 64-bit floating point before it is summed." if narrow else ""
            raise ValueError(f"sum(pvals[:-1]) > 1.0: it is {float(total)}.{hint}")
        sampler = Multinomial(table, None if chances.exact is None else chances.exact.reshape(table.shape))
        law = Distribution(lambda: sampler, _TRIALS, _ROW, integer=True, width=shape[-1])
        rows = np.arange(len(table)).reshape(shape[:-1]) if len(shape) > 1 else 0
        return sample(law, self.bit_generator, (n, rows), size, dtype, out)

    @discrete
    def multivariate_hypergeometric(
        self,
        colors: Reals,
        nsample: int,
        size: Size = None,
        method: str = "marginals",
        *,
        dtype: DTypeLike = np.int64,
        out: Out = None,
    ) -> Any:
        """The items of each colour in a sample drawn without replacement, along a last axis.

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
        if method not in ("marginals", "count", "auto"):
            raise ValueError(f"method must be 'count' or 'marginals', got {show(method)}")
        counts = np.asarray(colors)
        if counts.ndim != 1 or (counts.size and (counts.dtype.kind not in "iu" or counts.min() < 0)):
            raise ValueError(f"colors must be a one-dimensional sequence of nonnegative integers, got {show(colors)}")
        total, limit = sum(counts.tolist()), 10**9 if method == "marginals" else 2**60
        if total >= limit:
            raise ValueError(f"sum(colors) must be less than {limit} when method is {method!r}, got {total}")
        try:
            drawn = index(nsample)
        except TypeError:
            raise ValueError(f"nsample must be an integer, got {show(nsample)}") from None
        if not 0 <= drawn <= total:
            raise ValueError(f"nsample must be from 0 to sum(colors), which is {total}, got {show(drawn)}")
        sampler = MultivariateHypergeometric(counts.astype(np.int64))
        law = Distribution(lambda: sampler, _ROW, _ROW, integer=True, width=len(counts))
        return sample(law, self.bit_generator, (drawn, 0), size, dtype, out)
