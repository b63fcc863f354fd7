"""Samples whose digits are drawn on demand."""

import math
import sys
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any, Self

from flint import fmpq, fmpz

from exactrand._api.compiled_coins import CompiledLazyReal, set_classes
from exactrand._arithmetic.exact.rationals import as_fraction
from exactrand._arithmetic.exact.rounding import FLOAT64, round_rational
from exactrand._coins.lazy_digits import MAX_BITS
from exactrand._distributions.spec import show
from exactrand._fill.numbers import exact_number, whole_number
from exactrand._source.digits import wide
from exactrand._source.float_mode import in_default_mode
from exactrand._source.words import stuck_source

MAX_PLACES = 5_000_000


class Rounded(Fraction):
    """A `Fraction` that `LazyReal.round` returned, or a formula with `bits`. Arithmetic on it gives plain Fractions.

    gmpy2, mpmath and python-flint's balls take it at its exact value, in their constructors and their arithmetic.
    `gmpy2.mpq`, `mpmath.mpmathify` and `flint.arb` keep all of it at any working precision.

    Examples
    --------
    >>> tape = exactrand.Coins.from_digits("1011", base=2)
    >>> r = tape.uniform().round(2)
    >>> r == Fraction(3, 4), r.direction, r.man_exp
    (True, 1, (3, -2))
    """

    __module__ = "exactrand"
    __slots__ = ("_direction",)
    _direction: int

    @property
    def direction(self) -> int:
        """1 if it lies above the real that was rounded, and -1 if below. A formula's value may be exact: 0."""
        if not hasattr(self, "_direction"):
            raise AttributeError(f"{self!r} has no direction, as it did not come from LazyReal.round")
        return self._direction

    @property
    def man_exp(self) -> tuple[int, int]:
        """The odd integer m and the exponent e for which it is m * 2**e. Zero gives (0, 0)."""
        if self.denominator.bit_count() != 1:
            raise ValueError(f"{self!r} is not m * 2**e, so it did not come from LazyReal.round")
        if not self:
            return 0, 0
        zeros = (self.numerator & -self.numerator).bit_length() - 1
        return self.numerator >> zeros, zeros + 1 - self.denominator.bit_length()

    @property
    def _mpf_(self) -> tuple[int, int, int, int]:
        if self.denominator.bit_count() != 1:
            raise AttributeError("_mpf_")  # so other libraries take it as any Fraction
        mantissa, exponent = self.man_exp
        whole = getattr(sys.modules.get("mpmath.libmp"), "MPZ", int)  # mpmath wants the integers of its backend
        return int(mantissa < 0), whole(abs(mantissa)), exponent, mantissa.bit_length()

    def __mpq__(self) -> Any:
        """gmpy2 calls this. It knows a Fraction by the name of its class."""
        return sys.modules["gmpy2"].mpq(self.numerator, self.denominator)

    def __repr__(self) -> str:
        """By FLINT, as Python refuses to print a long integer."""
        return f"{type(self).__name__}({fmpz(self.numerator)}, {fmpz(self.denominator)})"

    def __str__(self) -> str:
        return f"{fmpz(self.numerator)}/{fmpz(self.denominator)}".removesuffix("/1")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.numerator, self.denominator), getattr(self, "_direction", None)

    def __setstate__(self, direction: int) -> None:
        self._direction = direction

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def _as_decimal(number: Any, context: Context) -> Decimal:
    """By halves, as Decimal's own conversion takes quadratic time."""
    if number.bit_length() < 4096:
        return Decimal(int(number))
    half = number.bit_length() // 2
    upper, lower = _as_decimal(number >> half, context), _as_decimal(number & (1 << half) - 1, context)
    return context.fma(upper, context.power(2, half), lower)


class LazyReal(CompiledLazyReal):
    """A real sample of which only some digits are drawn. `Coins` makes them.

    Each question draws from the same `Coins` just the digits that it needs, and a digit never changes.
    It compares with other lazy reals and with rationals, and equals only itself.

    Examples
    --------
    >>> x = exactrand.Coins.from_digits("9148686685171", base=10).normal()
    >>> x
    +1.6…
    >>> x < 2, x.decimal(6)
    (True, Decimal('1.668517'))
    """

    __module__ = "exactrand"
    __slots__ = ()

    def _span(self) -> tuple[Any, Any, Any]:
        """The lower and the upper bound, and their denominator."""
        sign, low, width, denominator = self._ends()
        return (low, low + width, denominator) if sign > 0 else (-low - width, -low, denominator)

    def bounds(self) -> tuple[Fraction, Fraction]:
        """The open interval that the digits drawn so far leave. It draws none.

        Examples
        --------
        >>> exactrand.Coins.from_digits("9148686", base=10).normal().bounds()
        (Fraction(8, 5), Fraction(17, 10))
        """
        low, high, denominator = self._span()
        return as_fraction(fmpq(low, denominator)), as_fraction(fmpq(high, denominator))

    def decimal(self, places: int) -> Decimal:
        """The nearest decimal with so many places after the point.

        Parameters
        ----------
        places : int
            From 0 to 5,000,000.

        Returns
        -------
        Decimal

        Examples
        --------
        >>> len(str(exactrand.Coins(1).uniform().decimal(10_000)))
        10002
        """
        places = whole_number(places, "places", 0, MAX_PLACES)
        context = Context(prec=MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)
        size = context.scaleb(_as_decimal(self._floor(2 * wide(10, 4 * places) ** places, 2, 1), context), -places)
        return size if self._sign > 0 else size.copy_negate()

    @in_default_mode
    def __float__(self) -> float:
        """Nudged back towards the real, its nearest 53 bits also round rightly to a subnormal."""
        nearest = self.round(53)
        return round_rational(nearest, FLOAT64, nudge=-nearest.direction)

    def _is_below(self, other: Any) -> bool:
        if isinstance(other, LazyReal):
            return self._is_below_lazy(other)
        bound = exact_number(other, "the other side of a comparison", 4 * MAX_BITS)
        if isinstance(bound, float) and not math.isfinite(bound):
            return bound > 0
        top, bottom = bound.as_integer_ratio()
        for _ in range(self._patience):
            low, high, denominator = self._span()
            if not low * bottom < top * denominator < high * bottom:
                return bool(low * bottom < top * denominator)
            self._refine()
        raise stuck_source()

    def _is_below_lazy(self, other: "LazyReal") -> bool:
        """While they overlap, the wider one gets a digit."""
        for _ in range(self._patience + other._patience):
            (low, high, scale), (other_low, other_high, other_scale) = self._span(), other._span()
            if high * other_scale <= other_low * scale or low * other_scale >= other_high * scale:
                return bool(low * other_scale < other_low * scale)
            (self if (high - low) * other_scale >= (other_high - other_low) * scale else other)._refine()
        raise stuck_source()

    @in_default_mode
    def _compare(self, other: Any, below: bool, if_same: bool) -> Any:
        if other is self:
            return if_same
        try:
            return self._is_below(other) == below and other == other
        except TypeError:
            if isinstance(other, LazyReal | int | float | Fraction | Decimal):
                raise
            return NotImplemented

    def __lt__(self, other: Any) -> bool:
        return self._compare(other, True, False)  # type: ignore[no-any-return]

    def __le__(self, other: Any) -> bool:
        return self._compare(other, True, True)  # type: ignore[no-any-return]

    def __gt__(self, other: Any) -> bool:
        return self._compare(other, False, False)  # type: ignore[no-any-return]

    def __ge__(self, other: Any) -> bool:
        return self._compare(other, False, True)  # type: ignore[no-any-return]

    def __repr__(self) -> str:
        """The sign and up to 30 decimal places that are certain. It draws no digit."""
        sign, low, width, denominator = self._ends()
        for places in range(30, -1, -1):
            shown = low * 10**places // denominator
            if (low + width) * 10**places <= (shown + 1) * denominator:
                whole, part = divmod(int(shown), 10**places)
                return f"{'+' if sign > 0 else '-'}{show(whole)}.{f'{part:0{places}}' if places else ''}…"
        return f"{'+' if sign > 0 else '-'}…"

    def __reduce__(self) -> Any:
        raise TypeError("a LazyReal cannot be pickled or copied, as its later digits are not drawn yet; round it")


set_classes(LazyReal, Rounded)
