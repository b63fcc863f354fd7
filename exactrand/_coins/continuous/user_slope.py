"""A user's g, for Duchon's method: bounds on it, and the checks that its values allow."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly

from exactrand._coins.continuous.pieces import Pieces, polynomial_pieces

SlopeBounds = Callable[[Fraction, Fraction], tuple[Any, Any]]


def _exact(value: Any, call: str) -> Fraction:
    if not hasattr(value, "denominator"):
        raise TypeError(f"{call} must be an exact rational (int or Fraction), got the {type(value).__name__} {value!r}")
    return Fraction(int(value.numerator), int(value.denominator))


class Slope:
    """g, with rate = g(pivot). Without `bounds`, it must not decrease."""

    def __init__(self, g: Callable[[Fraction], Any], pivot: Fraction, bounds: SlopeBounds | None) -> None:
        self.g, self.pivot, self.bounds = g, pivot, bounds
        self.rate = _exact(g(pivot), f"g({pivot})")

    def moved_to(self, pivot: Fraction) -> Pieces | None:
        """Any pivot meets the condition if g does not decrease. With `bounds`, only the user knows."""
        return Slope(self.g, pivot, None).pieces() if self.bounds is None else None

    def at(self, t: Fraction) -> Fraction:
        value = self.g(t)
        if type(value) is not Fraction:
            value = _exact(value, f"g({t})")
        if value > self.rate if t < self.pivot else value < self.rate:
            raise ValueError(
                f"g must be at most g(pivot) before the pivot and at least that after it, "
                f"but g({t}) is {value} and g({self.pivot}) is {self.rate}"
            )
        return value

    def enclose(self, left: Fraction, right: Fraction) -> tuple[Fraction, Fraction]:
        """Bounds on [left, right], checked at its ends and its middle."""
        points = left, (left + right) / 2, right
        values = [self.at(t) for t in points]
        if self.bounds is None:
            if not values[0] <= values[1] <= values[2]:
                seen = ", ".join(f"g({t}) = {value}" for t, value in zip(points, values, strict=True))
                raise ValueError(f"g must be nondecreasing unless bounds is given, but {seen}")
            return values[0], values[2]
        call = f"bounds({left}, {right})"
        pair = self.bounds(left, right)
        if not isinstance(pair, Sequence) or len(pair) != 2:
            raise TypeError(f"{call} must be a lower and an upper bound, got {pair!r}")
        low, high = (_exact(end, f"each end of {call}") for end in pair)
        for t, value in zip(points, values, strict=True):
            if not low <= value <= high:
                raise ValueError(f"bounds must enclose g, but {call} is ({low}, {high}) and g({t}) is {value}")
        return low, high

    def pieces(self) -> Pieces:
        return Pieces(lambda near, step: _Share(self, near, step), self.pivot, self.rate)


class _Share:
    """step * (g - rate) along a piece. The first few halvings are kept, as most samples need no more."""

    def __init__(self, slope: Slope, near: Fraction, step: Fraction) -> None:
        self.slope, self.near, self.step = slope, near, step
        self.known: dict[tuple[int, int], tuple[int, int, int]] = {}

    def enclose(self, digits: int, scale: int) -> tuple[int, int, int]:
        if (digits, scale) in self.known:
            return self.known[digits, scale]
        left, right = sorted(self.near + self.step * Fraction(n, scale) for n in (digits, digits + 1))
        low, high = sorted(self.step * (end - self.slope.rate) for end in self.slope.enclose(left, right))
        if scale > 1 << 512 and high - low > Fraction(1, 1 << 32) and self.slope.bounds is not None:
            self._check_narrowing(left, right)
        low, high = max(low, Fraction(0)), max(high, Fraction(0))  # by the pivot condition
        result = (
            low.numerator * high.denominator,
            high.numerator * low.denominator,
            low.denominator * high.denominator,
        )
        if scale <= 64:
            self.known[digits, scale] = result
        return result

    def _check_narrowing(self, left: Fraction, right: Fraction) -> None:
        """A fair source comes this near a jump of g with chance 2**-512, but loose bounds bring it here often."""
        if abs(self.step * (self.slope.at(left) - self.slope.at(right))) < Fraction(1, 1 << 64):
            raise ValueError(f"bounds(t, u) must tighten as u nears t, but it stays wide at t = {float(left):g}")


def proved_pieces(coefficients: Sequence[Fraction], pivot: Fraction) -> Pieces:
    pieces = polynomial_pieces(coefficients, pivot)
    _check_polynomial(coefficients, pivot, pieces.rate)
    return pieces


def proved_pieces_or_none(coefficients: Sequence[Fraction], pivot: Fraction) -> Pieces | None:
    try:
        return proved_pieces(coefficients, pivot)
    except ValueError:
        return None


def _check_polynomial(coefficients: Sequence[Fraction], pivot: Fraction, rate: Fraction) -> None:
    """Prove the pivot condition: for t > 0, g - rate changes sign only at the pivot, and upward."""
    excess: Any = fmpq_poly([fmpq(*c.as_integer_ratio()) for c in coefficients]) - fmpq(*rate.as_integer_ratio())
    product = excess * fmpq_poly([-fmpq(*pivot.as_integer_ratio()), 1])  # must never be negative
    if product.degree() < 0:
        return
    crossings = [
        root
        for factor, multiplicity in product.factor()[1]
        if multiplicity % 2
        for root, _ in factor.complex_roots()
        if root.imag == 0 and not root.real <= 0
    ]
    if crossings or product[product.degree()] < 0:
        where = f"near t = {float(crossings[0].real):g}" if crossings else "for large t"
        raise ValueError(
            f"g must be at most g(pivot) before the pivot and at least that after it, which fails {where} "
            f"for the pivot {pivot}"
        )
