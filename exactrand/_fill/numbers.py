"""Users' numbers and arrays of them, at their exact values."""

import contextlib
import math
from decimal import Decimal
from fractions import Fraction
from operator import index
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._distributions.spec import Parameter, name_row, show_argument
from exactrand._engines.supervision import InexactWarning, warn
from exactrand._fill.arrays import are_plain_doubles, exact_pairs, list_as_doubles

MAX_BITS = 1 << 16  # of a numerator or a denominator

_DOUBLE = np.dtype(np.float64)
_OWN_ARRAYS = frozenset({"weights", "log_weights", "factor", "precision", "correlation"})

ExactNumber = float | Fraction


def _too_long(value: object, name: str, limit: int) -> ValueError:
    shown = show_argument(name, value)
    return ValueError(f"{name} is past the limit of {limit} bits for a numerator or denominator: {shown}")


def _is_range(value: Any) -> bool:
    """Whether it is a ball of python-flint's or an interval of mpmath's, that is more than a point."""
    if isinstance(value, arb):
        return not value.is_exact()
    return hasattr(value, "_mpi_") and value._mpi_[0] != value._mpi_[1]


def _ratio(value: Any, name: str, limit: int) -> tuple[Any, Any] | float:
    """The value as a ratio of integers, or as a float if it is zero or not finite."""
    if isinstance(value, Decimal):
        if not value.is_finite() or not value:
            return math.nan if value.is_nan() else float(value)
        if abs(value.adjusted()) > limit or len(value.as_tuple().digits) > limit:
            raise _too_long(value, name, limit)
    elif isinstance(value, np.bool_):
        return float(value)
    elif hasattr(value, "denominator"):
        return value.numerator, value.denominator
    elif _is_range(value):
        shown = show_argument(name, value)
        raise TypeError(f"{name} must be one number, and the exact value of a ball or an interval is unknown: {shown}")
    elif hasattr(value, "_mpf_"):  # mpmath, gmpy2 and python-flint
        sign, mantissa, exponent, _ = value._mpf_
        if not mantissa or value != value or abs(value) == math.inf:
            return float(value)
        if abs(exponent) > 2 * limit:
            raise _too_long(value, name, limit)
        return (-mantissa if sign else mantissa) << max(exponent, 0), 1 << max(-exponent, 0)
    elif isinstance(value, np.floating):
        if not np.isfinite(value) or not value:
            return float(value)
    elif hasattr(value, "__index__"):
        return index(value), 1
    else:
        raise TypeError(f"{name} must be a real number, got {show_argument(name, value)}")
    top, bottom = value.as_integer_ratio()
    return top, bottom


def exact_number(value: Any, name: str, limit: int = MAX_BITS) -> ExactNumber:
    """A float if that is the very value, and else a Fraction."""
    if isinstance(value, float):
        return float(value)
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        if (array := as_array(value, name)).ndim:
            raise TypeError(f"{name} must be a real number, got {show_argument(name, value)}")
        return exact_number(array[()], name, limit)
    ratio = _ratio(value, name, limit)
    if isinstance(ratio, float):
        return ratio
    top, bottom = int(ratio[0]), int(ratio[1])
    if max(top.bit_length(), bottom.bit_length()) > limit:
        raise _too_long(value, name, limit)
    exact = Fraction(top, bottom)
    nearest, rest = approximate(exact)
    return exact if rest else nearest


def exact_rational(value: Any, name: str, limit: int = MAX_BITS) -> Fraction:
    number = exact_number(value, name, limit)
    if isinstance(number, float) and not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {number}")
    return Fraction(number)


def checked_rational(value: Any, parameter: Parameter, limit: int = MAX_BITS) -> Fraction:
    number = exact_rational(value, parameter.name, limit)
    parameter.check(number)
    return number


def whole_number(value: Any, name: str, least: int, most: float = math.inf, limit: int = MAX_BITS) -> int:
    try:
        number = index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, got {show_argument(name, value)}") from None
    if not least <= number <= most or number.bit_length() > limit:
        span = f"from {least} to {most}" if most < math.inf else f"at least {least} and under 2**{limit}"
        raise ValueError(f"{name} must be {span}, got {show_argument(name, number)}")
    return number


class ParameterArray(NamedTuple):
    """An array of reals. If some are not doubles, `exact` holds them all, and `value + rest` comes close."""

    value: NDArray[Any]
    rest: NDArray[Any] | None = None
    exact: NDArray[Any] | None = None

    def numbers(self) -> NDArray[Any]:
        return self.value if self.exact is None else self.exact


def _is_wrapped(values: Any) -> bool:
    """Whether it is an array-like that may mean something else than its bare numbers, by a mask or a unit."""
    return hasattr(values, "__array__") and type(values) is not np.ndarray and not isinstance(values, np.generic)


def _unwrapped(scalar: Any, bare: NDArray[Any], name: str) -> NDArray[Any]:
    """numpy reads a scalar by `float`, which makes a masked one NaN, applies a unit, or refuses."""
    if not hasattr(scalar, "__float__"):
        return bare
    try:
        meant = float(scalar)
        if bare.dtype.kind in "iu" and not math.isnan(meant):
            int(scalar)  # numpy reads a count so, and a subclass may refuse that too
    except TypeError as error:
        raise TypeError(f"{name} must be a pure number, got {show_argument(name, scalar)}: {error}") from error
    return bare if meant == float(bare) or math.isnan(float(bare)) else np.array(meant)


def refuse_wrapped_scalar(value: Any, array: NDArray[Any], name: str) -> None:
    """Beside an array, numpy drops a scalar's mask or unit. That is never what was meant."""
    if array.ndim == 0 and _is_wrapped(value) and array != np.asarray(value) and np.asarray(value) == np.asarray(value):
        shown = show_argument(name, value)
        raise TypeError(f"{name} must be a pure number when another parameter is an array, got {shown}")


def _has_masked_entry(values: Any) -> bool:
    if type(values) in (list, tuple):
        return bool(values) and hasattr(values[0], "__len__") and any(map(_has_masked_entry, values))
    return getattr(values, "mask", None) is not None and bool(np.ma.is_masked(values))


def _refuse_masked(values: Any, name: str) -> None:
    """numpy reads its own arguments by their bare numbers, and so do we. Any other refuses a masked entry."""
    if name in _OWN_ARRAYS and _has_masked_entry(values):
        raise ValueError(
            f"{name} must have no masked entry, got {show_argument(name, values)}; use its method filled()"
        )


def _with_integers_whole(values: Any, floats: NDArray[Any]) -> NDArray[Any]:
    """A list or a table may hold integers beside floats, and numpy has then rounded the large ones."""
    if floats.dtype != _DOUBLE or getattr(getattr(values, "dtype", None), "kind", None) == "f":
        return floats
    large = np.abs(floats) >= 2.0**53
    if not large.any():
        return floats
    objects = np.asarray(values.astype(object) if hasattr(values, "astype") else values, dtype=object)
    return np.where(large, objects, floats)


def as_array(values: Any, name: str) -> NDArray[Any]:
    """Numbers of any dtype, as numpy would read them but with none rounded. An array is not copied."""
    _refuse_masked(values, name)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a number or a rectangular array: {error}") from None
    if array.dtype.kind in "SU":
        try:
            array.astype(float)
        except ValueError:
            raise ValueError(f"{name} must be a real number, got {show_argument(name, values)}") from None
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must not be complex, got {show_argument(name, values)}")
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must be a real number, got {show_argument(name, values)}")
    if array.ndim == 0 and _is_wrapped(values):
        return _unwrapped(values, array, name)
    return _with_integers_whole(values, array)


def _are_floats(values: Any) -> bool:
    return type(values) is float or (type(values) in (list, tuple) and set(map(type, values)) == {float})


def _large_integers(array: NDArray[Any], value: NDArray[Any]) -> ParameterArray:
    """The upper bits less the nearest double are a small whole number, so the rest is exact."""
    lower = array & 0xFFF
    rest = np.asarray(((array - lower).astype(np.float64) - value) + lower.astype(np.float64))
    return ParameterArray(value, rest, array) if rest.any() else ParameterArray(value)


def checked_reals(values: Any, parameter: Parameter) -> ParameterArray:
    reals = real_array(values, parameter.name)
    parameter.check_all(reals.numbers())
    return reals


def check_entries(arrays: ParameterArray, axes: int, index: int, name: str, **limits: Any) -> None:
    """Raise for the first bad entry in one row or matrix of a batch."""
    batch = arrays.value.shape[:-axes]
    parameter = Parameter(name_row(name, batch, index), **limits)
    for value in arrays.numbers()[np.unravel_index(index, batch)].ravel().tolist():
        parameter.check(value)


def real_array(values: Any, name: str) -> ParameterArray:
    if are_plain_doubles(values):
        return ParameterArray(values)
    if _are_floats(values) or (type(values) is int and abs(values) <= 2**53):
        return ParameterArray(np.array(values, _DOUBLE))
    array = as_array(values, name)
    kind = array.dtype.kind
    if kind != "O":
        if array.itemsize < 8 or (kind == "f" and array.itemsize == 8):
            return ParameterArray(np.require(array, np.float64, ["C", "A"]))
        with np.errstate(all="ignore"):
            value = array.astype(np.float64, order="C")
        if ((value == array) | (value != value) if kind == "f" else np.abs(value) < 2.0**53).all():
            return ParameterArray(value)
        if kind != "f":
            return _large_integers(np.asarray(array, order="C"), value)
    elif (doubles := list_as_doubles(array.ravel().tolist())) is not None:
        return ParameterArray(doubles.reshape(array.shape))

    def read(item: Any) -> ExactNumber:
        """As in numpy, None in a sequence is NaN."""
        return math.nan if item is None and array.ndim else exact_number(item, name)

    numbers, (value, rest) = exact_pairs(list(array.flat), read)
    if not rest.any():
        return ParameterArray(value.reshape(array.shape))
    return ParameterArray(*(x.reshape(array.shape) for x in (value, rest, np.fromiter(numbers, object))))


def integer_array(values: Any, name: str) -> NDArray[np.int64]:
    """As in numpy, a count with a fraction is cut; but not in silence, and not in an array of floats."""
    array = as_array(values, name)
    if array.dtype.kind in "bi" or (array.dtype.kind == "u" and array.itemsize < 8):
        return np.require(array, np.int64, ["C", "A"])
    if array.dtype.kind != "O":
        with np.errstate(all="ignore"):
            wholes = array.astype(np.int64, order="C")
            if ((wholes == array) & (np.abs(wholes.astype(np.float64)) < 2.0**63)).all():
                return wholes
    numbers = [exact_rational(x, name) for x in array.flat]
    for number in numbers:
        if not -(2**63) <= number < 2**63:
            raise OverflowError(f"{name} must fit in int64, got {show_argument(name, number)}")
    if cut := next((number for number in numbers if number.denominator != 1), None):
        if isinstance(values, np.ndarray):
            raise TypeError(f"{name} must hold whole numbers, got {float(cut)}")
        warn(f"{name} is cut to a whole number", f", from {float(cut)}")
    return np.array([int(number) for number in numbers], np.int64).reshape(array.shape)


def _by_float(value: Any, name: str) -> Any:
    with contextlib.suppress(TypeError):
        exact_number(value, name)
        return value
    if _is_range(value):
        warn(f"{name} is a ball or an interval, and is read as one float. ", "Pass a number", InexactWarning)
    return float(value)


def read_by_float(values: Any, name: str) -> Any:
    """numpy takes any object that `float` can read, and a list of strings too. All else is returned as it is."""
    if values is None or isinstance(values, (str, bytes)):
        return values
    try:
        array = np.asarray(values)
        if array.dtype.kind in "SU" and not isinstance(values, np.ndarray):
            return array.astype(float)
        if array.dtype.kind != "O":
            return values
        read = [item if item is None else _by_float(item, name) for item in array.flat]
    except (TypeError, ValueError):
        return values
    return np.array(read, object).reshape(array.shape)[()]
