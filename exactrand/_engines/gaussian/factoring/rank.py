"""Which rows of an exact symmetric matrix are not a combination of earlier ones."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat

# FLINT's own elimination cannot be interrupted. It is the quicker for few rows, or for few dependent ones.
_FEW_ROWS = 100
_FEW_DEPENDENT = 4
_PRIME_BITS = 61


def leading_rows(matrix: Sequence[Sequence[float | Fraction]]) -> list[int]:
    """A row that repeats an earlier one is dropped first, with its column."""
    firsts: dict[tuple[Any, ...], int] = {}
    for i, row in enumerate(matrix):
        firsts.setdefault(tuple(row), i)
    kept = list(firsts.values())
    return [kept[j] for j in _leading_columns([_as_wholes([row[j] for j in kept]) for row in firsts])]


def over_one_denominator(row: Sequence[float | Fraction]) -> tuple[list[int], int]:
    """The numerators, and their least common denominator."""
    ratios = [x.as_integer_ratio() for x in row]
    common = math.lcm(*(bottom for _, bottom in ratios))
    return [top * (common // bottom) for top, bottom in ratios], common


def _as_wholes(row: list[Any]) -> list[int]:
    """Scaling a row changes no relation among the columns."""
    wholes, _ = over_one_denominator(row)
    divisor = math.gcd(*wholes) or 1
    return [x // divisor for x in wholes]


def _primes() -> Iterator[int]:
    return (n for n in range(2**_PRIME_BITS + 1, 2 ** (_PRIME_BITS + 1), 2) if fmpz(n).is_prime())


def _pivots(matrix: Any) -> list[int]:
    echelon, *_, rank = matrix.rref()
    pivots = [-1]
    for k in range(rank):
        pivots.append(next(j for j in range(pivots[-1] + 1, matrix.ncols()) if echelon[k, j] != 0))
    return pivots[1:]


def _leading_columns(rows: list[list[int]]) -> list[int]:
    """The rank of the first columns is the largest that it is modulo any of enough primes.

    A minor is at most the product of its rows' norms (Hadamard). Primes with a larger product cannot all divide it.
    """
    size, matrix = len(rows), fmpz_mat(rows)
    if size <= _FEW_ROWS:
        return _pivots(matrix)
    norm_bits = sorted(((sum(x * x for x in row).bit_length() + 1) // 2 for row in rows), reverse=True)
    ranks = np.zeros(size, int)
    for count, prime in enumerate(_primes(), 1):
        ranks = np.maximum(ranks, np.isin(range(size), _pivots(nmod_mat(matrix, prime))).cumsum())
        if ranks.tolist() == [*range(1, size + 1)] or count * _PRIME_BITS > sum(norm_bits[: ranks[-1] + 1]):
            break
        if size - ranks[-1] <= _FEW_DEPENDENT:
            return _pivots(matrix)
    return np.flatnonzero(np.diff(ranks, prepend=0)).tolist()
