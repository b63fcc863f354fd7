"""The matrix that is sampled for a covariance as it is given.

It is the mean of that and its transpose, or the lower triangle mirrored. Then the first *trial* that leaves it
positive semidefinite adds to its variances. A row of zeros never gets anything.

    trial 0         nothing
    1 to 9          t times each variance, for t = 2**-52, 2**-48, ..., 2**-20: round-off on each one's own scale
    10 and up       t times the largest entry, for t = 2**-100, 2**-96, ...: round-off from a cancellation
"""

from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactrand._engines.gaussian.factoring.cholesky import Cholesky, nonzero_rows
from exactrand._engines.gaussian.factoring.rank import leading_rows

LEAST_RELATIVE_POWER = -52
LEAST_ABSOLUTE_POWER = -100  # far lower, as the round-off may be that of much smaller coordinates
POWER_STEP = 4
RELATIVE_TRIALS = 9


def power_of(trial: int) -> int:
    """Of its t, for a trial from 1 on."""
    if trial <= RELATIVE_TRIALS:
        return LEAST_RELATIVE_POWER + POWER_STEP * (trial - 1)
    return LEAST_ABSOLUTE_POWER + POWER_STEP * (trial - 1 - RELATIVE_TRIALS)


class Repaired(NamedTuple):
    factor: Cholesky
    additions: list[Fraction]


class Covariance:
    """`matrix` holds floats or Fractions. With `by_lower`, its upper triangle is ignored."""

    def __init__(self, matrix: NDArray[Any], by_lower: bool) -> None:
        rows = matrix.tolist()
        self.lower = [
            [x if by_lower or x == rows[j][i] else (Fraction(x) + Fraction(rows[j][i])) / 2 for j, x in enumerate(row)]
            for i, row in enumerate(row[: i + 1] for i, row in enumerate(rows))
        ]
        self.largest = Fraction(max((abs(x) for row in (self.lower if by_lower else rows) for x in row), default=0))

    def additions(self, trial: int) -> list[Fraction]:
        if trial == 0:
            return [Fraction(0)] * len(self.lower)
        if trial <= RELATIVE_TRIALS:
            share = Fraction(2) ** power_of(trial)
            return [share * Fraction(row[-1]) for row in self.lower]
        addition = Fraction(2) ** power_of(trial) * self.largest
        varying = set(nonzero_rows(self.lower))
        return [addition if i in varying else Fraction(0) for i in range(len(self.lower))]

    def triangle(self, trial: int) -> list[list[Any]]:
        pairs = zip(self.lower, self.additions(trial), strict=True)
        return [[*row[:-1], Fraction(row[-1]) + more] for row, more in pairs]

    def repair(self, first_trial: int = 0) -> Repaired:
        """The trials before the first must be known to fail."""
        for trial in count(first_trial):
            if (factor := Cholesky.of(self.triangle(trial))) is not None:
                return Repaired(factor, self.additions(trial))
        raise AssertionError("the trials never end")


def independent_rows(matrix: NDArray[np.float64], by_lower: bool, trial: int) -> list[int]:
    """The rows of a trial's matrix that are not a combination of earlier ones."""
    if trial == 0 and all(map(np.array_equal, matrix, matrix.T)):  # by rows, so that Ctrl-C is heard
        return leading_rows([row.tolist() for row in matrix])
    lower = Covariance(matrix, by_lower).triangle(trial)
    return leading_rows([row + [later[i] for later in lower[i + 1 :]] for i, row in enumerate(lower)])
