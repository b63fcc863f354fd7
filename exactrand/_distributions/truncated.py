"""The normal on an interval, by rejection from whichever of three proposals suits it (Robert, 1995).

Let [a, b] be the interval in standard units, mirrored if need be so that b >= |a|. Each proposal is exact
wherever it is defined; the regime only keeps its acceptance above 1 in 4.
"""

import math
from fractions import Fraction
from typing import Any

from exactrand._distributions.spec import Parameter, PrivateName
from exactrand._distributions.tracing import Draw, finite_scale, formula
from exactrand._engines.formula.graph import Node, maximum, minimum, square

_HALF = Fraction(1, 2)
_SHORT, _OFF_MODE = 1.9713, 0.2537  # runs do not pair across these, so they are not round


def _regime(loc: Any, scale: Any, low: Any, high: Any) -> tuple[Any, ...]:
    """Whether it is mirrored; is short beside the density's own scale; is off the mode; lacks each end; is a point."""
    no_low, no_high, certain = low == -math.inf, high == math.inf, scale == 0
    if isinstance(loc, Fraction) and certain:
        return False, False, False, no_low, no_high, True
    if isinstance(loc, Fraction):  # keep infinities out of the arithmetic
        mirrored = no_low > no_high if no_low or no_high else loc - high > low - loc
        low, high = max(low, min(high, loc) - 4 * scale), min(high, max(low, loc) + 4 * scale)
    else:
        mirrored = loc - high > low - loc
    left, right, width = (low - loc) / scale, (loc - high) / scale, (high - low) / scale
    short = (width * (2 * left + width) < _SHORT) & (width * (2 * right + width) < _SHORT) & (width < _SHORT)
    return mirrored, short, (left > _OFF_MODE) | (right > _OFF_MODE), no_low, no_high, certain


@formula(
    Parameter(PrivateName("loc"), finite=True),
    finite_scale(),
    Parameter("low"),
    Parameter("high"),
    refuse=(lambda loc, scale, low, high: high <= low, "low must be below high"),
    regime=_regime,
    units=("loc", "scale", "low", "high"),
)
def truncated_normal(draw: Draw, loc: Node, scale: Node, low: Node, high: Node, *flags: bool) -> Node:
    mirrored, short, in_tail, no_low, no_high, certain = flags
    if certain:  # the limit of the law is the interval's nearest point to loc
        draw.normal()  # so that 0 pairs with its neighbours
        x = loc if no_low else maximum(loc, low)
        return x if no_high else minimum(x, high)
    if mirrored:
        loc, low, high, no_low, no_high = -loc, -high, -low, no_high, no_low
    a = (low - loc) / scale
    if short:
        u = 1 - draw.uniform() if mirrored else draw.uniform()  # so that the mirror does not unpair two runs
        peak = maximum(a, 0)
        x, past_peak = low + (high - low) * u, (high - low) / scale * u - maximum(-a, 0)
        draw.require_chance(past_peak * (peak + past_peak * _HALF))
    elif in_tail:  # with any rate, the density over the proposal's is exp(-(z - rate)**2 / 2)
        lead = 1 / (a + 1)
        excess = draw.exponential() * (1 / (a + lead))
        x = low + scale * excess
        draw.require_chance(square(excess - lead) * _HALF)
    else:
        x = loc + scale * (-draw.normal() if mirrored else draw.normal())
        if not no_low:
            draw.require(x > low)
    if not short and not no_high:
        draw.require(x < high)
    return -x if mirrored else x
