"""Samplers that invert a user's function on Arb balls at a lazy uniform."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from exactrand._arithmetic.exact.prefix import Prefix, refine_until
from exactrand._arithmetic.exact.rounding import FLOAT64, FLOAT_FORMATS, FloatFormat
from exactrand._engines.quantile.search import USE_ARB, Quantiles
from exactrand._engines.sampler import ExactOnly
from exactrand._source.words import Stream


def _uniform(stream: Stream) -> Prefix:
    """Two words, so that a search is almost never made twice."""
    return Prefix().extend(stream).extend(stream)


def _probes(count: int) -> list[Prefix]:
    """Evenly spread uniforms, at which a function is tried before any word is drawn."""
    return [Prefix(((3 * k + 1) << 128) // (3 * count + 1), 128) for k in range(count)]


# A function that leaves [0, 1] by a hair does so only far out.
_TAIL_PROBES = [Prefix(1 << 64, 128), Prefix((1 << 128) - (1 << 64), 128)]


@contextmanager
def _first_calls(name: str) -> Iterator[None]:
    try:
        yield
    except TypeError as error:
        if USE_ARB in str(error):
            raise
        raise TypeError(f"{name} failed on a flint.arb ball. {USE_ARB}. The error was: {error}") from error


class Inversion(ExactOnly):
    """The quantile of a uniform."""

    def __init__(self, cdf: Callable[[Any], Any], support: tuple[float | Fraction, float | Fraction]) -> None:
        super().__init__(1)
        self.quantiles = {to: Quantiles(cdf, "cdf", support, to) for to in FLOAT_FORMATS}
        with _first_calls("cdf"):
            for uniform in _probes(32) + _TAIL_PROBES:
                self.quantiles[FLOAT64].at(uniform)

    def exact(self, stream: Stream, parameters: Sequence[Any], to: FloatFormat) -> float:
        uniform, quantiles = _uniform(stream), self.quantiles[to]
        return refine_until(lambda: quantiles.at(uniform), [uniform], stream)


class ConditionalInversion(ExactOnly):
    """A uniform U, and the quantile of a second uniform under the law of V given U."""

    def __init__(self, conditional: Callable[[Any, Any], Any]) -> None:
        super().__init__(2)
        self.quantiles = {to: Quantiles(conditional, "conditional", (0.0, 1.0), to) for to in FLOAT_FORMATS}
        with _first_calls("conditional"):
            for u in _probes(4):
                for uniform in _probes(4):
                    self.quantiles[FLOAT64].at(uniform, u)

    def exact(self, stream: Stream, parameters: Sequence[Any], to: FloatFormat) -> list[float]:
        u, uniform, quantiles = _uniform(stream), _uniform(stream), self.quantiles[to]

        def second() -> float | None:
            strictly_inside = 0 < u.digits < (1 << u.places) - 1
            return quantiles.at(uniform, u) if strictly_inside else None

        return [u.round(to, stream), refine_until(second, [u, uniform], stream)]
