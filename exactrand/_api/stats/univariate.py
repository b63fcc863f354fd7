"""The exact `rvs` of each class of scipy's univariate laws."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from exactrand._api.stats.composed import COMPOSED, Composed, RowDoor, ValuesDoor, poisson_binom
from exactrand._api.stats.door import Door, draw_counts, draw_reals
from exactrand._distributions.stats import LAWS
from exactrand._engines.supervision import warn
from exactrand._fill.numbers import real_array


def _erlang(law: Any, generator: Any, values: list[Any], size: Any) -> Any:
    if not (type(values[0]) is int or np.all(np.floor(shape := real_array(values[0], "a").value) == shape)):
        warn("The shape parameter of the erlang distribution has been given a non-integer value", f" {values[0]!r}.")
    return draw_reals(LAWS["erlang"], generator, values, size)


def _vonmises(law: Any, generator: Any, values: list[Any], size: Any) -> Any:
    """One class serves two laws, which differ in their support."""
    return draw_reals(LAWS["vonmises" if law.b == math.inf else "vonmises_line"], generator, values, size)


def _levy_stable(law: Any, generator: Any, values: list[Any], size: Any) -> Any:
    """As in scipy, one value is an array with no axis."""
    name = {"S0": "levy_stable_s0", "S1": "levy_stable"}[law._parameterization()]
    return np.asarray(draw_reals(LAWS[name], generator, values, size))


_SPECIAL: dict[str, Callable[..., Any]] = {
    "erlang": _erlang,
    "levy_stable": _levy_stable,
    "vonmises": _vonmises,
    "vonmises_line": _vonmises,
}


def _door(name: str, law: Any) -> Any:
    """None for a law that we lack, or that has other shapes in this release of scipy."""
    shapes, is_count = (law.shapes or "").replace(",", " ").split(), isinstance(law, stats.rv_discrete)
    own = LAWS.get(name) or COMPOSED.get(name)
    if own is None or shapes != [parameter.name for parameter in own.shapes]:
        return None
    if isinstance(own, Composed):
        return RowDoor() if own.draw is poisson_binom else Door(shapes, is_count, own.draw)
    return Door(shapes, is_count, _SPECIAL.get(name) or (partial(draw_counts, own) if is_count else own))


SCIPYS = {name: law for name, law in vars(stats).items() if isinstance(law, (stats.rv_continuous, stats.rv_discrete))}

DOORS = {type(law): _door(name, law) for name, law in SCIPYS.items()}
DOORS[type(stats.rv_discrete(values=([0], [1])))] = ValuesDoor()
