"""The exact `rvs` of scipy's laws of vectors and matrices. Each has scipy's signature, and returns scipy's shapes.

scipy checks the parameters and fills in those that are left out. It rounds them to floats too, which is undone here.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import _covariance

from exactrand._api import known_answers
from exactrand._api.stats.door import generator_for
from exactrand._distributions import discrete
from exactrand._distributions.spec import Distribution, show
from exactrand._engines.gaussian.factoring.cholesky import MAX_DIMENSION
from exactrand._fill.driver import sample
from exactrand._fill.numbers import real_array
from exactrand._fill.vectors import counts, matrices, reals
from exactrand._source.float_mode import in_default_mode

_UNIT_TOLERANCE = 1e-6  # scipy takes a vector whose norm is this near to 1, and some that are further
_SUM_TOLERANCE = 1e-15  # and in the same way chances whose sum is


def _known_draws(rng: Any) -> list[Any]:
    scale = np.eye(3) + 0.5
    return [matrices.wishart(rng, df, scale, size, is_inverse=True) for df, size in [(2.001, 9), (5, None)]]


MATRIX_ANSWER = _known_draws, 0xA5B30CE0
in_default_mode(known_answers.check)("matrices", *MATRIX_ANSWER)


def _explained(error: Exception, **given: Any) -> Exception:
    """The same with the values, under the names that scipy has for them."""
    shown = ", ".join(f"{name}={show(value)}" for name, value in given.items())
    kind = next(kind for kind in (np.linalg.LinAlgError, ValueError, TypeError) if isinstance(error, kind))
    return kind(f"{str(error).rstrip('.')}. Got {shown}")


def _checked_by_scipy(law: Any, **given: Any) -> Any:
    """What scipy makes of the parameters."""
    try:
        return law._process_parameters(*given.values())
    except (TypeError, ValueError) as error:
        raise _explained(error, **given) from None


def _read_by_scipy(law: Any, **given: Any) -> Any:
    """The same, where scipy may make a square matrix for an axis. So each is measured first."""
    for name, value in given.items():
        if not isinstance(value, (int, float)) and max(shape := np.shape(value), default=0) > MAX_DIMENSION:
            raise ValueError(f"{name} is limited to {MAX_DIMENSION} entries along an axis, got shape {shape}")
    return _checked_by_scipy(law, **given)


def _unrounded(given: Any, read: NDArray[Any], name: str) -> NDArray[Any]:
    """What scipy has read, with the numbers that were given. Fewer than it has are its diagonal."""
    if given is None or given is read or (exact := real_array(given, name).exact) is None:
        return read
    if exact.size == read.size:
        return exact.reshape(read.shape)
    return np.diag(np.broadcast_to(exact, len(read)))


def _squeezed(samples: NDArray[Any]) -> Any:
    return samples.squeeze()[()]


def _normal(generator: Any, mean: Any, size: Any, cov: Any = None, factor: Any = None, precision: Any = None) -> Any:
    return reals.multivariate_normal(
        generator, mean, cov, size, "warn", reals.TOLERANCE, "svd", factor, precision, None, None, by_lower=True
    )


def _by_matrix(generator: Any, mean: Any, cov: Any, size: Any) -> Any:
    return _squeezed(_normal(generator, mean, size, cov.covariance))


def _by_diagonal(generator: Any, mean: Any, cov: Any, size: Any) -> Any:
    return matrices.normal_by_axes(generator, mean, cov.covariance.diagonal(), None, size or None)


def _by_factor(generator: Any, mean: Any, cov: Any, size: Any) -> Any:
    return _normal(generator, mean, size or None, factor=cov._factor)


def _by_precision(generator: Any, mean: Any, cov: Any, size: Any) -> Any:
    return _normal(generator, mean, size or None, precision=cov._precision)


def _by_axes(generator: Any, mean: Any, cov: Any, size: Any) -> Any:
    return matrices.normal_by_axes(generator, mean, cov._w, cov._v, size or None)


# For each of scipy's kinds of `Covariance`: a sampler from the numbers that it was given.
BY_COVARIANCE: dict[type, Callable[[Any, Any, Any, Any], Any]] = {
    _covariance.CovViaPSD: _by_matrix,
    _covariance.CovViaDiagonal: _by_diagonal,
    _covariance.CovViaCholesky: _by_factor,
    _covariance.CovViaPrecision: _by_precision,
    _covariance.CovViaEigendecomposition: _by_axes,
}


def multivariate_normal(law: Any, mean: Any = None, cov: Any = 1, size: Any = 1, random_state: Any = None) -> Any:
    generator = generator_for(law, random_state)
    if type(cov) in BY_COVARIANCE:
        fits = type(mean) is np.ndarray and mean.shape == cov.shape[-1:]
        means = mean if fits else _checked_by_scipy(law, mean=mean, cov=cov)[1]
        return BY_COVARIANCE[type(cov)](generator, means, cov, size)
    _, means, covariance = _read_by_scipy(law, mean=mean, cov=cov)
    matrix = _unrounded(cov, covariance.covariance, "cov")
    return _squeezed(_normal(generator, _unrounded(mean, means, "mean"), size, matrix))


def multivariate_t(
    law: Any, loc: Any = None, shape: Any = 1, df: Any = 1, size: Any = 1, random_state: Any = None
) -> Any:
    df = 1 if df is None else df
    _, locs, matrix, _ = _read_by_scipy(law, loc=loc, shape=shape, df=real_array(df, "df").value.tolist())
    locs, matrix = _unrounded(loc, locs, "loc"), _unrounded(shape, matrix, "shape")
    return _squeezed(matrices.multivariate_t(generator_for(law, random_state), locs, matrix, df, size))


def matrix_normal(
    law: Any, mean: Any = None, rowcov: Any = 1, colcov: Any = 1, size: Any = 1, random_state: Any = None
) -> Any:
    _, means, rows, columns = _read_by_scipy(law, mean=mean, rowcov=rowcov, colcov=colcov)
    arrays = _unrounded(mean, means, "mean"), _unrounded(rowcov, rows, "rowcov"), _unrounded(colcov, columns, "colcov")
    return matrices.matrix_normal(generator_for(law, random_state), *arrays, None if int(size) == 1 else int(size))


def _wishart(is_inverse: bool, law: Any, df: Any, scale: Any, size: Any = 1, random_state: Any = None) -> Any:
    _, df, matrix = _read_by_scipy(law, df=df, scale=scale)
    matrix = _unrounded(scale, matrix, "scale")
    return _squeezed(matrices.wishart(generator_for(law, random_state), df, matrix, size, is_inverse))


wishart, invwishart = partial(_wishart, False), partial(_wishart, True)


def uniform_direction(law: Any, dim: Any, size: Any = None, random_state: Any = None) -> Any:
    dim = dim if type(dim) is int and dim > 0 else _checked_by_scipy(law, dim=dim)
    return matrices.uniform_direction(generator_for(law, random_state), dim, size)


def vonmises_fisher(law: Any, mu: Any = None, kappa: Any = 1, size: Any = 1, random_state: Any = None) -> Any:
    """scipy's checks take longer than a draw, so they are left out where they are sure to pass."""
    mean = real_array(mu, "mu")
    is_vector = mean.value.ndim == 1 and len(mean.value) > 1
    is_unit = is_vector and abs(math.hypot(*mean.value.tolist()) - 1) < _UNIT_TOLERANCE
    if not (is_unit and isinstance(kappa, (int, float)) and kappa > 0):
        _checked_by_scipy(law, mu=mu if mean.exact is None else mean.value, kappa=kappa)
    return matrices.vonmises_fisher(generator_for(law, random_state), mean, kappa, size)


def dirichlet(scipys: Any, law: Any, alpha: Any, size: Any = 1, random_state: Any = None) -> Any:
    """scipy's way is exact, as it calls the generator."""
    try:
        return scipys(law, alpha, size, random_state)
    except ValueError as error:
        raise _explained(error, alpha=alpha) from None


def _pairs(law: Distribution, generator: Any, parameters: tuple[Any, ...], total: Any, size: Any) -> NDArray[Any]:
    """The counts of two categories are one count and the rest. In bulk that count has a table."""
    first = sample(law, generator._bit_generator, parameters, size, None, None)
    pairs = np.empty((*np.shape(first), 2), np.int64)
    pairs[..., 0] = first
    pairs[..., 1] = total - first
    return pairs


def multinomial(scipys: Any, law: Any, n: Any, p: Any, size: Any = None, random_state: Any = None) -> Any:
    """scipy's way is exact too, as it calls the generator; but it is slower, and may mend the last chance."""
    trials, chances = np.asarray(n), np.asarray(p)
    is_plain = trials.ndim == 0 and trials.dtype.kind == "i" and chances.ndim == 1 and chances.dtype == np.float64
    if not (is_plain and abs(chances.sum() - 1) < _SUM_TOLERANCE):
        return scipys(law, n, p, size, random_state)
    generator = generator_for(law, random_state)
    try:
        if len(chances) == 2 and 0 < chances[0] < 1:
            return _pairs(discrete.binomial, generator, (int(n), chances[0]), int(n), size)
        return counts.multinomial(generator, int(n), chances, size, None, None, None, None)
    except ValueError as error:
        raise _explained(error, n=n, p=p) from None


def multivariate_hypergeom(scipys: Any, law: Any, m: Any, n: Any, size: Any = None, random_state: Any = None) -> Any:
    """A batch goes scipy's way, which is exact too: it calls the generator for each colour."""
    colors, drawn = np.asarray(m), np.asarray(n)
    if not (colors.ndim == 1 and colors.size and drawn.ndim == 0 and {colors.dtype.kind, drawn.dtype.kind} <= {*"iu"}):
        return scipys(law, m, n, size, random_state)
    generator = generator_for(law, random_state)
    try:
        if len(colors) == 2:
            samples = _pairs(discrete.hypergeometric, generator, (*colors.tolist(), int(n)), int(n), size)
        else:
            samples = counts.multivariate_hypergeometric(generator, colors, n, size, "count", None, None)
    except ValueError as error:
        raise _explained(error, m=m, n=n) from None
    return samples.astype(colors.dtype, copy=False)
