"""The legacy vector laws. They have no batches, and other edge cases than the Generator's."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._distributions.spec import Parameter, show
from exactrand._fill.numbers import checked_reals, integer_array
from exactrand._fill.output import shape_of
from exactrand._fill.vectors import counts, reals
from exactrand._fill.vectors.call import vector_array
from exactrand._fill.vectors.weight_rows import MAX_OUTCOMES

_ALPHA = Parameter("alpha", above=0, nan=True)
_TRIALS = Parameter("n", at_least=0, integer=True)


def _without_batch(array: NDArray[Any], name: str, axes: int) -> NDArray[Any]:
    if array.ndim != axes:
        raise ValueError(f"{name} must be {axes} dimensional, got shape {array.shape}")
    return array


def dirichlet(generator: Any, alpha: Any, size: Any) -> Any:
    array = _without_batch(reals.ALPHA.read(alpha, "alpha"), "alpha", 1)
    if np.count_nonzero(array) < len(array):
        checked_reals(array, _ALPHA)
    return reals.dirichlet(generator, array, size, None, None)


def multivariate_normal(generator: Any, mean: Any, cov: Any, size: Any, check_valid: str, tol: float) -> Any:
    means = _without_batch(reals.MEAN.read(mean, "mean"), "mean", 1)
    matrix = _without_batch(reals.COV.read(cov, "cov"), "cov", 2)
    return reals.multivariate_normal(generator, means, matrix, size, check_valid, tol, "svd", None, None, None)


def multinomial(generator: Any, n: Any, pvals: Any, size: Any) -> Any:
    if type(n) is not int and np.ndim(n):
        raise TypeError(f"n must be one integer, got {show(n)}")
    try:
        array = vector_array(pvals, "pvals", 1, MAX_OUTCOMES)
    except ValueError:
        if np.ndim(pvals) == 0:
            raise TypeError(f"pvals must be a 1-d sequence, got {show(pvals)}") from None
        raise
    if len(_without_batch(array, "pvals", 1)):
        return counts.multinomial(generator, n, array, size, None, None, None, None)
    _TRIALS.check_all(integer_array(n, "n"))
    return np.zeros((*(() if size is None else shape_of(size)), 0), np.int64)
