"""Which rows of an exact symmetric matrix are not a combination of earlier ones."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpz_mat

from exactrand._engines.gaussian.factoring.lifting import leading_columns_by_primes

# FLINT's elimination cannot be interrupted. So it gets what takes it milliseconds: in rows cubed, times bits.
_BRIEF_WORK = 10**7


def leading_rows(matrix: Sequence[Sequence[float | Fraction]]) -> list[int]:
    """A row that repeats an earlier one is dropped first, with its column."""
    firsts: dict[tuple[Any, ...], int] = {}
    for i, row in enumerate(matrix):
        firsts.setdefault(tuple(row), i)
    kept = list(firsts.values())
    shifts = _levelling_shifts([matrix[j][j] for j in kept])
    return [kept[j] for j in _leading_columns([_as_wholes([row[j] for j in kept], shifts) for row in firsts])]


def over_one_denominator(row: Sequence[float | Fraction]) -> tuple[list[int], int]:
    """The numerators, and their least common denominator."""
    ratios = [x.as_integer_ratio() for x in row]
    common = math.lcm(*(bottom for _, bottom in ratios))
    return [top * (common // bottom) for top, bottom in ratios], common


def _levelling_shifts(variances: list[float | Fraction]) -> list[int]:
    """For each column, a power of two that brings it to the scale of the largest. That keeps the integers short."""
    ratios = [x.as_integer_ratio() for x in variances]
    powers = [(top.bit_length() - bottom.bit_length()) // 2 for top, bottom in ratios]
    largest = max(powers, default=0)
    return [largest - power for power in powers]


def _as_wholes(row: list[Any], shifts: list[int]) -> list[int]:
    """Scaling a row or a column does not change which columns are combinations of earlier ones."""
    numerators, _ = over_one_denominator(row)
    wholes = [x << shift for x, shift in zip(numerators, shifts, strict=True)]
    divisor = math.gcd(*wholes) or 1
    return [x // divisor for x in wholes]


def _leading_columns(rows: list[list[int]]) -> list[int]:
    size = len(rows)
    bits = max((max(map(int.bit_length, row)) for row in rows), default=0)
    if size**3 * bits > _BRIEF_WORK and (found := leading_columns_by_primes(rows, bits)) is not None:
        return found

    echelon, _, rank = fmpz_mat(rows).rref()
    pivots = [-1]
    for k in range(rank):
        pivots.append(next(j for j in range(pivots[-1] + 1, size) if echelon[k, j] != 0))
    return pivots[1:]
