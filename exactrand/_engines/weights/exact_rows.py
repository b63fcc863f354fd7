"""A row of weights, as definitions see it: given as they are, as logarithms, or as chances with a remainder."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact.arb import enclose_exp_sum
from exactrand._arithmetic.exact.rationals import as_fraction, rational
from exactrand._arithmetic.exact.sums import exact_sum

_TERMS_IN_TURN = 16
_TERMS_AT_ONCE = 2048  # between two looks for Ctrl-C


def rational_sum(values: NDArray[Any]) -> Any:
    """As an fmpq. Terms are added in a tree, since the denominator may grow with each."""
    if values.dtype == np.float64:
        return rational(exact_sum(values))
    if values.dtype != object:
        return rational(sum(values.tolist()))
    if len(values) <= _TERMS_IN_TURN:
        return sum(map(rational, values.tolist()), rational(0))
    return rational_sum(values[: len(values) // 2]) + rational_sum(values[len(values) // 2 :])


def _sum(values: NDArray[Any]) -> Fraction:
    return as_fraction(rational_sum(values))


class ExactRow(ABC):
    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    @abstractmethod
    def total(self, start: int, stop: int, bits: int, origin: int = 0) -> tuple[Fraction, Fraction]:
        """Bounds on the sum of weights `start` to `stop` - 1, in a unit that depends only on `origin` <= start.

        They are within about 2**-bits of the largest weight from `origin` on. The upper one is 0 only for zeros.
        """


class Weights(ExactRow):
    def total(self, start: int, stop: int, bits: int, origin: int = 0) -> tuple[Fraction, Fraction]:
        exact = _sum(self.values[start:stop])
        return exact, exact


class Chances(ExactRow):
    """The last category takes what the others leave of 1. If they pass 1, they are cut off there."""

    def _before(self, category: int) -> Fraction:
        return Fraction(1) if category == len(self) else min(_sum(self.values[:category]), Fraction(1))

    def total(self, start: int, stop: int, bits: int, origin: int = 0) -> tuple[Fraction, Fraction]:
        exact = self._before(stop) - self._before(start)
        return exact, exact


class LogWeights(ExactRow):
    """The unit is the largest weight."""

    def total(self, start: int, stop: int, bits: int, origin: int = 0) -> tuple[Fraction, Fraction]:
        return exp_total(self.values[start:stop], largest_in(self.values[origin:]), bits)


def largest_in(values: NDArray[Any]) -> Any:
    """As a Python number."""
    return values.item(values.argmax())


def exp_total(logs: NDArray[Any], largest: Any, bits: int) -> tuple[Fraction, Fraction]:
    """Bounds on the sum of exp(log - largest), in units of 2**-bits. A term under exp(-bits) is under one unit."""
    low = high = 0
    for start in range(0, len(logs), _TERMS_AT_ONCE):
        gaps = [rational(x) - rational(largest) for x in logs[start : start + _TERMS_AT_ONCE].tolist() if x > -math.inf]
        near = [gap for gap in gaps if gap >= -bits]
        least, most = enclose_exp_sum(near, bits)
        low += least
        high += most + len(gaps) - len(near)
    return Fraction(low, 1 << bits), Fraction(high, 1 << bits)
