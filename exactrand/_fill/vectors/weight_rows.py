"""Rows of weights, of their logarithms or of chances: checked, and ready for an engine."""

import math
import sys
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact.rationals import approximate, rational
from exactrand._arithmetic.exact.sums import exact_sum
from exactrand._distributions.spec import Parameter, name_row
from exactrand._engines.weights.exact_rows import largest_in, rational_sum
from exactrand._engines.weights.rows import WeightForm, WeightRows, weights_of_pairs
from exactrand._fill.arguments import Argument
from exactrand._fill.numbers import ParameterArray, real_array
from exactrand._fill.vectors.call import vector_array

MAX_OUTCOMES = 1 << 27
LONG_ROW = 1 << 21  # whose exps would keep Ctrl-C waiting

FORMS = {
    "p": WeightForm.WEIGHTS,
    "weights": WeightForm.WEIGHTS,
    "log_weights": WeightForm.LOG_WEIGHTS,
    "pvals": WeightForm.CHANCES,
}
_RANGES: dict[WeightForm, dict[str, Any]] = {
    WeightForm.WEIGHTS: {"at_least": 0, "finite": True},
    WeightForm.LOG_WEIGHTS: {"below": math.inf},
    WeightForm.CHANCES: {"at_least": 0, "at_most": 1},
}
_MOST_PAIRED_LOG = 2.0**40  # up to here, a pair of doubles holds a logarithm to 2**-65
_LEAST_PAIRED_REMAINDER = 2.0**-40  # likewise; pairs hold the sum of the chances to 2**-104
_LEAST_GAP = -700  # exp of it is under 2**-1000, where a filter needs no more than a positive number


def weight_array(values: Any, name: str) -> NDArray[Any]:
    """Only its shape is checked."""
    array = vector_array(values, name, 1, MAX_OUTCOMES)
    if not array.shape[-1]:
        raise ValueError(f"{name} must have a last axis that is not empty, got no outcome in shape {array.shape}")
    return array


WEIGHT_ROW = Argument(weight_array, own_axes=1)


def checked_weights(array: NDArray[Any], name: str) -> ParameterArray:
    return _checked(array, name)[0]


def weight_rows(array: NDArray[Any], name: str) -> WeightRows:
    reals, rows = _checked(array, name)
    if reals.exact is None:
        return rows.with_exps_worked_out() if name == "log_weights" and rows.width > LONG_ROW else rows
    parts = (part.reshape(-1, array.shape[-1]) for part in reals if part is not None)
    plain = [_as_weights(ParameterArray(*row), FORMS[name]) for row in zip(*parts, strict=True)]
    rows = WeightRows(np.array(plain).reshape(array.shape), FORMS[name], reals.exact)
    rows.first_bad_row()
    return rows


def _checked(array: NDArray[Any], name: str) -> tuple[ParameterArray, WeightRows]:
    """The numbers, and the rows of their nearest doubles. Those keep each sign, and stay finite."""
    reals = real_array(array, name)
    rows = WeightRows(reals.value, FORMS[name])
    bad = rows.first_bad_row()
    if bad < 0 and reals.rest is not None and FORMS[name] == WeightForm.CHANCES:
        over_one = np.flatnonzero((reals.value == 1) & (reals.rest > 0))
        bad = over_one[0] // array.shape[-1] if len(over_one) else bad
    if bad >= 0:
        _check_row(reals.numbers(), name, bad, array.dtype)
        _refuse_sum(reals.value, name, bad, array.dtype)
    return reals, rows


def _check_row(array: NDArray[Any], name: str, row: int, dtype: Any = None) -> None:
    form, label = FORMS[name], name_row(name, array.shape[:-1], row)
    values = array.reshape(-1, array.shape[-1])[row].tolist()
    parameter = Parameter(label, **_RANGES[form])
    for value in values:
        parameter.check(value)
    if form == WeightForm.WEIGHTS and not any(values):
        raise ValueError(f"{label} must have a positive total, got all zeros")
    if form == WeightForm.LOG_WEIGHTS and max(values) == -math.inf:
        raise ValueError(f"{label} must have an entry above -inf, got none")
    if form == WeightForm.CHANCES and math.fsum(values[:-1]) > 1 + 1e-12:
        _refuse_sum(array, name, row, dtype)


def _refuse_sum(array: NDArray[Any], name: str, row: int, dtype: Any) -> NoReturn:
    """The first words are numpy's."""
    total = math.fsum(array.reshape(-1, array.shape[-1])[row, :-1].tolist())
    narrow = dtype in (np.float32, np.float16)
    hint = " The pvals array is cast to 64-bit floating point before it is summed." if narrow else ""
    raise ValueError(
        f"sum(pvals[:-1]) > 1.0: it is {total} in {name_row(name, array.shape[:-1], row)}.{hint} "
        "To divide by the exact sum, pass weights= in place of pvals"
    )


def _as_weights(row: ParameterArray, form: WeightForm) -> Any:
    """The doubles that a filter takes for exact numbers. They choose its plan, so they depend on the row alone."""
    values, rests, exact = row
    assert rests is not None and exact is not None
    if not rests.any():
        alone = WeightRows(values, form)
        alone.first_bad_row()
        return alone.doubles(0)
    sizes = np.abs(values[rests != 0])
    if form == WeightForm.CHANCES:
        return _cut_at_one(values, rests, exact)
    if form == WeightForm.WEIGHTS and sizes.min() >= sys.float_info.min and np.isfinite(rests).all():
        return values
    if form == WeightForm.LOG_WEIGHTS and sizes.max() <= _MOST_PAIRED_LOG:
        return weights_of_pairs(values, rests)
    largest = Fraction(largest_in(exact))
    if form == WeightForm.WEIGHTS:
        return [approximate(Fraction(x) / largest)[0] for x in exact.tolist()]
    least = largest + _LEAST_GAP
    gaps = [
        approximate(x if x == -math.inf else (Fraction(x) if x > least else least) - largest) for x in exact.tolist()
    ]
    return weights_of_pairs(*np.array(gaps).T.copy())


def _cut_at_one(values: NDArray[Any], rests: NDArray[Any], exact: NDArray[Any]) -> NDArray[Any]:
    """Find the last category that has something left for it, by halving if need be, and give it that."""
    nearly_left = 1 - exact_sum(values[:-1]) - exact_sum(rests[:-1].clip(0)) + exact_sum((-rests[:-1]).clip(0))
    if nearly_left > _LEAST_PAIRED_REMAINDER:
        return np.append(values[:-1], float(nearly_left))
    start, stop, left = 0, len(values), rational(1)
    while stop - start > 1:
        middle = (start + stop) // 2
        if (part := rational_sum(exact[start:middle])) < left:
            start, left = middle, left - part
        else:
            stop = middle
    weights = values.copy()
    weights[start] = int(left.p) / int(left.q) or math.ulp(0)
    weights[start + 1 :] = 0
    return weights
