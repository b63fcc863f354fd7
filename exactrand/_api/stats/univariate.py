"""The exact `rvs` of each class of scipy's univariate laws."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from exactrand._api.generator import Generator
from exactrand._api.random_state import RandomState
from exactrand._api.stats.arguments import explained, shifted_counts, whole
from exactrand._api.stats.door import Door, draw_reals, generator_for
from exactrand._distributions import discrete
from exactrand._distributions.stats import LAWS
from exactrand._distributions.stats.declaring import Law
from exactrand._engines.supervision import warn
from exactrand._fill.driver import sample
from exactrand._fill.numbers import checked_reals, real_array
from exactrand._fill.output import shape_of

_MOST_TRIALS = 1 << 20  # of poisson_binom, that are drawn at a time


def _counts(own: Law, law: Any, generator: Any, shapes: list[Any], size: Any) -> Any:
    for place, parameter in enumerate(own.shapes):
        if parameter.integer:
            shapes[place] = whole(shapes[place], parameter.name)
    return sample(own.unshifted, generator._bit_generator, tuple(shapes), size, None, None)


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


def _hypergeom(law: Any, generator: Any, shapes: list[Any], size: Any) -> Any:
    total, good, drawn = map(whole, shapes, "MnN")
    is_bad = (total <= 0) | (good < 0) | (good > total) | (drawn < 0) | (drawn > total)
    if is_bad is not False and np.any(is_bad):
        given = (
            f"{name}={np.broadcast_to(x, np.shape(is_bad))[is_bad][0]}" for name, x in zip("MnN", shapes, strict=True)
        )
        raise ValueError(f"M must be above 0, and n and N from 0 to M, got {', '.join(given)}")
    return sample(discrete.hypergeometric, generator._bit_generator, (good, total - good, drawn), size, None, None)


def _randint(law: Any, generator: Any, shapes: list[Any], size: Any) -> Any:
    """For one pair of bounds, these are scipy's very values."""
    method: Any = Generator.integers if isinstance(generator, np.random.Generator) else RandomState.randint
    counts = method(generator, whole(shapes[0], "low"), whole(shapes[1], "high"), size, np.int64)
    return counts if isinstance(counts, np.ndarray) and counts.ndim else int(counts)


def _successes(chances: Any, law: Any, generator: Any, shapes: list[Any], size: Any) -> Any:
    trials = chances.shape[-1]
    rows = np.broadcast_to(chances, (*(size or (1,)), trials))
    totals = np.empty(math.prod(size), np.int64)
    step = max(_MOST_TRIALS // trials, 1)
    for start in range(0, len(totals), step):
        stop = min(start + step, len(totals))
        own = chances if chances.ndim == 1 else rows[np.unravel_index(np.arange(start, stop), size)]
        flips = sample(discrete.bernoulli, generator._bit_generator, (own,), (stop - start, trials), None, None)
        np.einsum("ij->i", flips, out=totals[start:stop])
    return totals.reshape(size)


class _PoissonBinomial:
    """The last axis of its shape has the chances of one sample's trials, so it reads its arguments by itself."""

    def rvs(self, law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        try:
            return self._samples(law, *arguments, **keywords)
        except (TypeError, ValueError) as error:
            raise explained(error, law, arguments, keywords) from None

    def _samples(self, law: Any, p: Any, loc: Any = 0, size: Any = None, *, random_state: Any = None) -> Any:
        chances = checked_reals(p, *discrete.bernoulli.parameters).numbers()
        if chances.ndim == 0 or chances.shape[-1] == 0:
            raise ValueError(f"p must have a last axis with at least one chance, got {p!r:.80}")
        size = np.broadcast_shapes(chances.shape[:-1], np.shape(loc), () if size is None else shape_of(size))
        counts = shifted_counts(partial(_successes, chances), law, generator_for(law, random_state), [], loc, size)
        return counts if size else np.int64(counts)


class _GivenValues:
    """Of `rv_discrete(values=(xk, pk))`. Each value's chance is its pk over their exact sum."""

    def rvs(self, law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        generator = Generator(generator_for(law, keywords.get("random_state"))._bit_generator)
        _, loc, _, size = law._parse_args_rvs(*arguments, **{k: keywords[k] for k in keywords if k != "random_state"})
        return law.xk[generator.categorical(law.pk, size or None)] + loc


_SPECIAL: dict[str, Callable[..., Any]] = {
    "erlang": _erlang,
    "hypergeom": _hypergeom,
    "levy_stable": _levy_stable,
    "randint": _randint,
    "vonmises": _vonmises,
    "vonmises_line": _vonmises,
}


def _door(name: str, law: Any) -> Any:
    """None for a law that we lack, or that has other shapes in this release of scipy."""
    shapes, is_count = (law.shapes or "").replace(",", " ").split(), isinstance(law, stats.rv_discrete)
    if name == "poisson_binom":
        return _PoissonBinomial()
    if name in LAWS and shapes != [parameter.name for parameter in LAWS[name].shapes]:
        return None
    if name in _SPECIAL:
        return Door(shapes, is_count, _SPECIAL[name])
    if name in LAWS:
        return Door(shapes, is_count, partial(_counts, LAWS[name]) if is_count else LAWS[name])
    return None


SCIPYS = {name: law for name, law in vars(stats).items() if isinstance(law, (stats.rv_continuous, stats.rv_discrete))}

DOORS = {type(law): _door(name, law) for name, law in SCIPYS.items()}
DOORS[type(stats.rv_discrete(values=([0], [1])))] = _GivenValues()
