"""The arguments of the laws of the matrix engine.

Each function returns an array of `size`, and then a sample's own axes.
"""

import math
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.ideal import Ideal
from exactrand._arithmetic.exact.rounding import FLOAT64
from exactrand._distributions import matrices as laws
from exactrand._distributions.spec import Parameter
from exactrand._engines.gaussian.factoring.covariances import Covariances
from exactrand._engines.matrices.filter import MatrixSampler, Plan
from exactrand._engines.supervision import warn
from exactrand._fill.arrays import are_finite
from exactrand._fill.numbers import ParameterArray, checked_reals, exact_number, real_array
from exactrand._fill.output import shape_of
from exactrand._fill.vectors.call import VectorCall
from exactrand._fill.vectors.reals import ALWAYS_LOWER, TOLERANCE, described, factored, refuse_indefinite

MAX_ENTRIES = 1 << 20  # of a sample
MAX_INVERSE_DIMENSION = 512  # past it, an inverse Wishart of few degrees would often need the definition

_NEARLY_OPPOSITE = -0.9937  # runs do not pair across it, so it is no number that a user would start from
_ROUND_OFF = 2.0**-20  # of the largest eigenvalue; enough for float32
_STEEP_DEGREES = 0.25  # with more, a chi is under 2**-400 with a chance of about 2**-100

_DF = Parameter("df", above=0, finite=True)
_KAPPA = Parameter("kappa", above=0)
_DIAGONAL, _EIGENVALUES = (Parameter(name, at_least=0, finite=True) for name in ("diagonal", "eigenvalues"))
_EIGENVECTORS = Parameter("eigenvectors", finite=True)

Array = NDArray[Any]


def _call_for(name: str, entries: int, size: Any) -> VectorCall:
    if not 0 < entries <= MAX_ENTRIES:
        raise ValueError(f"{name} must make a sample of 1 to {MAX_ENTRIES} entries, got {entries}")
    return VectorCall((), (), entries, size, None, None, False)


def _fill(call: VectorCall, generator: Any, plan: Plan, *arguments: Any) -> Any:
    return call.fill(MatrixSampler(plan, arguments, call.count), generator._bit_generator, ())


def _fill_about(call: VectorCall, generator: Any, plan: Plan, centre: ParameterArray, *arguments: Any) -> Any:
    """The first argument is added to each sample. An entry of it that is infinite or NaN is the sample's."""
    if are_finite(centre.value):
        return _fill(call, generator, plan, centre, *arguments)
    is_finite = np.isfinite(centre.value)
    samples = _fill(call, generator, plan, real_array(np.where(is_finite, centre.numbers(), 0), "mean"), *arguments)
    samples[..., ~is_finite.ravel()] = centre.value[~is_finite]
    return samples


def _definite_factor(array: Array, name: str, values: int) -> Covariances:
    """As in scipy, only the lower triangle is read."""
    covariances = factored(array, name, ALWAYS_LOWER, values, is_amplified=True)
    refuse_indefinite(covariances, array, name)
    if covariances.first_asymmetric(TOLERANCE) is not None:
        warn(f"{name} is not symmetric, and only its lower triangle is read: ", described(array, name, 0))
    return covariances


def uniform_direction(generator: Any, dimension: int, size: Any) -> Any:
    return _fill(_call_for("dim", dimension, size), generator, laws.uniform_direction(dimension))


def _direction_of(vector: ParameterArray) -> list[float]:
    """Each entry over the exact length, rounded once."""
    numbers = vector.numbers().tolist()
    length = Ideal.of(sum(Fraction(x) ** 2 for x in numbers)).then(interval.sqrt)

    def share(x: Any, whole: interval.Range, bits: int) -> interval.Range:
        return interval.divide(interval.of(x, bits), whole, bits)

    return [length.then(partial(share, x)).decide(partial(interval.as_float, to=FLOAT64), None) for x in numbers]


def vonmises_fisher(generator: Any, mu: ParameterArray, kappa: Any, size: Any) -> Any:
    """mu has a norm near 1, and stands for its direction."""
    dimension = len(mu.value)
    call = _call_for("mu", dimension, size)
    _KAPPA.check(kappa := exact_number(kappa, "kappa"))
    if kappa == math.inf:
        return np.full((*(() if size is None else shape_of(size)), dimension), _direction_of(mu))
    pole = np.zeros(dimension)
    pole[0] = 1 if mu.value[0] > _NEARLY_OPPOSITE else -1
    return _fill(call, generator, laws.vonmises_fisher(dimension), mu, real_array(kappa, "kappa"), ParameterArray(pole))


def multivariate_t(generator: Any, loc: Array, shape: Array, df: Any, size: Any) -> Any:
    call = _call_for("loc", len(loc), size)
    df = exact_number(df, "df")
    if df != math.inf:
        _DF.check(df)
    centre = real_array(loc, "loc")
    factor = factored(shape, "shape", math.inf, call.count * len(loc))
    if factor.first_beyond_round_off(TOLERANCE) is not None:
        raise np.linalg.LinAlgError(f"shape is not positive semidefinite: {described(shape, 'shape', 0)}")
    if factor.first_asymmetric(TOLERANCE) is not None:
        warn("shape is not symmetric, and its mean with its transpose is taken: ", described(shape, "shape", 0))
    plan = laws.multivariate_t(len(loc), df != math.inf)
    return _fill_about(call, generator, plan, centre, factor, real_array(df, "df"))


def normal_by_axes(generator: Any, mean: Array, variances: Array, axes: Array | None, size: Any) -> Any:
    """A variance that round-off has made negative is 0. Without axes, they are those of the coordinates."""
    call = _call_for("mean", len(mean), size)
    parameter = _DIAGONAL if axes is None else _EIGENVALUES
    try:
        arguments = [checked_reals(variances, parameter)]
    except ValueError:
        is_round_off = (variances < 0) & (-variances < _ROUND_OFF * variances.max())
        arguments = [checked_reals(np.where(is_round_off, 0, variances), parameter)]
    if axes is not None:
        arguments.append(vectors := real_array(axes, _EIGENVECTORS.name))
        if not are_finite(vectors.value):
            _EIGENVECTORS.check_all(vectors.numbers())
    plan = laws.normal_by_axes(len(mean), axes is not None)
    return _fill_about(call, generator, plan, real_array(mean, "mean"), *arguments)


def matrix_normal(generator: Any, mean: Array, rowcov: Array, colcov: Array, size: Any) -> Any:
    call = _call_for("mean", mean.size, size)
    centre, values = real_array(mean, "mean"), call.count * mean.size
    factors = _definite_factor(rowcov, "rowcov", values), _definite_factor(colcov, "colcov", values)
    samples = _fill_about(call, generator, laws.matrix_normal(*mean.shape), centre, *factors)
    return samples.reshape(samples.shape[:-1] + mean.shape)


def wishart(generator: Any, df: Any, scale: Array, size: Any, is_inverse: bool) -> Any:
    dimension = len(scale)
    call = _call_for("scale", scale.size, size)
    if is_inverse and dimension > MAX_INVERSE_DIMENSION:
        raise ValueError(f"scale is limited to {MAX_INVERSE_DIMENSION} rows in invwishart, got {dimension}")
    _DF.check(df := exact_number(df, "df"))
    if df <= dimension - 1:
        raise ValueError(f"df must be over {dimension - 1}, the dimension less 1, got {df}")
    factor = _definite_factor(scale, "scale", call.count * scale.size)
    plan = laws.invwishart(dimension, df < dimension - 1 + _STEEP_DEGREES) if is_inverse else laws.wishart(dimension)
    lost_degrees = ParameterArray(np.arange(dimension, dtype=np.float64))
    samples = _fill(call, generator, plan, factor, real_array(df, "df"), lost_degrees)
    return samples.reshape(samples.shape[:-1] + scale.shape)
