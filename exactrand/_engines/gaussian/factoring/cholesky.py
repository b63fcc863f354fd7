"""The Cholesky factor of an exact symmetric matrix, to any precision, in integer arithmetic.

Everything rests on one routine, `_factor`. It works on the matrix S scaled by powers of two to a diagonal
in [1/4, 1), in units of u = 2**-places. Its dot products are exact, and only a last division or root is cut.
So it returns the exact factor of S - R, where |R| < 3 u in each entry, and so in norm under 2**14 u.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul

from exactrand._engines.gaussian.factoring.rank import leading_rows

MAX_DIMENSION = 4096  # keeps 3 n under 2**14
MAX_GAP_BITS = 4096

Triangle = Sequence[Sequence[float | Fraction]]  # row i has the entries 0 to i


class Cholesky:
    """The lower triangular L with L L' = S, for a positive semidefinite S, less its columns of zeros.

    `rows` lists the coordinates that are not constant. The first `rank` of them are those that no earlier
    coordinates determine. Row i of L has a norm under 2**exponents[i].
    """

    def __init__(self, lower: Triangle, rows: list[int], is_regular: bool) -> None:
        self.dimension, self.rows, self.rank = len(lower), rows, len(rows)
        self._lower = lower
        self.exponents = {i: _half_exponent(*lower[i][i].as_integer_ratio()) for i in rows}
        self._gap_bits = 64
        self._is_regular = is_regular
        self._zeros = self._leading_zeros()

    @classmethod
    def of(cls, lower: Triangle, is_regular: bool = False) -> "Cholesky | None":
        """The factor, or None if the matrix is not positive semidefinite. `is_regular` promises full rank."""
        rows = nonzero_rows(lower)
        if any(lower[i][i] <= 0 for i in rows):
            return None
        factor = cls(lower, rows, is_regular)
        return factor if factor._is_semidefinite() else None

    def _is_semidefinite(self) -> bool:
        """Find a g = 2**-gap_bits that the least eigenvalue is clear of, with |R| < g / 2.

        If S - g has a factor, all eigenvalues of S exceed g / 2. If S + g has none, one is negative. A
        singular S is semidefinite just when its part in a largest independent set of rows is definite.
        """
        while self._gap_bits <= MAX_GAP_BITS:
            places = self._gap_bits + 15
            if self._factor(self.rank, places, -1 << 15) is not None:
                return True
            if self._factor(self.rank, places, 1 << 15) is None:
                return False
            if self._gap_bits > 64 or self.rank < len(self.rows) or not self._set_aside_dependent_rows():
                self._gap_bits *= 2
        raise ValueError(
            f"the matrix is within 2**-{MAX_GAP_BITS} of singular without being so, which is past the limit"
        )

    def _entry(self, i: int, j: int) -> float | Fraction:
        return self._lower[i][j] if j <= i else self._lower[j][i]

    def _leading_zeros(self) -> list[int]:
        """Of each row, in the present order."""
        return [next(place for place, j in enumerate(self.rows) if self._entry(i, j)) for i in self.rows]

    def _set_aside_dependent_rows(self) -> bool:
        if self._is_regular:
            return False
        rows = self.rows
        leading = {rows[k] for k in leading_rows([[self._entry(i, j) for j in rows] for i in rows])}
        self.rank = len(leading)
        self.rows = sorted(rows, key=lambda i: i not in leading)
        self._zeros = self._leading_zeros()
        return self.rank < len(rows)

    def _factor(self, count: int, places: int, shift: int = 0) -> list[list[int]] | None:
        """The first `count` rows of the factor of S + shift u, or None at a pivot that is not positive."""
        factor: list[list[int]] = []
        for k, i in enumerate(self.rows[:count]):
            columns = self.rows[: min(k, self.rank)]
            first = min(self._zeros[k], len(columns))
            row: list[int] = []  # from that place on; before it, the row is 0 as the matrix is
            for j, earlier in zip(columns[first:], factor[first:], strict=False):
                row.append((self._scaled(i, j, places) - sum(map(mul, row, earlier[first:]))) // earlier[-1])
            if k < self.rank:
                pivot = self._scaled(i, i, places) + (shift << places) - sum(map(mul, row, row))
                if pivot <= 0:
                    return None
                row.append(math.isqrt(pivot))
            factor.append([0] * first + row)
        return factor

    def _scaled(self, i: int, j: int, places: int) -> int:
        numerator, denominator = self._entry(i, j).as_integer_ratio()
        power = 2 * places - self.exponents[i] - self.exponents[j]
        return (numerator << power) // denominator if power >= 0 else numerator // (denominator << -power)

    def approximate(self, bits: int) -> dict[int, list[int]]:
        """Each row i that is not zero, in units of 2**(exponents[i] - bits), off by under 2 in each entry.

        Let K be the computed factor. Then S = K (I + E) K', where E has a Frobenius norm e under
        2**-(bits + 2), as the eigenvalues of S exceed g / 2. So L = K (I + G), where G is the fixed point of
        G -> the lower triangle of E - G G', with its diagonal halved. That map keeps the norm of G within
        e, so a row of L is within 2 e of that of K. A dependent row is off by |K**-1| |R| < e more.
        """
        spare = self._gap_bits + 18
        factor = self._factor(len(self.rows), bits + spare)
        if factor is None:
            raise ArithmeticError("a matrix that was proved definite has no factor")
        return {i: [x >> spare for x in row] for i, row in zip(self.rows, factor, strict=True)}


def nonzero_rows(lower: Triangle) -> list[int]:
    size = len(lower)
    return [i for i in range(size) if any(lower[i]) or any(lower[j][i] for j in range(i, size))]


def _half_exponent(numerator: int, denominator: int) -> int:
    """The e with 1/4 <= numerator / denominator / 4**e < 1."""
    power = numerator.bit_length() - denominator.bit_length()
    power -= numerator << max(-power, 0) < denominator << max(power, 0)
    return power // 2 + 1
