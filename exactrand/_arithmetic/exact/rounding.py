"""Rounding rationals, and intervals of them, to a float format."""

import math
from typing import Any, NamedTuple


class FloatFormat(NamedTuple):
    precision: int
    highest: int  # the largest exponent


FLOAT64, FLOAT32, FLOAT16 = FLOAT_FORMATS = FloatFormat(53, 1023), FloatFormat(24, 127), FloatFormat(11, 15)

Rational = Any  # int, Fraction or fmpq


def round_rational(value: Rational, to: FloatFormat, *, down: bool = False, nudge: int = 0) -> float:
    """Round to nearest with ties to even, or down. A `nudge` of +1 or -1 rounds a number just beside `value`."""
    numerator, denominator = int(value.numerator), int(value.denominator)
    if numerator == 0 and nudge == 0:
        return 0.0
    sign = 1 if (numerator or nudge) > 0 else -1
    numerator, nudge = abs(numerator), nudge * sign

    # Count in units so small that a quarter of the last place is a whole number of them.
    lowest_place = 2 - to.highest - to.precision
    unit = numerator.bit_length() - denominator.bit_length() - to.precision - 4 if numerator else lowest_place
    unit = max(unit, lowest_place - 4) if numerator else unit - 4
    units, rest = divmod(numerator << max(-unit, 0), denominator << max(unit, 0))
    halves = 2 * units + (1 if rest else nudge)  # odd when the number lies strictly between two units

    place = max(halves.bit_length() + unit - 1 - to.precision, lowest_place)
    kept, dropped = divmod(halves, 1 << (place - unit + 1))
    if down:
        kept += sign < 0 and dropped > 0
    else:
        kept += dropped + (kept & 1) > 1 << (place - unit)
    if kept.bit_length() + place <= to.highest + 1:
        return math.copysign(math.ldexp(kept, place), sign)
    if down and sign > 0:
        return math.ldexp(2**to.precision - 1, to.highest + 1 - to.precision)
    return sign * math.inf


def round_interval(low: Rational, high: Rational, to: FloatFormat, *, down: bool = False) -> float | None:
    """The float to which all of the open interval rounds, or None. Equal ends stand for a point."""
    if low == high:
        return round_rational(low, to, down=down)
    if low < 0 < high:
        return None
    result = round_rational(low, to, down=down, nudge=1)
    return result if result == round_rational(high, to, down=down, nudge=-1) else None
