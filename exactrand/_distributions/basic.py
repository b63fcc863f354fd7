"""The uniform, the exponential and the normal, plain or shifted and scaled.

A plain one reads one word. One with parameters reads two, even at 0 and 1, so that it pairs with its neighbours.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from exactrand._coins.continuous import catalogue
from exactrand._coins.continuous.algorithms import Continuous
from exactrand._distributions.spec import Distribution, Parameter
from exactrand._distributions.tracing import Draw, formula, non_negative, real
from exactrand._engines.cells.filter import CellSampler
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL
from exactrand._engines.digits.variate import DigitVariate
from exactrand._engines.formula.graph import Node
from exactrand._engines.sampler import Sampler
from exactrand._engines.uniform.filter import UniformSampler
from exactrand._engines.uniform.stretched import StretchedUniform

random = Distribution(UniformSampler)
standard_exponential = Distribution(partial(CellSampler, EXPONENTIAL, signed=False))
standard_normal = Distribution(partial(CellSampler, NORMAL, signed=True))


def _uniform_regime(low: Any, high: Any) -> tuple[Any, ...]:
    huge, tiny = (low < -1e100) | (high > 1e100), (low > -1e-100) & (high < 1e-100)
    return (huge | tiny | (low >= high),)


def _uniform(draw: Draw, low: Node, high: Node, extreme: bool) -> Node | Sampler:
    if extreme:
        return low + (high - low) * draw.uniform()
    return StretchedUniform()


_between_bounds = partial(
    formula,
    Parameter("low", finite=True, error=OverflowError),
    Parameter("high", finite=True, error=OverflowError),
    regime=_uniform_regime,
    units=("low", "high"),
    down=True,
)
uniform = _between_bounds(refuse=(lambda low, high: high < low, "high must not be below low"))(_uniform)
legacy_uniform = _between_bounds()(_uniform)  # numpy's RandomState takes the bounds in either order


@formula(non_negative("scale"), units=("scale",))
def exponential(draw: Draw, scale: Node) -> Node:
    return scale * draw.exponential()


@formula(real("loc"), non_negative("scale"), units=("loc", "scale"))
def normal(draw: Draw, loc: Node, scale: Node) -> Node:
    return loc + scale * draw.normal()


def _named(plain: Distribution, algorithm: Callable[[], Continuous]) -> Distribution:
    """The same law from a coin-flip algorithm. Its parameters are none, a scale, or a loc and a scale."""

    @formula(*plain.parameters, units=("loc", "scale"))
    def named(draw: Draw, *parameters: Node) -> Node:
        x = draw.variate(DigitVariate(algorithm()))
        x = parameters[-1] * x if parameters else x
        return parameters[0] + x if len(parameters) == 2 else x

    return named


for _plain in standard_exponential, exponential:
    _plain.methods = {name: _named(_plain, make) for name, make in catalogue.EXPONENTIAL.items()}
    _plain.methods |= {"zig": _plain, "inv": _plain}
for _plain in standard_normal, normal:
    _plain.methods = {name: _named(_plain, make) for name, make in catalogue.NORMAL.items()}
