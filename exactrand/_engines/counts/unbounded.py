"""Poisson and negative binomial counts that may pass int64. They are planned in exact arithmetic, and have no filter.

The plan meets the conditions of `cover` in plan.pxd, and the draw is the definition's.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from exactrand._engines.counts import definition
from exactrand._engines.counts.definition import Law, Plan
from exactrand._engines.counts.table import shapes_of_staircases
from exactrand._engines.sampler import ExactOnly
from exactrand._source.words import Stream

_MOST_INVERTED = 128  # of a mean; the staircases cover every wider law


def plan_for(law: Law) -> Plan:
    """For r(k) = z (a + a_step k) / (k + 1), where a_step is 0 or 1. A wide law must be log-concave."""
    a, a_step = law.above[0] if law.above else (1, 0)
    fall = 1 - law.z * a_step
    mean = law.z * a / fall
    if mean <= _MOST_INVERTED:
        return 0, 1, None
    centre = round((law.z * a - 1) / fall)  # where r is 1
    ratio = law.z * (a + a_step * centre) / (centre + 1)
    least_factor = centre + 1
    curvature = Fraction(1, least_factor) - Fraction(a_step) / (a + centre)
    most_slope = abs(ratio - 1) / min(ratio, Fraction(1))  # at least |log ratio|
    tilt = most_slope + curvature / 2
    for index, shape in enumerate(shapes_of_staircases()):
        skew, lean, sigmas_per_step = map(Fraction, shape)
        if 4 * curvature < 1 and tilt**2 <= lean**2 * curvature and (skew * least_factor) ** 2 * curvature >= 1:
            width = math.isqrt(math.floor(sigmas_per_step**2 / curvature)) + 1
            return 0, 1, (index, centre, width)
    raise ArithmeticError("no staircase covers this law")


class UnboundedCount(ExactOnly):
    """`law_of(*parameters)` gives the law."""

    def __init__(self, law_of: Callable[..., Law]) -> None:
        super().__init__(1)
        self.law_of = law_of

    def exact(self, stream: Stream, parameters: Sequence[Any], to: Any) -> int:
        law = self.law_of(*parameters)
        return definition.draw(stream, plan_for(law), lambda _: [law])
