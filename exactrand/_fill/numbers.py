"""Users' numbers and arrays of them, at their exact values."""

import math
import sys
import warnings
from decimal import Decimal
from fractions import Fraction
from operator import index
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact.computed import approximate
from exactrand._distributions.spec import show

MAX_BITS = 1 << 16  # of a numerator or a denominator

_DOUBLE = np.dtype(np.float64)

Number = float | Fraction


def _too_long(value: object, name: str, limit: int) -> ValueError:
    return ValueError(f"{name} is past the limit of {limit} bits for a numerator or denominator: {show(value)}")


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
    elif hasattr(value, "_mpf_"):  # mpmath and gmpy2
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
        raise TypeError(f"{name} must be a real number, got {show(value)}")
    top, bottom = value.as_integer_ratio()
    return top, bottom


def exact_number(value: Any, name: str, limit: int = MAX_BITS) -> Number:
    """A float if that is the very value, and else a Fraction."""
    if isinstance(value, float):
        return float(value)
    ratio = _ratio(value, name, limit)
    if isinstance(ratio, float):
        return ratio
    top, bottom = int(ratio[0]), int(ratio[1])
    if max(top.bit_length(), bottom.bit_length()) > limit:
        raise _too_long(value, name, limit)
    if top.bit_length() - bottom.bit_length() < 1023 and (top / bottom).as_integer_ratio() == (top, bottom):
        return top / bottom
    exact = Fraction(top, bottom)
    nearest, rest = approximate(exact)
    return exact if rest else nearest


def exact_rational(value: Any, name: str, limit: int = MAX_BITS) -> Fraction:
    number = exact_number(value, name, limit)
    if isinstance(number, float) and not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {number}")
    return Fraction(number)


class Reals(NamedTuple):
    """An array of reals. If some are not doubles, `exact` holds them all, and `value + rest` comes close."""

    value: NDArray[Any]
    rest: NDArray[Any] | None = None
    exact: NDArray[Any] | None = None

    def numbers(self) -> NDArray[Any]:
        return self.value if self.exact is None else self.exact


def _as_array(values: Any, name: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a number or a rectangular array: {error}") from None
    if array.dtype.kind in "SU":
        try:
            array.astype(float)
        except ValueError:
            raise ValueError(f"{name} must be a real number, got {show(values)}") from None
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must not be complex, got {show(values)}")
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must be a real number, got {show(values)}")
    if array.ndim == 0 and isinstance(values, np.ndarray) and type(values) is not np.ndarray:
        (float if array.dtype.kind == "f" else int)(values)  # a subclass, say with units, may refuse
    if array.dtype.kind == "f" and not hasattr(values, "dtype") and (np.abs(array) >= 2.0**53).any():
        return np.asarray(values, dtype=object)  # numpy may have rounded an int in the list
    return array


def _are_floats(values: Any) -> bool:
    return type(values) is float or (type(values) in (list, tuple) and set(map(type, values)) == {float})


def real_array(values: Any, name: str) -> Reals:
    if type(values) is np.ndarray and values.dtype == _DOUBLE and values.flags.c_contiguous and values.flags.aligned:
        return Reals(values)
    if _are_floats(values) or (type(values) is int and abs(values) <= 2**53):
        return Reals(np.array(values, _DOUBLE))
    array = _as_array(values, name)
    kind = array.dtype.kind
    if kind != "O":
        if array.itemsize < 8 or (kind == "f" and array.itemsize == 8):
            return Reals(np.require(array, np.float64, ["C", "A"]))
        with np.errstate(all="ignore"):
            value = array.astype(np.float64, order="C")
        if ((value == array) | (value != value) if kind == "f" else np.abs(value) < 2.0**53).all():
            return Reals(value)
    items = (x[()] if isinstance(x, np.ndarray) else math.nan if x is None and array.ndim else x for x in array.flat)
    numbers = [exact_number(x, name) for x in items]  # as in numpy, None in a sequence is NaN
    value, rest = np.array([approximate(x) for x in numbers]).reshape(-1, 2).T.copy()
    if not rest.any():
        return Reals(value.reshape(array.shape))
    return Reals(*(x.reshape(array.shape) for x in (value, rest, np.array(numbers, dtype=object))))


def _callers_level() -> int:
    """The `stacklevel` of the first frame outside this package."""
    level = 1
    while sys._getframe(level).f_globals.get("__name__", "").startswith("exactrand."):
        level += 1
    return level


def integer_array(values: Any, name: str) -> NDArray[np.int64]:
    """As in numpy, a count with a fraction is cut; but not in silence, and not in an array of floats."""
    array = _as_array(values, name)
    if array.dtype.kind in "bi" or (array.dtype.kind == "u" and array.itemsize < 8):
        return np.require(array, np.int64, ["C", "A"])
    numbers = [exact_rational(x, name) for x in array.flat]
    for number in numbers:
        if not -(2**63) <= number < 2**63:
            raise OverflowError(f"{name} must fit in int64, got {show(number)}")
    if cut := next((number for number in numbers if number.denominator != 1), None):
        if isinstance(values, np.ndarray):
            raise TypeError(f"{name} must hold whole numbers, got {float(cut)}")
        warnings.warn(
            f"{name} is cut to a whole number, from {float(cut)}", RuntimeWarning, stacklevel=_callers_level()
        )
    return np.array([int(number) for number in numbers], np.int64).reshape(array.shape)
