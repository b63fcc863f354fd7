"""The matrix that is sampled for a covariance as it is given.

It is the mean of that and its transpose, or the lower triangle mirrored. It falls into *blocks*: the sets of
coordinates that chains of covariances other than 0 connect. Each block gets the first of these *repairs* of its
variances that leaves it positive semidefinite.

    none
    if it is one negative variance      that becomes 0
    round-off on each one's own scale   each gains t times itself, for t = 2**-52, 2**-48, ..., 2**-20
    about the least that works          each gains t times the block's *unit*, for t from 2**-100 to 2**16

The unit is the greatest power of two that is at most the block's largest entry. The last t always works, as it
makes each of up to 4096 rows diagonally dominant. Up to 2**-12, t is a power of two, and above it has six bits.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactrand._engines.gaussian.factoring.cholesky import Cholesky
from exactrand._engines.gaussian.factoring.rank import leading_rows

_POWERS = range(-100, 17, 4)  # the least is far down, as the round-off may be that of small coordinates
_MOST_COARSE_POWER = -12
_FINE_STEPS = 32  # to a doubling


class Repair(NamedTuple):
    """Each variance gains a share of itself, or a share of the unit."""

    of_variance: float = 0.0
    of_unit: float = 0.0


NO_REPAIR = Repair()
TO_ZERO = Repair(of_variance=-1.0)
_ROUND_OFF = [Repair(of_variance=2.0**power) for power in range(-52, -19, 4)]


def least_repair(works: Callable[[Repair], bool], size: int) -> Repair:
    """For a block of some size that needs one. A trial that fails is cheap, so the search comes from below."""
    if size == 1:
        return TO_ZERO
    for repair in _ROUND_OFF:
        if works(repair):
            return repair
    top = next(power for power in _POWERS if works(Repair(of_unit=2.0**power)))
    steps = 1 if top <= _MOST_COARSE_POWER else _FINE_STEPS
    powers = range(max(top - _POWERS.step, _POWERS.start), top)
    shares = [math.ldexp(1 + step / steps, power) for power in powers for step in range(steps)][1:]
    failures = bisect_left(shares, True, key=lambda share: works(Repair(of_unit=share)))
    return Repair(of_unit=[*shares, 2.0**top][failures])


class Repaired(NamedTuple):
    """A block. Its factor and its additions count its rows from 0."""

    rows: list[int]
    repair: Repair
    factor: Cholesky
    additions: list[Fraction]


def _entry(entries: list[list[Any]], i: int, j: int, by_lower: bool) -> Any:
    below, above = entries[max(i, j)][min(i, j)], entries[min(i, j)][max(i, j)]
    return below if by_lower or below == above else (Fraction(below) + Fraction(above)) / 2


class Block:
    """Some rows of a matrix of floats or Fractions. With `by_lower`, its upper triangle is ignored."""

    def __init__(self, matrix: NDArray[Any], rows: list[int], by_lower: bool) -> None:
        entries = matrix[np.ix_(rows, rows)].tolist()
        self.rows = rows
        self.lower = [[_entry(entries, i, j, by_lower) for j in range(i + 1)] for i in range(len(rows))]
        largest = Fraction(max(max(map(abs, row)) for row in (self.lower if by_lower else entries)))
        self.unit = Fraction(2) ** (largest.numerator.bit_length() - largest.denominator.bit_length())
        if self.unit > largest:
            self.unit /= 2

    def additions(self, repair: Repair) -> list[Fraction]:
        of_variance, of_unit = map(Fraction, repair)
        return [of_variance * Fraction(row[-1]) + of_unit * self.unit for row in self.lower]

    def triangle(self, repair: Repair) -> list[list[Any]]:
        pairs = zip(self.lower, self.additions(repair), strict=True)
        return [[*row[:-1], Fraction(row[-1]) + more] for row, more in pairs]

    def factor(self, repair: Repair, is_regular: bool = False) -> Cholesky | None:
        return Cholesky.of(self.triangle(repair), is_regular)

    def if_it_works(self, repair: Repair, is_regular: bool) -> Repaired | None:
        factor = self.factor(repair, is_regular)
        return None if factor is None else Repaired(self.rows, repair, factor, self.additions(repair))

    def repaired(self, repair: Repair = NO_REPAIR) -> Repaired:
        """A repair that is given must be the block's own. It only saves the search."""
        factor_with = cache(self.factor)
        if factor_with(repair) is None:
            repair = least_repair(lambda trial: factor_with(trial) is not None, len(self.rows))
        if (factor := factor_with(repair)) is None:
            raise ArithmeticError("the last repair has failed")
        return Repaired(self.rows, repair, factor, self.additions(repair))


def _connected_rows(entries: list[list[Any]], by_lower: bool) -> Iterator[list[int]]:
    others = list(range(len(entries)))
    while others:
        rows = [others.pop(0)]
        for i in rows:  # it grows
            linked = {j for j in others if _entry(entries, i, j, by_lower)}
            others = [j for j in others if j not in linked]
            rows += linked
        yield sorted(rows)


def repaired_blocks(matrix: NDArray[Any], by_lower: bool, known: Mapping[int, Repair]) -> list[Repaired]:
    """`known` may give the repair of a block, under its first row."""
    blocks = _connected_rows(matrix.tolist(), by_lower)
    return [Block(matrix, rows, by_lower).repaired(known.get(rows[0], NO_REPAIR)) for rows in blocks]


def distinct_rows(matrix: NDArray[np.float64], rows: list[int]) -> list[int]:
    """Those that do not repeat an earlier one, in both its row and its column."""
    firsts: dict[bytes, int] = {}
    for i in rows:
        firsts.setdefault(matrix[i].tobytes() + matrix[:, i].tobytes(), i)
    return list(firsts.values())


def independent_rows(matrix: NDArray[np.float64], rows: list[int], by_lower: bool, repair: Repair) -> list[int]:
    """The rows of a repaired block that are not a combination of earlier ones."""
    part = matrix if len(rows) == len(matrix) else matrix[np.ix_(rows, rows)]
    if repair == NO_REPAIR and all(map(np.array_equal, part, part.T)):  # by rows, so that Ctrl-C is heard
        square = [row.tolist() for row in part]
    else:
        lower = Block(matrix, rows, by_lower).triangle(repair)
        square = [row + [later[i] for later in lower[i + 1 :]] for i, row in enumerate(lower)]
    return [rows[i] for i in leading_rows(square)]
