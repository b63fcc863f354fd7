"""Weights of a finite distribution, checked and at their exact values."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._distributions.spec import Distribution, Parameter
from exactrand._engines.weights.filter import WeightedSampler
from exactrand._engines.weights.table import WeightedTable
from exactrand._fill.numbers import checked_reals
from exactrand._fill.vectors.weight_rows import MAX_OUTCOMES


@cache
def _weight(name: str) -> Parameter:
    return Parameter(name, at_least=0, finite=True)


def exact_weights(values: Any, name: str, limit: int = MAX_OUTCOMES) -> NDArray[Any]:
    """A vector of float64, uint64 or Fractions, with none negative and not all zero. It may share memory."""
    shape = getattr(values, "shape", None)
    if (math.prod(shape) if shape is not None else len(values) if hasattr(values, "__len__") else 0) > limit:
        raise ValueError(f"{name} is limited to {limit} outcomes, got {shape or len(values)}")
    if type(values) is np.ndarray and values.dtype.kind in "iu" and values.size and values.min() >= 0:
        weights = np.array(values, np.uint64 if values.max() >= 2**53 else np.float64, order="C")
    else:
        weights = checked_reals(values, _weight(name)).numbers()
    if weights.ndim != 1:
        raise ValueError(f"{name} must be 1-dimensional, got shape {weights.shape}")
    if weights.dtype.kind == "O":
        weights = np.array([Fraction(weight) for weight in weights])
    if not np.count_nonzero(weights[:64]) and not weights.any():
        raise ValueError(f"{name} must have a positive total, got {'all zeros' if len(weights) else 'no outcome'}")
    return weights


def alias_law(table: WeightedTable) -> tuple[Distribution, WeightedSampler]:
    sampler = WeightedSampler(table)
    return Distribution(lambda: sampler, integer=True), sampler
