"""Ready-made copulas. Each bivariate one is its conditional CDF, inverted at a second uniform W."""

from fractions import Fraction

from exactrand._engines.gaussian.factoring.cholesky import Cholesky
from exactrand._engines.formula.program import Program
from exactrand._engines.formula.graph import Real, exp, expm1, log, sqrt
from exactrand._distributions.gaussian import correlated_normals
from exactrand._distributions.spec import Distribution, Parameter
from exactrand._distributions.tracing import Draw, formula
from exactrand._engines.formula.definition import ExactFormula


@formula(Parameter("theta", above=-1, finite=True), regime=lambda theta: (theta == 0,), width=2)
def clayton(draw: Draw, theta: Real, independent: bool) -> list[Real]:
    """V = U (U**theta + W**(-theta / (1 + theta)) - 1)**(-1 / theta), with U and W as exp(-E)."""
    first, second = draw.exponential(), draw.exponential()
    if independent:
        return [exp(-first), exp(-second)]
    base = exp(-theta * first) + expm1(theta / (1 + theta) * second)
    return [exp(-first), exp(-first - log(base) / theta)]


@formula(Parameter("theta", finite=True), regime=lambda theta: (theta == 0, theta < 0), width=2)
def frank(draw: Draw, theta: Real, independent: bool, negative: bool) -> list[Real]:
    """Written so that no exponent is positive. A negative theta mirrors V."""
    u, w = draw.uniform(), draw.uniform()
    if independent:
        return [u, w]
    size = -theta if negative else theta
    v = u + log((w + (1 - w) * exp(-size * u)) / (w * exp(size * (u - 1)) + (1 - w))) / size
    return [u, 1 - v if negative else v]


def gaussian(factor: Cholesky, variances: list[Fraction]) -> Distribution:
    """The normal CDF of each coordinate, in units of its own deviation."""
    draw = Draw()
    normals = zip(correlated_normals(draw, factor), variances, strict=True)
    results = [Real("erfc", x / -sqrt(2 * variance)) / 2 for x, variance in normals]
    sampler = ExactFormula(Program(draw.draws, [], results))
    return Distribution(lambda: sampler, width=factor.dimension)
