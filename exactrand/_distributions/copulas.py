"""Ready-made copulas. Each bivariate one is its conditional CDF, inverted at a second uniform W."""

from typing import Any

from exactrand._distributions.spec import Parameter
from exactrand._distributions.tracing import Draw, formula
from exactrand._engines.formula.graph import Node, exp, expm1, log, log1p


def _is_weak(theta: Any) -> Any:
    """Where a logarithm would be near 0, and is written so as not to cancel."""
    return (theta > -(2**-8)) & (theta < 2**-8)


@formula(Parameter("theta", above=-1, finite=True), regime=lambda theta: (theta == 0, _is_weak(theta)), width=2)
def clayton(draw: Draw, theta: Node, independent: bool, weak: bool) -> list[Node]:
    """V = U (U**theta + W**(-theta / (1 + theta)) - 1)**(-1 / theta), with U and W as exp(-E)."""
    first, second = draw.exponential(), draw.exponential()
    if independent:
        return [exp(-first), exp(-second)]
    rest = expm1(theta / (1 + theta) * second)
    logarithm = log1p(expm1(-theta * first) + rest) if weak else log(exp(-theta * first) + rest)
    return [exp(-first), exp(-first - logarithm / theta)]


@formula(Parameter("theta", finite=True), regime=lambda theta: (theta == 0, theta < 0, _is_weak(theta)), width=2)
def frank(draw: Draw, theta: Node, independent: bool, negative: bool, weak: bool) -> list[Node]:
    """Written so that no exponent is positive. A negative theta mirrors V."""
    u, w = draw.uniform(), draw.uniform()
    if independent:
        return [u, w]
    size = -theta if negative else theta
    if weak:
        v = -log1p(w * expm1(-size) / (w + (1 - w) * exp(-size * u))) / size
    else:
        v = u + log((w + (1 - w) * exp(-size * u)) / (w * exp(size * (u - 1)) + (1 - w))) / size
    return [u, 1 - v if negative else v]
