"""The normal behind a gamma variate (Marsaglia and Tsang, 2000).

Let d > 0, c = 1 / sqrt(9 d) and t = c Z. Then d (1 + t)**3 is gamma with shape d + 1/3, if the normal Z is
kept with chance exp(-R(t) / (3 c**2)) for t > -1, and never otherwise. Here

    R(t) = t - t**2 / 2 + t**3 / 3 - log(1 + t) = the integral of s**3 / (1 + s) from 0 to t,

which shows that 0 <= R(t) <= t**4 / (4 min(1, 1 + t)). For d >= 2/3 over 95% are kept.

An attempt is a long normal, and one word of a uniform.
"""

from collections.abc import Callable
from typing import Any

from exactrand._arithmetic.exact.interval import Value, apply, is_positive, of_prefix, rational
from exactrand._arithmetic.exact.prefix import Prefix, refine_until, until_accepted
from exactrand._engines.cells import definition as cells
from exactrand._engines.cells.table import NORMAL
from exactrand._source.words import Stream

Shape = Callable[[int], tuple[Value, int]]  # from the places of Z: the range of 9 d, and a precision to work at


def draw(stream: Stream, shape: Shape) -> Prefix:
    def attempt() -> Prefix | None:
        z = cells.draw(NORMAL, signed=True, long=True, stream=stream)
        u = Prefix().extend(stream)
        return z if refine_until(lambda: _is_kept(z, u, shape), [z, u], stream) else None

    return until_accepted(attempt)


def _is_kept(z: Prefix, u: Prefix, shape: Shape) -> bool | None:
    """Compare u with the range of the chance, which is 0 up to t = -1, rises to 1 at t = 0, and then falls."""
    nine_d, bits = shape(z.places)
    if not isinstance(nine_d, tuple):  # an infinite shape
        return True
    c: Any = apply("sqrt", [(1 / nine_d[1], 1 / nine_d[0])], bits)
    ends: Any = apply("multiply", [c, of_prefix(z)], bits)
    chances = [bound for t in ends for bound in _chance(t, c, bits)]
    chance = min(chances), min(max(chances), rational(1))
    return is_positive(apply("subtract", [chance, of_prefix(u)], bits))


def _chance(t: Any, c: tuple[Any, Any], bits: int) -> Any:
    if t <= -1:
        return rational(0), rational(0)
    cubic = t - t * t / 2 + t * t * t / 3
    minus_r = apply("subtract", [apply("log1p", [(t, t)], bits), (cubic, cubic)], bits)
    exponent = apply("divide", [minus_r, (3 * c[0] * c[0], 3 * c[1] * c[1])], bits)
    return apply("exp", [exponent], bits)
