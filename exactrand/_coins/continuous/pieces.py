"""The pieces into which Duchon's method cuts the axis, outward from the pivot.

Positions are in units of the proposal, s = m t, where m = g(pivot). No piece crosses a whole number. A piece's
`share` is its length times abs(g - m) / m, as a curve in the uniform that runs along it from its near end; the
piece is short enough for that to stay within [0, 1]. Its mean is the piece's share of the integral.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactrand._coins.polynomial import Curve, Polynomial, substitute, value_at

MAX_PIECES = 1 << 14  # on each side
MAX_HALVINGS = 4096

Share = Callable[[Fraction, Fraction], Curve]  # from a piece's near end and signed length, in t


class Piece(NamedTuple):
    cell: int  # the whole part of its points
    near: Fraction  # its end nearer the pivot, less `cell`
    step: Fraction  # from there to the other end
    position: Polynomial
    share: Curve


# It follows the last piece on the left, and no proposal reaches it.
END = Piece(-1, Fraction(0), Fraction(0), Polynomial([Fraction(0)]), Polynomial([Fraction(0)]))


class Pieces:
    """Pieces are cut when first asked for. They depend on nothing random, so threads may race to cut one."""

    def __init__(self, share: Share, pivot: Fraction, rate: Fraction) -> None:
        if rate <= 0:
            raise ValueError(f"g(pivot) must be positive, but g({pivot}) is {rate}")
        self.share, self.pivot, self.rate = share, pivot, rate
        self.known: dict[tuple[bool, int], Piece] = {}

    def get(self, leftward: bool, index: int) -> Piece:
        """The piece, given that the one before it has been asked for."""
        if (leftward, index) not in self.known:
            if index >= MAX_PIECES:
                raise RuntimeError(
                    f"a proposal passed {MAX_PIECES} pieces: the bounds on g are far too loose, "
                    "or the random source is stuck"
                )
            near, longest = self.pivot * self.rate, Fraction(1)
            if index:
                last = self.known[leftward, index - 1]
                near, longest = last.cell + last.near + last.step, 2 * abs(last.step)
            self.known.setdefault((leftward, index), self._cut(leftward, near, longest))
        return self.known[leftward, index]

    def _cut(self, leftward: bool, near: Fraction, longest: Fraction) -> Piece:
        if leftward and near <= 0:
            return END
        cell = math.ceil(near) - 1 if leftward else math.floor(near)
        step = -min(near - cell, longest) if leftward else min(cell + 1 - near, longest)
        for _ in range(MAX_HALVINGS):
            share = self.share(near / self.rate, step / self.rate)
            low, high, denominator = share.enclose(0, 1)
            if max(high, -low) <= denominator:
                return Piece(cell, near - cell, step, Polynomial([near - cell, step]), share)
            step /= 2
        raise ValueError(f"g must be bounded, but is too large beside t = {float(near / self.rate):g}")


def polynomial_pieces(coefficients: Sequence[Fraction], pivot: Fraction) -> Pieces:
    """For a polynomial g. The caller proves the pivot condition before it asks for a piece."""
    rate = value_at(coefficients, pivot)
    excess = [coefficients[0] - rate, *coefficients[1:]]

    def share(near: Fraction, step: Fraction) -> Polynomial:
        return Polynomial([step * coefficient for coefficient in substitute(excess, near, step)])

    return Pieces(share, pivot, rate)
