"""The continuous algorithms by name. Each is made when it is first asked for."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import TypeVar

from exactrand._coins.continuous import algorithms as continuous
from exactrand._coins.continuous.algorithms import Continuous
from exactrand._coins.continuous.duchon import Equation
from exactrand._coins.continuous.pieces import polynomial_pieces
from exactrand._coins.continuous.pivot import most_proposals, share_kept

T = TypeVar("T")


def named(choices: dict[str, T], choice: str, name: str = "method") -> T:
    if not isinstance(choice, str) or choice not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {choice!r}")
    return choices[choice]


def _duchon() -> Continuous:
    """The half-normal has g(t) = t. The pivot 1 keeps the most proposals, and makes the rate 1."""
    pieces = polynomial_pieces([Fraction(0), Fraction(1)], Fraction(1))
    return Equation(pieces, most_proposals(share_kept(pieces)), compiled=True, symmetric=True)


UNIFORM = Continuous()

EXPONENTIAL: dict[str, Callable[[], Continuous]] = {
    "von_neumann": cache(continuous.VonNeumann),
    "early_rejection": cache(continuous.EarlyRejection),
    "ahrens_dieter": cache(continuous.AhrensDieter),
}

NORMAL: dict[str, Callable[[], Continuous]] = {
    "karney": cache(continuous.Karney),
    "kahn": cache(continuous.Kahn),
    "duchon": cache(_duchon),
}
