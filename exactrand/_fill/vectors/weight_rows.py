"""Rows of weights, of their logarithms or of chances: checked, and ready for an engine."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact.arb import enclose
from exactrand._arithmetic.exact.rationals import approximate, as_fraction, rational
from exactrand._distributions.spec import Parameter, name_row
from exactrand._engines.weights.rows import WeightForm, WeightRows
from exactrand._fill.arguments import Argument
from exactrand._fill.numbers import real_array
from exactrand._fill.vectors.call import vector_array

MAX_OUTCOMES = 1 << 27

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
_LEAST_GAP = -700  # exp of it is under 2**-1000, where a filter needs no more than a positive number


def weight_array(values: Any, name: str) -> NDArray[Any]:
    """Only its shape is checked."""
    array = vector_array(values, name, 1, MAX_OUTCOMES)
    if not array.shape[-1]:
        raise ValueError(f"{name} must have a last axis that is not empty, got no outcome in shape {array.shape}")
    return array


WEIGHT_ROW = Argument(weight_array, own_axes=1)


def weight_rows(array: NDArray[Any], name: str) -> WeightRows:
    form = FORMS[name]
    doubles, _, exact = real_array(array, name)
    if exact is None:
        rows = WeightRows(doubles, form)
    else:
        for row in range(exact.size // exact.shape[-1]):
            _check_row(exact, name, row)
        plain = [_as_weights(row, form) for row in exact.reshape(-1, exact.shape[-1]).tolist()]
        rows = WeightRows(np.array(plain).reshape(exact.shape), form, exact)
    if (bad := rows.first_bad_row()) >= 0:
        _check_row(doubles, name, bad, array.dtype)
        _refuse_sum(doubles, name, bad, array.dtype)
    return rows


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


def _as_weights(row: list[Any], form: WeightForm) -> list[float]:
    """The doubles that a filter takes for exact numbers. They choose its plan, so they depend on the row alone."""
    nearest, rests = zip(*map(approximate, row), strict=True)
    if not any(rests):
        alone = WeightRows(np.array(nearest, np.float64), form)
        if alone.first_bad_row() < 0:
            return list(alone.doubles(0))
    largest = Fraction(max(row))
    if form == WeightForm.LOG_WEIGHTS:
        gaps = (None if x == -math.inf else max(Fraction(x) - largest, Fraction(_LEAST_GAP)) for x in row)
        weights = [0 if gap is None else as_fraction(enclose("exp", rational(gap), 80)[0]) for gap in gaps]
    elif form == WeightForm.CHANCES:
        ends: list[Any] = [0, *(min(total, Fraction(1)) for total in accumulate(map(Fraction, row[:-1]))), 1]
        weights = [end - start for start, end in pairwise(ends)]
    else:
        weights = [Fraction(x) / largest for x in row]
    return [approximate(weight)[0] for weight in weights]
