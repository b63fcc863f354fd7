"""The normal on an interval, by rejection from whichever of three proposals suits it (Robert, 1995).

Let [a, b] be the interval in standard units, mirrored if need be so that b >= |a|. Each proposal is exact
wherever it is defined; the regime only keeps its acceptance above 1 in 4.
"""

import math
from typing import Any

import numpy as np

from exactrand._distributions.spec import Parameter, PrivateName
from exactrand._distributions.tracing import Draw, finite_scale, formula

_SHORT, _OFF_MODE = 1.9713, 0.2537  # runs do not pair across these, so they are not round


@formula(Parameter(PrivateName("loc"), finite=True), finite_scale(), Parameter("low"), Parameter("high"))
def truncated_normal(draw: Draw, loc: Any, scale: Any, low: Any, high: Any) -> Any:
    if high <= low:
        raise ValueError("low must be below high")
    has_low, has_high = bool(low > -math.inf), bool(high < math.inf)
    if scale <= 0:  # the limit of the law is the interval's nearest point to loc
        draw.normal()  # so that 0 pairs with its neighbours
        x = np.maximum(loc, low) if has_low else loc
        return np.minimum(x, high) if has_high else x
    mirrored = has_high and (not has_low or bool(loc - high > low - loc))
    if mirrored:
        loc, low, high, has_low, has_high = -loc, -high, -low, has_high, has_low
    a, width = (low - loc) / scale, (high - low) / scale
    if has_high and width < _SHORT and width * (a + a + width) < _SHORT:  # beside the density's own scale
        u = 1 - draw.uniform() if mirrored else draw.uniform()  # so that the mirror does not unpair two runs
        x, past_peak = low + (high - low) * u, width * u - np.maximum(-a, 0)
        draw.require_chance(past_peak * (np.maximum(a, 0) + past_peak / 2))
        return -x if mirrored else x
    if has_low and a > _OFF_MODE:  # with any rate, the density over the proposal's is exp(-(z - rate)**2 / 2)
        lead = 1 / (a + 1)
        excess = draw.exponential() / (a + lead)
        start, step = low, scale * excess
        draw.require_chance((excess - lead) ** 2 / 2)
    else:
        start, step = loc, (-scale if mirrored else scale) * draw.normal()
        if has_low:
            draw.require(step > low - loc)
    if has_high:
        draw.require(step < high - start)
    return -(start + step) if mirrored else start + step
