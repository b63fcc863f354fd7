"""The multivariate normal: mean + L Z, with L the exact Cholesky factor of the covariance."""

from fractions import Fraction
from functools import lru_cache, reduce
from itertools import accumulate
from operator import add
from typing import NamedTuple

from exactrand._engines.gaussian.factoring.cholesky import Cholesky
from exactrand._arithmetic.exact.computed import Computed
from exactrand._engines.formula.graph import Operand, Real
from exactrand._distributions.spec import Distribution
from exactrand._distributions.tracing import Draw, formula, real

Matrix = tuple[tuple[float | Fraction, ...], ...]


class Covariance(NamedTuple):
    """The factor of S + inflation D. S is the mean of a matrix and its transpose; D is diagonal."""

    factor: Cholesky
    inflation: Fraction
    added: float  # the most that this adds to a variance, over 1 plus that variance


def repair(matrix: Matrix) -> Covariance:
    """The inflation is 0 if S is positive semidefinite, and else the least 2**-52 * 16**k that makes it so.

    D has S's variances. In place of one that is not positive, it has the size of the largest entry of S.
    """
    lower = [
        [x if x == matrix[j][i] else (Fraction(x) + Fraction(matrix[j][i])) / 2 for j, x in enumerate(row[: i + 1])]
        for i, row in enumerate(matrix)
    ]
    variances = [Fraction(row[-1]) for row in lower]
    largest = Fraction(max((max(max(row), -min(row)) for row in lower), default=0))
    weights = [variance if variance > 0 else largest for variance in variances]
    inflation = Fraction(0)
    while (factor := Cholesky.of(lower)) is None:
        inflation = inflation * 16 or Fraction(1, 2**52)
        for row, variance, weight in zip(lower, variances, weights, strict=True):
            row[-1] = variance + inflation * weight
    added = max((inflation * w / (1 + abs(v)) for v, w in zip(variances, weights, strict=True)), default=0)
    return Covariance(factor, inflation, float(min(added, 10**300)))


class _Entries:
    """The factor at the last few precisions."""

    def __init__(self, factor: Cholesky) -> None:
        self.exponents = factor.exponents
        self.at = lru_cache(maxsize=3)(factor.approximate)


class _Raised(Computed):
    """An entry of the factor plus twice the bound on its row. That keeps it from 0, so its error is relative."""

    def __init__(self, entries: _Entries, row: int, column: int) -> None:
        self.entries, self.row, self.column = entries, row, column

    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        bits = (bits + 66) // 64 * 64
        middle = self.entries.at(bits)[self.row][self.column] + (2 << bits)
        power = self.entries.exponents[self.row] - bits
        up, unit = max(power, 0), 1 << max(-power, 0)
        return Fraction(middle - 2 << up, unit), Fraction(middle + 2 << up, unit)


def correlated_normals(draw: Draw, factor: Cholesky) -> list[Operand]:
    entries = _Entries(factor)
    normals = [draw.normal() for _ in range(factor.rank)]
    sums = list(accumulate(normals))
    results: list[Operand] = [0] * factor.dimension
    for place, row in enumerate(factor.rows):
        count = min(place + 1, factor.rank)
        raised = reduce(add, (normals[j] * _Raised(entries, row, j) for j in range(count)))
        results[row] = raised - sums[count - 1] * Fraction(2) ** (factor.exponents[row] + 1)
    return results


@lru_cache(maxsize=4)
def multivariate_normal(matrix: Matrix) -> tuple[Distribution, Covariance]:
    """Its parameters are the means."""
    covariance = repair(matrix)

    @formula(*[real("mean")] * len(matrix), width=len(matrix))
    def law(draw: Draw, *means: Real) -> list[Real]:
        return [mean + x for mean, x in zip(means, correlated_normals(draw, covariance.factor), strict=True)]

    return law, covariance
