"""The Gaussian copula: the normal CDF of each coordinate of A Z, in units of its own deviation."""

from fractions import Fraction
from functools import cache
from math import factorial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import enclose
from exactrand._arithmetic.exact.prefix import Prefix, precision_for, refine_until
from exactrand._arithmetic.exact.rationals import approximate, as_fraction, rational
from exactrand._arithmetic.exact.rounding import FloatFormat
from exactrand._engines.gaussian.definition import Ends, ExactFactor, ranges
from exactrand._engines.gaussian.factors import Factors
from exactrand._source.words import Stream

# The table of blocks.pxd.
_NODES, _NODES_TO_ONE = 513, 64
_DEGREE, _PAIRS = 10, 3
_TABLE_BITS = 160


def _normal_cdf(ends: Ends, variance: Fraction, bits: int) -> interval.Range:
    root = interval.sqrt(interval.of(2 * variance, bits), bits)
    scaled = interval.divide(interval.span(-ends[1], -ends[0], bits), root, bits)
    return interval.divide(interval.erfc(scaled, bits), interval.of(2, bits), bits)


def uniforms(
    factor: ExactFactor, variances: list[Fraction], normals: list[Prefix], to: FloatFormat, stream: Stream
) -> list[float]:
    def round_all() -> list[Any] | None:
        bits = precision_for(max(z.places for z in normals))
        pairs = zip(ranges(factor, normals), variances, strict=True)
        values = [interval.as_float(_normal_cdf(ends, variance, bits), to) for ends, variance in pairs]
        return None if None in values else values

    return refine_until(round_all, normals, stream)


class Correlation:
    """A factored matrix. To the filter its means are zeros, and `inverse_deviations` has a pair of doubles for each."""

    rest = None

    def __init__(self, factors: Factors, variances: list[Fraction]) -> None:
        self.factors, self.variances = factors, variances
        self.value = np.zeros(factors.dimension)
        inverses = [enclose("rsqrt", rational(variance), 200) for variance in variances]
        self.inverse_deviations = np.array([approximate(as_fraction(ends[0])) for ends in inverses])
        self.tail_table = tail_table()


def _narrow(ends: Any) -> Fraction:
    """One end of an enclosure, which stands for the true value within 2**-120 of it."""
    low, high = map(as_fraction, ends)
    if not high - low < low / 2**120:
        raise ArithmeticError(f"an enclosure at {_TABLE_BITS} bits is too wide for the table")
    return low


def _tail_row(node: int, inverse_root: Fraction) -> list[float]:
    """The Taylor series of the normal's upper tail Q. Its n-th derivative is -(-1)**(n - 1) He(n - 1, z) phi(z).

    Within 1/127 of the node, phi changes by under 7%, and |He(n, z)| is under (z + sqrt(n) + 1/127)**n. So the
    series is cut by under `cut`. The terms in plain doubles err by under 16 u of their sizes, and the others by
    2**-98 of Q. The factor 1.01 covers the roundings of that sum.
    """
    z, reach = Fraction(node, _NODES_TO_ONE), 1 / 127
    density = _narrow(enclose("exp", rational(-z * z / 2), _TABLE_BITS)) * inverse_root
    hermites = [Fraction(1), z]
    for n in range(1, _DEGREE):
        hermites.append(z * hermites[n] - n * hermites[n - 1])
    terms = [_narrow(map(interval.rational_of, _normal_cdf((-z, -z), Fraction(1), _TABLE_BITS)[:2]))]
    terms += [(-1) ** n * hermites[n - 1] / factorial(n) * density for n in range(1, _DEGREE + 1)]
    highs = list(map(float, terms))
    lows = [approximate(term)[1] for term in terms[:_PAIRS]]
    cut = 1.07 * float(density) * (z + 3.2) ** _DEGREE * reach ** (_DEGREE + 1) / factorial(_DEGREE + 1)
    plain = sum(abs(term) * reach**n for n, term in enumerate(highs) if n >= _PAIRS)
    error = 1.01 * (cut + plain * 2.0**-49 + highs[0] * 2.0**-98)
    return [*highs, *lows, error, 1.08 * float(density)]


@cache
def tail_table() -> NDArray[np.float64]:
    """Arb's precision is shared with other threads. So all that it gives here comes as two ends, by `enclose`."""
    root_of_pi = _narrow(enclose("gamma", rational(Fraction(1, 2)), _TABLE_BITS))
    inverse_root = _narrow(enclose("rsqrt", rational(2), _TABLE_BITS)) / root_of_pi
    return np.array([_tail_row(node, inverse_root) for node in range(_NODES)])
