"""A sample is mean + A Z, for as many long normals Z as A has columns.

While a coordinate's range leaves its rounding open, every normal gets one more word.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple

from flint import arb

from exactrand._arithmetic.exact import interval, matrices
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import Prefix, refine_until
from exactrand._arithmetic.exact.rounding import FloatFormat, round_interval
from exactrand._engines.cells import definition as cells
from exactrand._engines.cells.table import NORMAL
from exactrand._engines.gaussian.factoring.rank import over_one_denominator
from exactrand._engines.gaussian.factoring.repair import Repaired
from exactrand._source.words import Stream

Ends = tuple[Fraction, Fraction]


class Row(NamedTuple):
    """The first entries of a row of A, each within `error`, in a unit. The others are 0."""

    entries: list[int]
    error: int = 0
    unit: Fraction = Fraction(1)


class ExactFactor(NamedTuple):
    columns: int
    rows: Callable[[int], list[Row]]  # to so many bits


def given_factor(matrix: Sequence[Sequence[float | Fraction]], columns: int) -> ExactFactor:
    rows = [Row(wholes, 0, Fraction(1, common)) for wholes, common in map(over_one_denominator, matrix)]
    return ExactFactor(columns, lambda _: rows)


def cholesky_factor(blocks: Sequence[Repaired], dimension: int) -> ExactFactor:
    """Each coordinate has a column, and so a normal, whatever the rank. So a singular matrix pairs with others."""

    @lru_cache(maxsize=2)
    def rows(bits: int) -> list[Row]:
        result = [Row([])] * dimension
        for block in blocks:
            factor = block.factor
            columns = [block.rows[k] for k in factor.rows[: factor.rank]]
            for i, known in factor.approximate(bits).items():
                entries = [0] * (columns[len(known) - 1] + 1)
                for column, entry in zip(columns, known, strict=False):
                    entries[column] = entry
                result[block.rows[i]] = Row(entries, 2, Fraction(2) ** (factor.exponents[i] - bits))
        return result

    return ExactFactor(dimension, rows)


def _inverse_rows(factor: list[Row], places: int, bits: int) -> list[Row] | None:
    """Row k is column k of the inverse, from the bottom up. None if the factor's `places` are too few for the bits.

    In units of its rows, the factor has entries under 2**places. So each column of the inverse is over 2**-places.
    """
    size, zero = len(factor), Range(interval.ZERO, interval.ZERO)
    ranges = []
    for entries, error, _ in factor:
        ranges += [Range(arb(x - error), arb(x + error)) for x in entries] + [zero] * (size - len(entries))
    inverse = matrices.lower_inverse(matrices.matrix_of(ranges, (size, size)), 2 * places)
    scale = 1 << places + bits
    rows = []
    for k in range(size):
        column = inverse[k:, k][::-1]
        if not all(x.low.is_finite() for x in column):
            return None
        ends = [[(interval.rational_of(end) * scale).floor() for end in x[:2]] for x in column]
        if any(high - low > 1 for low, high in ends):
            return None
        rows.append(Row([int(low) for low, _ in ends], 2, 1 / (factor[k].unit * scale)))
    return rows


def inverse_factor(of_reversed: ExactFactor) -> ExactFactor:
    """The Cholesky factor of the inverse of a matrix Q, from L, that of Q with its rows and columns reversed.

    Reversed again, L is an upper triangular U with U U' = Q. So the factor is the inverse of U'.
    """

    @lru_cache(maxsize=2)
    def rows(bits: int) -> list[Row]:
        places = 2 * bits
        while (found := _inverse_rows(of_reversed.rows(places), places, bits)) is None:
            places *= 2
        return found[::-1]

    return ExactFactor(of_reversed.columns, rows)


def draw_normal(stream: Stream) -> Prefix:
    return cells.lengthen(cells.draw(NORMAL, signed=True, long=True, stream=stream), stream)


def ranges(factor: ExactFactor, normals: list[Prefix]) -> list[Ends]:
    """Of the coordinates of A Z. Each normal is a centre and a radius, in units of 2**-(places + 1)."""
    places = max((z.places for z in normals), default=0)
    radii = [1 << (places - z.places) for z in normals]
    centres = [z.sign * (2 * z.digits + 1) * radius for z, radius in zip(normals, radii, strict=True)]
    sizes = sum(map(abs, centres)) + sum(radii)
    result = []
    for entries, error, unit in factor.rows(64 * (places // 64 + 2)):
        centre = sum(map(mul, entries, centres))
        radius = sum(map(mul, map(abs, entries), radii)) + error * sizes
        result.append(((centre - radius) * unit / (2 << places), (centre + radius) * unit / (2 << places)))
    return result


def coordinates(
    means: Sequence[float | Fraction], factor: ExactFactor, normals: list[Prefix], to: FloatFormat, stream: Stream
) -> list[float]:
    """A mean that is infinite or NaN is its coordinate."""

    def rounded(mean: float | Fraction, low: Fraction, high: Fraction) -> float | None:
        if isinstance(mean, float) and not math.isfinite(mean):
            return mean
        return round_interval(Fraction(mean) + low, Fraction(mean) + high, to)

    def round_all() -> list[Any] | None:
        values = [rounded(mean, *ends) for mean, ends in zip(means, ranges(factor, normals), strict=True)]
        return None if None in values else values

    return refine_until(round_all, normals, stream)


def sample(means: Sequence[float | Fraction], factor: ExactFactor, to: FloatFormat, stream: Stream) -> list[float]:
    return coordinates(means, factor, [draw_normal(stream) for _ in range(factor.columns)], to, stream)
