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
from exactrand._fill.arguments import Argument
from exactrand._fill.arrays import without_repeats
from exactrand._fill.output import shape_of

_NOT_CHUNKED = {"bit_generator", "bytes", "permutation", "permuted", "shuffle", "spawn"}
METHODS = [name for name in dir(eager.Generator) if not name.startswith("_") and name not in _NOT_CHUNKED]


def arrays_of(method: str) -> dict[str, Argument]:
    arrays: dict[str, Argument] = getattr(eager.Generator, method).arrays
    return arrays


def signature_of(method: str) -> inspect.Signature:
    return inspect.signature(getattr(eager.Generator, method))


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
    """The arguments, as the plain method reads them. `shape` is that of the samples.

    `cut` has those that vary from sample to sample, and `whole` the others. `width` is the length of a sample, or
    None for a number. `is_lazy` says which arguments must not be read yet.
    """

    def __init__(
        self, method: str, arguments: dict[str, Any], is_lazy: Callable[[Any], bool] = lambda _: False
    ) -> None:
        self.method, self.is_lazy = method, is_lazy
        self.declared = arrays_of(method)
        self.given = {name: value for name, value in arguments.items() if name != "size"}
        self.whole: dict[str, Any] = {}
        self.cut: dict[str, Any] = {}
        self.width: int | None = None
        for name in self.given:
            self._take(name)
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

    def _take(self, name: str) -> None:
        value, declared = self.given[name], self.declared.get(name)
        if self.is_lazy(value) and (declared is None or value.ndim <= declared.own_axes):
            value = self.given[name] = value.compute()  # all chunks need all of it
        if declared is None or value is None:
            self.whole[name] = value
            return
        if self.is_lazy(value):
            array = value
            if any(map(math.isnan, array.shape)):
                raise ValueError(f"{name} must have known chunk sizes, got shape {array.shape}")
        elif isinstance(value, np.ndarray) and value.ndim > declared.own_axes:
            self.given[name] = without_repeats(value, value.ndim - declared.own_axes)
            array = np.broadcast_to(declared.read(self.given[name], name), value.shape)
        else:
            array = declared.read(value, name)
        (self.cut if array.ndim > declared.own_axes else self.whole)[name] = array
        if declared.sets_width and array.ndim:
            self.width = array.shape[-1]

    def batch_of(self, name: str) -> tuple[int, ...]:
        shape: tuple[int, ...] = self.cut[name].shape
        return shape[: len(shape) - self.declared[name].own_axes]

    def own_shape(self, name: str) -> tuple[int, ...]:
        shape: tuple[int, ...] = self.cut[name].shape
        return shape[len(self.batch_of(name)) :]

    def distinct(self, name: str) -> Any:
        """An argument that is cut and not lazy, with one item along each axis on which it only repeats itself."""
        return without_repeats(self.cut[name], len(self.batch_of(name)))

    def probe(self, most_checked: float = math.inf) -> NDArray[Any]:
        """Have the plain method check all that is known now. Returns an empty array of samples.

        Parameters that broadcast to more than `most_checked` samples are checked one by one, and not together.
        """
        known = [name for name, x in self.cut.items() if not self.is_lazy(x)]
        if math.prod(self._batch_with(known)) <= most_checked:
            return self._empty_draw(known)
        for name in known:
            empty = self._empty_draw([name])
        return empty

    def _batch_with(self, known: list[str]) -> tuple[int, ...]:
        return np.broadcast_shapes(*(self.distinct(name).shape[: len(self.batch_of(name))] for name in known))

    def _empty_draw(self, known: list[str]) -> NDArray[Any]:
        """It has a first axis of length 0. As in numpy, two methods check nothing then, so they also draw."""
        scratch, batch = getattr(eager.default_rng(0), self.method), self._batch_with(known)
        unknown = {
            name: np.empty((0, *(1,) * len(batch), *self.own_shape(name)), x.dtype)
            for name, x in self.cut.items()
            if name not in known
        }
        if self.method in ("integers", "choice") and not unknown and 0 not in self.shape:
            scratch(size=batch, **self.given)
        empty: NDArray[Any] = scratch(size=(0, *batch), **self.given | unknown)
        return np.empty((0, *empty.shape[len(batch) + 1 :]), empty.dtype)


def draw_chunk(
    rng: eager.Generator, method: str, shape: tuple[int, ...], whole: dict[str, Any], parts: dict[str, Any]
) -> Any:
    """Each of the `parts` broadcasts to the chunk's shape."""
    declared = arrays_of(method)
    parts = {name: without_repeats(part, part.ndim - declared[name].own_axes) for name, part in parts.items()}
    return getattr(rng, method)(size=shape, **whole, **parts)
