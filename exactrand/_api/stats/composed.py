"""The laws of counts that are not formulas, but other samplers' counts put together in whole numbers."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from exactrand._api.generator import Generator
from exactrand._api.random_state import RandomState
from exactrand._api.stats.arguments import explained, scipys_reading, shifted_counts, whole
from exactrand._api.stats.door import generator_for
from exactrand._distributions import discrete
from exactrand._distributions.spec import Parameter
from exactrand._distributions.stats.declaring import DEFINITION, first_line
from exactrand._distributions.tracing import probability
from exactrand._fill.driver import sample
from exactrand._fill.numbers import checked_reals, real_array
from exactrand._fill.output import shape_of

_MOST_TERMS = 1 << 18  # that are drawn at a time

_URN = Parameter("M", above=0, whole=True), *(Parameter(name, at_least=0, whole=True) for name in "nN")
_RATES = tuple(Parameter(name, above=0, at_most=discrete.MAX_RATE) for name in ("mu1", "mu2"))


class Composed(NamedTuple):
    """`draw` is as a `Door` takes it."""

    shapes: tuple[Parameter, ...]
    construction: str
    source: str
    draw: Callable[..., Any]


def hypergeom(law: Any, generator: Any, shapes: list[Any], size: Any) -> Any:
    """as `Generator.hypergeometric`"""
    total, good, drawn = map(whole, shapes, "MnN")
    is_bad = (total <= 0) | (good < 0) | (good > total) | (drawn < 0) | (drawn > total)
    if is_bad is not False and np.any(is_bad):
        total, good, drawn = (np.broadcast_to(x, np.shape(is_bad))[is_bad][0] for x in shapes)
        raise ValueError(f"M must be above 0, and n and N from 0 to M, got M={total}, n={good}, N={drawn}")
    return sample(discrete.hypergeometric, generator._bit_generator, (good, total - good, drawn), size, None, None)


def randint(law: Any, generator: Any, shapes: list[Any], size: Any) -> Any:
    """as `Generator.integers`. For one pair of bounds, these are scipy's very values."""
    method: Any = Generator.integers if isinstance(generator, np.random.Generator) else RandomState.randint
    low, high = shapes
    counts = method(generator, whole(low, "low"), high if type(high) is int else whole(high, "high"), size, np.int64)
    return counts if isinstance(counts, np.ndarray) and counts.ndim else int(counts)


def _sums(law: Any, rows: Any, signs: Any, generator: Any, size: tuple[int, ...]) -> Any:
    """Each sample has a count for each entry of its row of parameters. It is their sum, with those signs."""
    totals, length = np.empty(size, np.int64), len(signs)
    spread, flat = np.broadcast_to(rows, (*size, length)), totals.reshape(-1)
    step = max(_MOST_TERMS // length, 1)
    for start in range(0, len(flat), step):
        stop = min(start + step, len(flat))
        own = rows if rows.ndim == 1 else spread[np.unravel_index(np.arange(start, stop), size)]
        counts = sample(law, generator._bit_generator, (own,), (stop - start, length), None, None)
        np.matmul(counts, signs, out=flat[start:stop])
    return totals


def skellam(law: Any, generator: Any, shapes: list[Any], size: Any) -> Any:
    """Poisson(mu1) − Poisson(mu2)"""
    if size is None and all(isinstance(x, (int, float)) for x in shapes):
        for parameter, rate in zip(_RATES, shapes, strict=True):
            parameter.check(rate if isinstance(rate, int) else float(rate))
        first, second = (sample(discrete.poisson, generator._bit_generator, (x,), None, None, None) for x in shapes)
        return first - second
    rates = np.broadcast_arrays(*(checked_reals(x, own).numbers() for x, own in zip(shapes, _RATES, strict=True)))
    rows = np.stack(rates, axis=-1, dtype=None if rates[0].dtype == rates[1].dtype else object)
    size = rates[0].shape if size is None else shape_of(size)
    totals = _sums(discrete.poisson, rows, np.array([1, -1]), generator, size)
    return totals if totals.ndim else int(totals)


def poisson_binom(law: Any, generator: Any, shapes: list[Any], size: tuple[int, ...]) -> Any:
    """the number of U that are under their p"""
    return _sums(discrete.bernoulli, shapes[0], np.ones(shapes[0].shape[-1], np.int64), generator, size)


COMPOSED = {
    draw.__name__: Composed(shapes, first_line(draw), DEFINITION, draw)
    for draw, shapes in {
        hypergeom: _URN,
        poisson_binom: (probability("p"),),
        randint: (Parameter("low", whole=True), Parameter("high", whole=True)),
        skellam: _RATES,
    }.items()
}


class RowDoor:
    """Of poisson_binom, whose shape has the chances of one sample along its last axis."""

    def rvs(self, law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        try:
            return self._samples(law, *arguments, **keywords)
        except (TypeError, ValueError) as error:
            raise explained(error, law, arguments, keywords) from None

    def _samples(self, law: Any, p: Any, loc: Any = 0, size: Any = None, *, random_state: Any = None) -> Any:
        chances = checked_reals(p, *discrete.bernoulli.parameters).numbers()
        if chances.ndim == 0 or chances.shape[-1] == 0:
            raise ValueError(f"p must have a last axis with at least one chance, got {p!r:.80}")
        generator = generator_for(law, random_state)
        if size is None and chances.ndim == 1 and type(loc) is int and loc == 0:
            return sample(discrete.bernoulli, generator._bit_generator, (chances,), None, None, None).sum()
        size = np.broadcast_shapes(chances.shape[:-1], np.shape(loc), () if size is None else shape_of(size))
        counts = shifted_counts(poisson_binom, law, generator, [chances], loc, size)
        return counts if size else np.int64(counts)


class ValuesDoor:
    """Of `rv_discrete(values=(xk, pk))`. Each value's chance is its pk over their exact sum."""

    def rvs(self, law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        generator = Generator(generator_for(law, keywords.get("random_state"))._bit_generator)
        _, loc, _, size = scipys_reading(law, arguments, keywords)
        real_array(loc, "loc")

        def values(*_: Any) -> Any:
            return law.xk[generator.categorical(law.pk, size or None)]

        if law.xk.dtype == np.int64 and loc.dtype.kind == "i" and loc.any():
            return np.int64(shifted_counts(values, law, generator, [], loc, size))
        return values() + loc
