"""The arguments of `multivariate_normal`."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._distributions.spec import name_row, show
from exactrand._engines.gaussian.factoring.cholesky import MAX_DIMENSION
from exactrand._engines.gaussian.factoring.covariances import Covariances
from exactrand._engines.gaussian.factors import Factors, GivenFactors
from exactrand._engines.gaussian.filter import Gaussian
from exactrand._engines.gaussian.precisions import Precisions
from exactrand._engines.supervision import InexactWarning, warn
from exactrand._fill.arguments import Argument
from exactrand._fill.arrays import are_finite, are_plain_doubles, without_repeats
from exactrand._fill.numbers import check_entries, real_array
from exactrand._fill.vectors.call import VectorCall, row_numbers, the_one_given, vector_array, without_batch

MAX_FACTOR_SIDE = 10**7
TOLERANCE = 1e-8  # numpy's default, for a matrix that is not quite a covariance
ALWAYS_LOWER = -1.0  # for `lower_beyond`; an asymmetry that is too fine for doubles counts as 0

_INVERSE_LOSS = 1 << 11  # the error of a stack's factors in pairs grows by about so much as they are inverted
_METHODS = ("svd", "eigh", "cholesky", "auto")

MEAN = Argument(lambda values, name: vector_array(values, name, 1, MAX_FACTOR_SIDE), own_axes=1, sets_width=True)
FACTOR = Argument(lambda values, name: vector_array(values, name, 2, MAX_FACTOR_SIDE), own_axes=2)


def square_matrices(values: Any, name: str) -> NDArray[Any]:
    """Only the shape is checked."""
    if hasattr(values, "toarray"):
        raise ValueError(f"{name} must be dense, got a {type(values).__name__}; pass {name}.toarray()")
    array = vector_array(values, name, 2, MAX_DIMENSION)
    if array.shape[-1] != array.shape[-2]:
        raise ValueError(f"{name} must be 2 dimensional and square, or a stack of such, got shape {array.shape}")
    return array


COV = Argument(square_matrices, own_axes=2)


def factored(
    array: NDArray[Any], name: str, lower_beyond: float, values: int, is_amplified: bool = False
) -> Covariances:
    """A matrix that is more asymmetric than `lower_beyond` is read by its lower triangle."""
    entries = real_array(array, name)
    covariances = Covariances(entries, math.prod(array.shape[:-2]), array.shape[-1])
    if (bad := covariances.survey(lower_beyond)) is not None:
        check_entries(entries, 2, bad, name, finite=True, error=np.linalg.LinAlgError)
    covariances.factor(values, is_amplified)
    return covariances


def _passes_numpys_test(matrix: NDArray[np.float64], method: str, tol: float) -> bool:
    with np.errstate(all="ignore"):
        if method == "eigh":
            return not (np.linalg.eigvalsh(matrix) < -tol).any()
        _, sizes, axes = np.linalg.svd(matrix)
        return np.allclose((axes.T * sizes) @ axes, matrix, rtol=tol, atol=tol)


def described(array: NDArray[Any], name: str, index: int) -> str:
    batch = array.shape[:-2]
    return f"{name_row(name, batch, index)} is {show(array[np.unravel_index(index, batch)].tolist()[:4])}"


def refuse_indefinite(covariances: Covariances, array: NDArray[Any], name: str, reason: str = "") -> None:
    if (bad := covariances.first_not_definite()) is not None:
        raise np.linalg.LinAlgError(f"{name} is not positive definite{reason}: {described(array, name, bad)}")


def _checked_covariances(array: NDArray[Any], method: str, check_valid: str, tol: float, values: int) -> Covariances:
    covariances = factored(array, "cov", tol if method in ("eigh", "cholesky") else math.inf, values)
    if method == "cholesky":
        refuse_indefinite(covariances, array, "cov", ", as 'cholesky' needs")
    elif check_valid != "ignore":
        doubtful = covariances.doubtful(tol, 0.0 if method == "eigh" else tol)
        bad = next((i for i in doubtful if not _passes_numpys_test(covariances.as_read(i), method, tol)), None)
        if bad is None:
            bad = covariances.first_beyond_round_off(tol)
        if bad is not None:
            kind = "covariance is not symmetric positive-semidefinite: "
            if check_valid == "raise":
                raise ValueError(kind + described(array, "cov", bad))
            added = covariances.added(bad)
            change = f"up to {added:.3g} is added to a variance" if added else "it is made symmetric"
            advice = "Pass a valid cov, or a factor=, or check_valid='ignore'"
            warn(kind, f"{described(array, 'cov', bad)}; in multivariate_normal {change}. {advice}", InexactWarning)
    return covariances


def _checked_precisions(array: NDArray[Any], check_valid: str, tol: float, values: int, by_lower: bool) -> Precisions:
    """Reversing a matrix swaps its triangles, and transposing swaps them back."""
    reversed_array = np.ascontiguousarray((array.swapaxes(-1, -2) if by_lower else array)[..., ::-1, ::-1])
    if by_lower and not (are_plain_doubles(reversed_array) and are_finite(reversed_array)):
        reversed_array = np.tril(reversed_array)
    lower_beyond = ALWAYS_LOWER if by_lower else math.inf
    loss = _INVERSE_LOSS if math.prod(array.shape[:-2]) > 1 else 1
    covariances = factored(reversed_array, "precision", lower_beyond, values * loss, is_amplified=True)
    refuse_indefinite(covariances, array, "precision")
    if check_valid != "ignore" and not by_lower and (bad := covariances.first_asymmetric(tol)) is not None:
        kind, shown = "precision is not symmetric: ", described(array, "precision", bad)
        if check_valid == "raise":
            raise ValueError(kind + shown)
        warn(kind, f"{shown}; in multivariate_normal it is made so. Pass a symmetric one", InexactWarning)
    return Precisions(covariances, real_array(reversed_array, "precision").value, values)


def _given_factors(array: NDArray[Any]) -> GivenFactors:
    entries = real_array(array, "factor")
    factors = GivenFactors(entries, math.prod(array.shape[:-2]), *array.shape[-2:])
    if not factors.is_moderate:
        for index in np.flatnonzero(~np.isfinite(entries.value).all(axis=(-2, -1)))[:1].tolist():
            check_entries(entries, 2, index, "factor", finite=True)
    return factors


def multivariate_normal(
    generator: Any,
    mean: Any,
    cov: Any,
    size: Any,
    check_valid: str,
    tol: float,
    method: str,
    factor: Any,
    precision: Any,
    dtype: Any,
    out: Any,
    by_lower: bool = False,
) -> Any:
    """With `by_lower`, only the lower triangle of a precision is read, as scipy does."""
    name, matrix = the_one_given(("cov", "factor", "precision"), (cov, factor, precision))
    if not isinstance(method, str) or method not in _METHODS:
        raise ValueError(f"method must be one of 'svd', 'eigh', 'cholesky', got {show(method)}")
    if not isinstance(check_valid, str) or check_valid not in ("warn", "raise", "ignore"):
        raise ValueError(f"check_valid must equal 'warn', 'raise', or 'ignore', got {show(check_valid)}")
    if type(tol) is not float:
        tol = float(real_array(tol, "tol").value.item())
    array = (FACTOR if name == "factor" else COV).read(matrix, name)
    means = MEAN.read(mean, "mean")
    width = means.shape[-1]
    if width != array.shape[-2]:
        raise ValueError(f"mean and {name} must have same length, got {width} and {array.shape[-2]}")
    call = VectorCall(("mean", name), (means.shape[:-1], array.shape[:-2]), width, size, dtype, out, False)
    count = call.count
    means, array = without_repeats(means, means.ndim - 1), without_repeats(array, array.ndim - 2)
    batches = means.shape[:-1], array.shape[:-2]
    exact_means = real_array(call.apart_from_out(means), "mean")
    array = call.apart_from_out(array)
    if name == "cov":
        factors: Factors = _checked_covariances(array, method, check_valid, tol, count * width)
    elif name == "precision":
        factors = _checked_precisions(array, check_valid, tol, count * width, by_lower)
    else:
        factors = _given_factors(array)
    return call.fill(Gaussian(factors, exact_means, count), generator._bit_generator, tuple(map(row_numbers, batches)))


def legacy_multivariate_normal(generator: Any, mean: Any, cov: Any, size: Any, check_valid: str, tol: float) -> Any:
    means = without_batch(MEAN.read(mean, "mean"), "mean", 1)
    matrix = without_batch(COV.read(cov, "cov"), "cov", 2)
    return multivariate_normal(generator, means, matrix, size, check_valid, tol, "svd", None, None, None, None)
