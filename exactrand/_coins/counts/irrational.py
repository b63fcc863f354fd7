"""A coin whose chance is known only by bounds."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb

from exactrand._arithmetic.exact.precision import call_at
from exactrand._arithmetic.exact.prefix import Bounds, precision_for
from exactrand._coins.counts.algorithms import bernoulli, integer
from exactrand._source.digits import DigitSource
from exactrand._source.words import stuck_source

_MOST_BITS = 1152  # of a uniform; fair digits leave it open for so long with chance about 2**-1152
_MOST_PRECISION = 16384


def bernoulli_of_bounds(source: DigitSource, chance: Bounds) -> bool:
    """Whether a fresh uniform is below the chance. It reads a digit only while those in hand leave that open."""
    low, high = chance(precision_for(0))
    if low == high:
        return bernoulli(source, low)
    digits, scale = 0, 1
    with source.lock:
        while scale.bit_length() <= _MOST_BITS:
            if Fraction(digits + 1, scale) <= low:
                return True
            if Fraction(digits, scale) >= high:
                return False
            digits = digits * source.base + integer(source, source.base)
            scale *= source.base
            low, high = chance(precision_for(scale.bit_length()))
    raise stuck_source()


def bounds_of_ball(function: Callable[[], Any], bits: int) -> tuple[Fraction, Fraction]:
    """Within about 2**-(bits / 2) of the chance that a user's function encloses. They are equal for an exact ball."""

    def narrow_bounds() -> tuple[Fraction, Fraction] | None:
        ball = function()
        if not isinstance(ball, arb):
            raise TypeError(f"p must return a flint.arb ball, which has an error bound; got {ball!r:.80}")
        if ball < 0 or ball > 1:
            raise ValueError(f"p must be from 0 to 1, got {ball.str(17)}")
        if not (ball.is_finite() and ball.rad() < arb((1, -(bits // 2)))):
            return None
        scaled: Any = ball * arb((1, bits))
        low, high = int(scaled.lower().floor().unique_fmpz()), int(scaled.upper().ceil().unique_fmpz())
        return Fraction(max(low, 0), 1 << bits), Fraction(min(high, 1 << bits), 1 << bits)

    precision = bits
    while precision <= _MOST_PRECISION:
        bounds: tuple[Fraction, Fraction] | None = call_at(precision, narrow_bounds, ())
        if bounds is not None:
            return bounds
        precision *= 2
    raise ValueError(
        f"p must return a ball that narrows as Arb's precision grows; it had not at {_MOST_PRECISION} bits"
    )
