"""The normal on an interval, by rejection from whichever of three proposals suits it (Robert, 1995).

Let [a, b] be the interval in standard units, mirrored if need be so that b >= |a|. Each proposal is exact
wherever it is defined; the regime only keeps its acceptance above 1 in 4.
"""

import math
from fractions import Fraction
from typing import Any

from exactrand._distributions.spec import Parameter
from exactrand._distributions.tracing import Draw, formula
from exactrand._engines.formula.graph import Node, maximum, square

_HALF = Fraction(1, 2)


def _regime(loc: Any, scale: Any, low: Any, high: Any) -> tuple[Any, ...]:
    """Whether it is mirrored; is short beside the density's own scale; is off the mode; and lacks each end."""
    no_low, no_high = low == -math.inf, high == math.inf
    if isinstance(loc, Fraction):  # keep infinities out of the arithmetic
        mirrored = no_low > no_high if no_low or no_high else loc - high > low - loc
        low, high = max(low, min(high, loc) - 4 * scale), min(high, max(low, loc) + 4 * scale)
    else:
        mirrored = loc - high > low - loc
    left, right, width = (low - loc) / scale, (loc - high) / scale, (high - low) / scale
    short = (width * (2 * left + width) < 2) & (width * (2 * right + width) < 2) & (width < 2)
    return mirrored, short, (4 * left > 1) | (4 * right > 1), no_low, no_high


@formula(
    Parameter("loc", finite=True),
    Parameter("scale", above=0, finite=True),
    Parameter("low"),
    Parameter("high"),
    refuse=(lambda loc, scale, low, high: high <= low, "low must be below high"),
    regime=_regime,
    units=("loc", "scale", "low", "high"),
)
def truncated_normal(draw: Draw, loc: Node, scale: Node, low: Node, high: Node, *flags: bool) -> Node:
    mirrored, short, in_tail, no_low, no_high = flags
    if mirrored:
        loc, low, high, no_low, no_high = -loc, -high, -low, no_high, no_low
    a = (low - loc) / scale
    if short:
        u, peak = draw.uniform(), maximum(a, 0)
        x, past_peak = low + (high - low) * u, (high - low) / scale * u - maximum(-a, 0)
        draw.require_chance(past_peak * (peak + past_peak * _HALF))
    elif in_tail:  # with any rate, the density over the proposal's is exp(-(z - rate)**2 / 2)
        lead = 1 / (a + 1)
        excess = draw.exponential() * (1 / (a + lead))
        x = low + scale * excess
        draw.require_chance(square(excess - lead) * _HALF)
    else:
        x = loc + scale * draw.normal()
        if not no_low:
            draw.require(x > low)
    if not short and not no_high:
        draw.require(x < high)
    return -x if mirrored else x
