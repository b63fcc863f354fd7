"""The columns of a square integer matrix A that are no combination of earlier ones, in many short steps.

Elimination modulo a prime p finds *leading* columns. They are independent modulo p, and so over the rationals.
Each other column a is then proved to be a combination of the leading ones before it, by Dixon's lifting. Step k of
that finds one more digit, in base p, of an x with A x = a modulo p**k. If a step fails, the next prime is tried.

Then p**k divides each largest minor of those leading columns with a. A minor is at most the product of its rows'
norms (Hadamard). So once p**k is larger than that, all are 0.

The doubles here hold whole numbers under 2**51, so nothing is rounded: a residue is at most 2**19 in size, and a
sum has at most 4,096 products of two.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

_PRIME_BITS = 19  # each prime is from 2**19 to 2**20
_MOST_DIGITS = 2048  # of an entry; so many sums under 2**51 fit an int64
_BLOCK = 64  # columns that are eliminated together
_STEP_WORK = 1 << 27  # products in one call of numpy, between two looks for Ctrl-C


class _Elimination(NamedTuple):
    prime: int
    leading: list[int]
    rows: list[int]  # one for each leading column
    inverse: Doubles  # of A in those rows and columns, modulo the prime


def leading_columns_by_primes(matrix: list[list[int]], bits: int) -> list[int] | None:
    """For entries of up to so many bits. None if they are too long, or if every prime fails."""
    length = bits // _PRIME_BITS + 2
    if length > _MOST_DIGITS:
        return None

    for prime in primes():
        elimination = _eliminate(matrix, prime)
        if len(elimination.leading) == len(matrix) or _others_are_dependent(matrix, length, elimination):
            return elimination.leading
    return None


def primes() -> Iterator[int]:
    return (n for n in range(2 ** (_PRIME_BITS + 1) - 1, 2**_PRIME_BITS, -2) if fmpz(n).is_prime())


def _residue(x: Any, modulus: int) -> Any:
    """The one nearest to 0, for an odd modulus and integers of any type."""
    return (x + modulus // 2) % modulus - modulus // 2


def _reduced(x: Doubles, prime: int) -> Doubles:
    result: Doubles = _residue(x.astype(np.int64), prime).astype(np.float64)
    return result


def _eliminate(matrix: list[list[int]], prime: int) -> _Elimination:
    """Gauss and Jordan's method. Line j of `work` is column j of A, and then the combination that it has become."""
    size = len(matrix)
    work = np.zeros((size, 2 * size))
    for j, entries in enumerate(zip(*matrix, strict=True)):
        work[j, :size] = _residue(np.array(entries, object), prime)
        work[j, size + j] = 1

    leading: list[int] = []
    rows: list[int] = []
    for start in range(0, size, _BLOCK):
        block = work[start : start + _BLOCK]
        pivots = _eliminate_in_block(block, size, prime)
        lines = _reduced(block[list(pivots)], prime)
        for other in range(0, size, _BLOCK):
            if other != start:
                part = work[other : other + _BLOCK]
                part -= _reduced(part[:, list(pivots.values())], prime) @ lines
        leading += [start + line for line in pivots]
        rows += pivots.values()

    transposed = np.empty((len(leading), len(leading)))
    combinations = size + np.array(leading, np.intp)
    for i, column in enumerate(leading):
        transposed[i] = _reduced(work[column, combinations], prime)
    return _Elimination(prime, leading, rows, transposed.T)


def _eliminate_in_block(block: Doubles, size: int, prime: int) -> dict[int, int]:
    """Returns the place of the pivot for each line that has one."""
    pivots = {}
    for i, line in enumerate(block):
        line[:] = _reduced(line, prime)
        if not line[:size].any():
            continue
        place = pivots[i] = int(np.flatnonzero(line)[0])
        line[:] = _reduced(line * pow(int(line[place]), -1, prime), prime)
        factors = _reduced(block[:, place], prime)
        factors[i] = 0
        block -= np.outer(factors, line)
    return pivots


def _others_are_dependent(matrix: list[list[int]], length: int, elimination: _Elimination) -> bool:
    size, rank = len(matrix), len(elimination.leading)
    others = sorted(set(range(size)) - set(elimination.leading))
    order = elimination.leading + others

    # The entries in base p, from the lowest digit up, with the leading columns first.
    digits = np.zeros((length, size, size))
    for i, row in enumerate(matrix):
        rest = np.array(row, object)[order]
        for place in range(length):
            digit = _residue(rest, elimination.prime)
            digits[place, i] = digit
            rest = (rest - digit) // elimination.prime

    norm_bits = sorted(((sum(x * x for x in row).bit_length() + 1) // 2 for row in matrix), reverse=True)
    steps = sum(norm_bits[: rank + 1]) // _PRIME_BITS + 1

    together = max(_STEP_WORK // (size * (rank + _BLOCK * length)), 1)
    for start in range(0, len(others), together):
        columns = digits[:, :, rank + start : rank + start + together]
        are_later = np.greater.outer(elimination.leading, others[start : start + together])
        if not _lift(digits[:, :, :rank], columns, are_later, steps, elimination):
            return False
    return True


def _lift(leading: Doubles, columns: Doubles, are_later: NDArray[Any], steps: int, elimination: _Elimination) -> bool:
    """Whether each column is a combination of the leading ones that are not later. Both come as digits."""
    prime, length = elimination.prime, len(columns)
    short_steps = _short_steps(length)
    x = np.zeros(are_later.shape, object)

    # After k steps, this is (a - A x) / p**k, as a sum of powers of p. Its terms are not carried.
    remainder = [digit.astype(np.int64) for digit in columns]
    for step in range(steps):
        lowest = _residue(remainder[0][elimination.rows], prime).astype(np.float64)
        digit = _reduced(elimination.inverse @ lowest, prime)
        for term, factor in zip(remainder, leading, strict=True):
            term -= (factor @ digit).astype(np.int64)

        carry, left = np.divmod(remainder.pop(0), prime)
        if left.any() or digit[are_later].any():
            return False
        remainder.append(np.zeros_like(carry))
        remainder[0] += carry

        if step < short_steps < steps:
            x += digit.astype(np.int64).astype(object) * prime**step
        if step + 1 == short_steps < steps and all(_is_short(column, prime, length) for column in x.T):
            break
    return True


def _short_steps(length: int) -> int:
    """The digits of x that `_is_short` needs."""
    return 2 * length + 8


def _is_short(x: NDArray[Any], prime: int, length: int) -> bool:
    """A proof that comes far sooner, for a combination with short coefficients.

    Let M be p**(2 length + 8), and let d x = y modulo M, where d and all of y are at most p**(length + 3) in size.
    Then M divides A y - d a. An entry of A is under p**length, and there are under p terms. So that is 0.
    """
    modulus, limit = prime ** _short_steps(length), prime ** (length + 3)
    denominator = 1
    while denominator <= limit:
        largest = max(_residue(x * denominator, modulus), key=abs, default=0)
        if abs(largest) <= limit:
            return True
        denominator *= max(Fraction(largest, modulus).limit_denominator(limit).denominator, 2)
    return False
