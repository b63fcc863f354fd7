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
from exactrand._engines.uniform.filter import UniformSampler
from exactrand._engines.uniform.stretched import StretchedUniform

random = Distribution(UniformSampler)
standard_exponential = Distribution(partial(CellSampler, EXPONENTIAL, signed=False))
standard_normal = Distribution(partial(CellSampler, NORMAL, signed=True))

_LEAST_STRETCH, _MOST_STRETCH = 1e-100, 1e100


def _uniform(draw: Draw, low: Any, high: Any) -> Any:
    if -_MOST_STRETCH <= low < high <= _MOST_STRETCH and (high >= _LEAST_STRETCH or low <= -_LEAST_STRETCH):
        return StretchedUniform
    return low + (high - low) * draw.uniform()


_between_bounds = formula(*(Parameter(name, finite=True, error=OverflowError) for name in ("low", "high")), down=True)
legacy_uniform = _between_bounds(_uniform)  # numpy's RandomState takes the bounds in either order


@_between_bounds
def uniform(draw: Draw, low: Any, high: Any) -> Any:
    if not low < high and high < low:  # in this order, ordinary bounds need one test less
        raise ValueError("high must not be below low")
    return _uniform(draw, low, high)


@formula(non_negative("scale"))
def exponential(draw: Draw, scale: Any) -> Any:
    return scale * draw.exponential()


@formula(real("loc"), non_negative("scale"))
def normal(draw: Draw, loc: Any, scale: Any) -> Any:
    return loc + scale * draw.normal()


def _named(plain: Distribution, algorithm: Callable[[], Continuous]) -> Distribution:
    """The same law from a coin-flip algorithm. Its parameters are none, a scale, or a loc and a scale."""

    @formula(*plain.parameters)
    def named(draw: Draw, *parameters: Any) -> Any:
        x = draw.variate(DigitVariate(algorithm()))
        x = parameters[-1] * x if parameters else x
        return parameters[0] + x if len(parameters) == 2 else x

    return named


for _plain in standard_exponential, exponential:
    _plain.methods = {name: _named(_plain, make) for name, make in catalogue.EXPONENTIAL.items()}
    _plain.methods |= {"zig": _plain, "inv": _plain}
for _plain in standard_normal, normal:
    _plain.methods = {name: _named(_plain, make) for name, make in catalogue.NORMAL.items()}
