"""One call of a Generator's method, cut into chunks: which arguments are cut, and what each chunk draws from."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._api import generator as eager
from exactrand._api.sources import SystemBits
from exactrand._fill.numbers import as_array
from exactrand._fill.output import shape_of
from exactrand._fill.vectors.call import without_repeats

_NOT_CHUNKED = {"bit_generator", "bytes", "permutation", "permuted", "shuffle", "spawn"}
METHODS = [name for name in dir(eager.Generator) if not name.startswith("_") and name not in _NOT_CHUNKED]

# Arguments that belong to a whole call. All others broadcast, and are cut into the result's chunks.
_OPTIONS = {"dtype", "method", "endpoint", "check_valid", "tol"}
_WHOLE_METHODS = {"choice", "multivariate_hypergeometric"}

# The last axes of these arguments are a sample's own, and are never cut.
_OWN_AXES = {
    "categorical": {"weights": 1, "log_weights": 1},
    "dirichlet": {"alpha": 1},
    "multinomial": {"pvals": 1, "weights": 1, "log_weights": 1},
    "multivariate_normal": {"mean": 1, "cov": 2, "factor": 2},
}


def _integers(
    self: Any, low: Any, high: Any = None, size: Any = None, dtype: Any = np.int64, endpoint: bool = False
) -> None:
    """Uniform integers, by numpy's own method. This stands in for its signature, which some releases hide."""


def signature_of(method: str) -> inspect.Signature:
    return inspect.signature(_integers if method == "integers" else getattr(eager.Generator, method))


@dataclass(frozen=True)
class Streams:
    """The streams of one call. Each is made afresh when it is asked for, so that a retry changes nothing."""

    kind: Callable[..., np.random.BitGenerator]
    seed: np.random.SeedSequence | None  # None for the system's source

    def generator(self, place: int) -> eager.Generator:
        if self.seed is None:
            return eager.Generator(SystemBits())
        key = (*self.seed.spawn_key, place)
        child = np.random.SeedSequence(self.seed.entropy, spawn_key=key, pool_size=self.seed.pool_size)
        return eager.Generator(self.kind(child))


class Call:
    """`cut` has the arguments that vary from sample to sample, and `whole` the others. `shape` is the samples'.

    `is_lazy` says which arguments must not be read yet.
    """

    def __init__(
        self, method: str, arguments: dict[str, Any], is_lazy: Callable[[Any], bool] = lambda _: False
    ) -> None:
        self.method, self.is_lazy = method, is_lazy
        self.own_axes = _OWN_AXES.get(method, {})
        self.whole = {name: value for name, value in arguments.items() if name != "size"}
        self.cut: dict[str, Any] = {}
        for name, value in list(self.whole.items()):
            if name in _OPTIONS or method in _WHOLE_METHODS or value is None or isinstance(value, (float, int)):
                continue
            array = value if is_lazy(value) or isinstance(value, np.ndarray) else as_array(value, name)
            if any(map(math.isnan, array.shape)):
                raise ValueError(f"{name} must have known chunk sizes, got shape {array.shape}")
            if array.ndim > self.own_axes.get(name, 0):
                self.cut[name] = array
                del self.whole[name]
        batches = {name: self.batch_of(name) for name in self.cut}
        size = arguments.get("size")
        shape = None if size is None else shape_of(size)
        try:
            self.shape = np.broadcast_shapes(*batches.values(), shape or ())
        except ValueError:
            self.shape = (-1,)
        if self.shape == (-1,) or (shape is not None and shape != self.shape):
            given = ", ".join(f"{name} {batch}" for name, batch in batches.items())
            raise ValueError(f"the parameters must broadcast together{f' to size {shape}' * bool(size)}, got {given}")

    def batch_of(self, name: str) -> tuple[int, ...]:
        shape: tuple[int, ...] = self.cut[name].shape
        return shape[: len(shape) - self.own_axes.get(name, 0)]

    def own_shape(self, name: str) -> tuple[int, ...]:
        shape: tuple[int, ...] = self.cut[name].shape
        return shape[len(self.batch_of(name)) :]

    def probe(self, most_checked: float = math.inf) -> NDArray[Any]:
        """Check all that is known now, and return an empty array with the dtype and the own axes of a sample.

        Parameters that broadcast to more than `most_checked` samples are checked one by one, and not together.
        """
        known = {
            name: without_repeats(x, len(self.batch_of(name))) for name, x in self.cut.items() if not self.is_lazy(x)
        }
        if math.prod(self._batch_with(known)) <= most_checked:
            return self._empty_draw(known)
        for name, x in known.items():
            empty = self._empty_draw({name: x})
        return empty

    def _batch_with(self, known: dict[str, Any]) -> tuple[int, ...]:
        return np.broadcast_shapes(*(x.shape[: len(self.batch_of(name))] for name, x in known.items()))

    def _empty_draw(self, known: dict[str, Any]) -> NDArray[Any]:
        """It has a first axis of length 0. numpy's own methods check nothing then, so they also make a real draw."""
        scratch, batch = getattr(eager.default_rng(0), self.method), self._batch_with(known)
        if self.method in ("integers", "choice") and len(known) == len(self.cut) and 0 not in self.shape:
            scratch(size=batch, **self.whole, **known)
        unknown = {
            name: np.empty((0, *(1,) * len(batch), *self.own_shape(name)), x.dtype)
            for name, x in self.cut.items()
            if name not in known
        }
        empty: NDArray[Any] = scratch(size=(0, *batch), **self.whole, **known, **unknown)
        return np.empty((0, *empty.shape[len(batch) + 1 :]), empty.dtype)


def draw_chunk(
    rng: eager.Generator, method: str, shape: tuple[int, ...], whole: dict[str, Any], parts: dict[str, Any]
) -> Any:
    """Each of the `parts` has been broadcast to the chunk's shape."""
    parts = {name: without_repeats(part, len(shape)) for name, part in parts.items()}
    return getattr(rng, method)(size=shape, **whole, **parts)
