"""How often Duchon's method keeps a proposal, and a better pivot where that is seldom.

With m = g(pivot), the share kept is m exp(-m pivot) / f(pivot) times the integral of f. The slope of its
logarithm in the pivot is g'(pivot) (1 / m - pivot), so the best pivot has pivot * g(pivot) = 1.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import count

from exactrand._arithmetic.exact.arb import enclose
from exactrand._arithmetic.exact.rationals import as_fraction, rational
from exactrand._coins.continuous.pieces import END, MAX_PIECES, Pieces

GOOD_SHARE = Fraction(1, 90)  # a pivot that keeps this much is left as it is
LEAST_SHARE = Fraction(1, 2**16)  # below this the sampler is refused
MAX_REACH = 1 << 10  # of pivot * g(pivot); a proposal passes at least that many pieces

_NEGLIGIBLE = 16  # exp(-16) is far below LEAST_SHARE
_PARTS = 4  # of a piece, in which its integral is bounded
_MOST_DOUBLINGS = 4096
_MOST_HALVINGS = 64


def _exp_below(x: Fraction) -> Fraction:
    return as_fraction(enclose("exp", rational(x), 32)[0])


def share_kept(pieces: Pieces) -> Fraction:
    """A lower bound. It stops counting once it reaches GOOD_SHARE.

    A proposal lands in a piece with at least its length times exp(-its right end), and is then kept with at
    least exp(-the integral up to its far end).
    """
    kept = Fraction(0)
    if pieces.pivot * pieces.rate > MAX_REACH:
        return kept
    for leftward in False, True:
        integral = Fraction(0)
        for index in range(MAX_PIECES):
            piece = pieces.get(leftward, index)
            right = piece.cell + piece.near + max(piece.step, Fraction(0))
            if piece is END or kept >= GOOD_SHARE or integral + (0 if leftward else right) > _NEGLIGIBLE:
                break
            for part in range(_PARTS):
                _, high, denominator = piece.share.enclose(part, _PARTS)
                integral += Fraction(math.ceil(Fraction(high << 32, denominator * _PARTS)), 1 << 32)
            kept += abs(piece.step) * _exp_below(-right - integral)
    return kept


def most_proposals(share: Fraction) -> int:
    """So many all fail with chance under exp(-694), which is under 2**-1000."""
    return max(math.ceil(694 / share), 1 << 16)


def best_pivot(g: Callable[[Fraction], Fraction], start: Fraction) -> Fraction | None:
    """A short rational at which pivot * g(pivot) passes 1, or None if the search finds none."""

    def is_past(t: Fraction) -> bool:
        return t * g(t) >= 1

    high = Fraction(2) ** (start.numerator.bit_length() - start.denominator.bit_length())
    for doublings in count():
        if doublings == _MOST_DOUBLINGS:
            return None
        if not is_past(high):
            high *= 2
        elif is_past(high / 2):
            high /= 2
        else:
            break
    low = high / 2
    for _ in range(_MOST_HALVINGS):
        if high * g(high) < Fraction(3, 2):
            break
        middle = (low + high) / 2
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return high


def workable_pieces(
    given: Pieces, g: Callable[[Fraction], Fraction], pieces_at: Callable[[Fraction], Pieces | None]
) -> tuple[Pieces, int]:
    """The pieces to sample with, and the most proposals that a sample may take.

    `pieces_at` gives the pieces for another pivot, or None if that is not known to meet the pivot condition.
    """
    pieces, share = given, share_kept(given)
    if share >= GOOD_SHARE:
        return pieces, most_proposals(share)
    pivot = best_pivot(g, given.pivot)
    moved = None if pivot is None else pieces_at(pivot)
    if moved is not None and (moved_share := share_kept(moved)) > share:
        pieces, share = moved, moved_share
    if share >= LEAST_SHARE:
        return pieces, most_proposals(share)
    if moved is None and pivot is not None:
        advice = f"Use pivot={pivot}, where pivot * g(pivot) is near 1, if g meets the pivot condition there"
    else:
        advice = "No pivot does much better: shift the law towards 0"
    raise ValueError(
        f"pivot={given.pivot} is too poor: it cannot be shown to keep 1 in {1 / LEAST_SHARE} proposals with "
        f"pivot * g(pivot) at most {MAX_REACH}. {advice}, or use CDFSampler"
    )
