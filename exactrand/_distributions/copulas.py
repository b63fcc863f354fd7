"""Ready-made copulas. Each bivariate one is its conditional CDF, inverted at a second uniform W."""

from typing import Any

import numpy as np

from exactrand._distributions.spec import Parameter
from exactrand._distributions.tracing import Draw, formula

_WEAK = 2**-5  # under this theta a logarithm would be near 0, and is written so as not to cancel


@formula(Parameter("theta", above=-1, finite=True), width=2)
def clayton(draw: Draw, theta: Any) -> list[Any]:
    """V = U (U**theta + W**(-theta / (1 + theta)) - 1)**(-1 / theta), with U and W as exp(-E)."""
    first, second = draw.exponential(), draw.exponential()
    if theta == 0:
        return [np.exp(-first), np.exp(-second)]
    rest = np.expm1(theta / (1 + theta) * second)
    if -_WEAK < theta < _WEAK:
        logarithm = np.log1p(np.expm1(-theta * first) + rest)
    else:
        logarithm = np.log(np.exp(-theta * first) + rest)
    return [np.exp(-first), np.exp(-first - logarithm / theta)]


@formula(Parameter("theta", finite=True), width=2)
def frank(draw: Draw, theta: Any) -> list[Any]:
    """Written so that no exponent is positive. A negative theta mirrors V."""
    u, w = draw.uniform(), draw.uniform()
    if theta == 0:
        return [u, w]
    size = abs(theta)
    below = w + (1 - w) * np.exp(-size * u)
    if -_WEAK < theta < _WEAK:
        v = -np.log1p(w * np.expm1(-size) / below) / size
    else:
        v = u + np.log(below / (w * np.exp(size * (u - 1)) + (1 - w))) / size
    return [u, 1 - v if theta < 0 else v]
