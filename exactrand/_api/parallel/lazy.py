"""A generator of Dask arrays, whose methods are made from those of the eager one."""

# mypy: allow-untyped-calls

import hashlib
import itertools
import math
import pickle
import re
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

import dask.array as da
import numpy as np
from numpy.typing import NDArray

from exactrand._api import generator as eager
from exactrand._api.parallel.chunks import METHODS, Call, Streams, draw_chunk, signature_of
from exactrand._api.parallel.spawning import spawn
from exactrand._api.sources import SystemBits
from exactrand._distributions.spec import show
from exactrand._engines.supervision import Supervisor
from exactrand._source.float_mode import in_default_mode

_AUTO = "auto"
_MOST_CHECKED = 10**7  # samples, whose parameters are checked together at once


def _place_in_shape(block_info: Any) -> NDArray[np.int64]:
    """A chunk's place in C order, as a view of the chunk's shape that takes no memory."""
    info = block_info[None]
    place = np.ravel_multi_index(info["chunk-location"], info["num-chunks"]) if info["num-chunks"] else 0
    return np.broadcast_to(np.int64(place), info["chunk-shape"])


@dataclass(frozen=True)
class _Task:
    """What makes each chunk. The token is here because Dask names an array after its function."""

    method: str
    streams: Streams
    names: tuple[str, ...]  # of the parameters that come in blocks
    token: str

    def __call__(self, place: NDArray[np.int64], box: NDArray[Any], *blocks: Any) -> Any:
        rng = self.streams.generator(place.item(0) if place.size else 0)
        parts = dict(zip(self.names, blocks, strict=True))
        return np.asarray(draw_chunk(rng, self.method, place.shape, box.item(), parts))


def _snapshot(value: Any) -> Any:
    """Later changes to an argument must not reach the chunks."""
    is_array = isinstance(value, np.ndarray) or (not isinstance(value, type) and np.ndim(value) > 0)
    return np.asarray(value).copy() if is_array else value


def _token(*parts: Any) -> str:
    """It differs for any two calls. Dask's own is the same for an array and its transpose."""
    digest = hashlib.sha256()
    try:
        digest.update(pickle.dumps(parts, 5, buffer_callback=lambda buffer: digest.update(buffer.raw())))
    except (pickle.PicklingError, TypeError, AttributeError):
        return uuid.uuid4().hex
    return digest.hexdigest()[:32]


def _labels(kind: str, count: int) -> tuple[str, ...]:
    """For the axes of Dask's `blockwise`."""
    return tuple(f"{kind}{i}" for i in range(count))


def _blocks_and_axes(call: Call, name: str, value: Any, chunks: Any, token: str) -> tuple[Any, tuple[Any, ...]]:
    """A parameter in the result's chunks, with labels for its axes. Those that broadcast or are its own stay whole."""
    labels, own = _labels("axis", len(call.shape)), call.own_shape(name)
    axes = range(len(call.shape) - len(call.batch_of(name)), len(call.shape))
    parts = [chunks[axis] if n == call.shape[axis] else (n,) for axis, n in zip(axes, value.shape, strict=False)]
    parts += [(n,) for n in own]
    if isinstance(value, da.Array):
        blocks = value.rechunk(tuple(parts))
    else:
        blocks = da.from_array(value, chunks=tuple(parts), name=f"{name}-{token}")
    return blocks, (*(labels[axis] for axis in axes), *_labels(name, len(own)))


def _as_dask_array(call: Call, streams: Streams, chunks: Any, empty: NDArray[Any]) -> Any:
    """It keeps to the few functions that Dask also has with `array.query-planning` on."""
    whole = {name: _snapshot(x) for name, x in call.whole.items()}
    cut = {name: x if isinstance(x, da.Array) else _snapshot(call.distinct(name)) for name, x in call.cut.items()}
    keys = {name: x.name if isinstance(x, da.Array) else x for name, x in cut.items()}
    token = _token(call.method, streams, whole, keys, chunks) if streams.seed else uuid.uuid4().hex

    axes = _labels("axis", len(call.shape))
    places = da.map_blocks(_place_in_shape, chunks=chunks, dtype=np.int64, meta=np.empty((0,) * len(axes), np.int64))
    box = da.from_array(np.array(whole, object), chunks=(), name=f"parameters-{token}")  # one key for all tasks
    inputs = [(places, axes), (box, ()), *(_blocks_and_axes(call, name, x, chunks, token) for name, x in cut.items())]
    own_axes = dict(zip(_labels("sample", empty.ndim - 1), empty.shape[1:], strict=True))
    return da.blockwise(
        _Task(call.method, streams, tuple(cut), token),
        (*axes, *own_axes),
        *itertools.chain(*inputs),
        token=call.method,
        new_axes=own_axes,
        concatenate=True,
        align_arrays=False,
        dtype=empty.dtype,
        meta=np.empty((0,) * (len(axes) + len(own_axes)), empty.dtype),
    )


def _looks_like_chunks(value: Any) -> bool:
    if isinstance(value, str):
        return value == _AUTO or re.fullmatch(r"[\d.]+ *[a-zA-Z]*B", value) is not None
    return isinstance(value, (Integral, tuple, list, dict))


class Generator:
    """Each distribution of `exactrand.Generator`, and `integers`, as a lazy Dask array.

    A method takes the eager one's arguments but `out`, and also `chunks`, which describes the axes of `size`. As
    in Dask's own generator, `chunks` may come by position after `size` and numpy's options. Parameters may be
    numpy or Dask arrays. A vector sample stays in one chunk, and so must a `choice` without replacement.

    Parameters
    ----------
    bit_generator : BitGenerator
        It gives its class and its seed sequence. Its own words are not used. With `SystemBits`, a chunk has
        new values each time that it is computed.

    Examples
    --------
    >>> rng = exactrand.dask.Generator(np.random.Philox(1))
    >>> rng.poisson(4, size=(100, 6), chunks=(50, 3)).numblocks
    (2, 2)
    """

    __module__ = "exactrand.dask"

    def __init__(self, bit_generator: Any) -> None:
        has_seed = isinstance(getattr(bit_generator, "seed_seq", None), np.random.SeedSequence)
        if not has_seed and not isinstance(bit_generator, SystemBits):
            raise TypeError(f"bit_generator must have a numpy SeedSequence, got {show(bit_generator)}")
        self._bit_generator = bit_generator

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._bit_generator,)

    if TYPE_CHECKING:

        def __getattr__(self, method: str) -> Callable[..., da.Array]: ...

    def _streams(self) -> Streams:
        seed = self._bit_generator.seed_seq
        return Streams(type(self._bit_generator), None if seed is None else spawn(seed, 1)[0])

    def permutation(self, x: Any) -> Any:
        """A lazy array shuffled along its first axis. The order itself is drawn at once, and held in memory.

        Parameters
        ----------
        x : int or array_like
            The array; an int stands for ``arange(x)``.

        Examples
        --------
        >>> sorted(exactrand.dask.default_rng(1).permutation(3).compute().tolist())
        [0, 1, 2]
        """
        if isinstance(x, da.Array | Integral):
            array = x if isinstance(x, da.Array) else da.arange(x, chunks=_AUTO)
        else:
            copy = np.array(x, order="C", subok=True)
            array = da.from_array(copy, name=f"array-{_token(copy)}")
        if array.ndim == 0:
            raise ValueError(f"x must be an integer or have at least 1 dimension, got {show(x)}")
        if not len(array):
            return array
        order = self._streams().generator(0).permutation(len(array))
        plans_queries = hasattr(array, "expr")  # Dask then takes only a lazy index
        return array[da.from_array(order) if plans_queries else order]

    @in_default_mode
    def _array(self, method: str, arguments: dict[str, Any], chunks: Any) -> Any:
        if arguments.pop("out", None) is not None or arguments.get("axis"):
            raise ValueError(f"a lazy {method} takes no out, and no other axis than 0")
        for name in "weights", "log_weights":
            if not arguments.get("replace", True) and np.ndim(arguments.get(name, 0)) > 1:
                shape = np.shape(arguments[name])
                raise ValueError(f"a lazy choice with replace=False takes no batch, got {name} of shape {shape}")
        overseer = Supervisor()
        with overseer.in_charge():
            call = Call(method, arguments, lambda x: isinstance(x, da.Array))
            empty = call.probe(_MOST_CHECKED)
        overseer.give_warnings()
        vector = empty.shape[1:]
        rows = [x.itemsize * math.prod(call.own_shape(name)) for name, x in call.cut.items() if call.own_shape(name)]
        item = np.dtype((np.uint8, max(empty.itemsize * math.prod(vector), *rows, 1)))
        if vector and isinstance(chunks, (tuple, list)) and len(chunks) > len(call.shape):
            raise ValueError(f"chunks must describe just the axes of size, {call.shape}, got {show(chunks)}")
        chunks = da.core.normalize_chunks(chunks, call.shape, dtype=item)
        if not arguments.get("replace", True):
            if any(len(part) > 1 for part in chunks):
                raise ValueError(f"choice with replace=False must be in one chunk, got chunks {show(chunks)}")
            eager.default_rng(0).choice(size=call.shape, **call.whole)
        return _as_dask_array(call, self._streams(), chunks, empty)


def _lazy_method(name: str) -> Callable[..., Any]:
    signature = signature_of(name)
    positional = [x.name for x in signature.parameters.values() if x.kind is x.POSITIONAL_OR_KEYWORD][1:]

    def method(self: Generator, *args: Any, **kwargs: Any) -> Any:
        in_place_of_dtype = name.startswith("standard_") and positional[len(args) - 1 : len(args)] == ["dtype"]
        if len(args) == len(positional) + 1 or (in_place_of_dtype and _looks_like_chunks(args[-1])):
            if "chunks" in kwargs:
                raise TypeError(f"{name}() got multiple values for argument 'chunks'")
            args, kwargs["chunks"] = args[:-1], args[-1]
        chunks = kwargs.pop("chunks", _AUTO)
        arguments = dict(signature.bind(self, *args, **kwargs).arguments)
        del arguments["self"]
        return self._array(name, arguments, chunks)

    method.__name__, method.__qualname__ = name, f"Generator.{name}"
    method.__doc__ = f"`exactrand.Generator.{name}` as a Dask array. It also takes `chunks`, but not `out`."
    return method


for _name in METHODS:
    setattr(Generator, _name, _lazy_method(_name))


def default_rng(seed: Any = None) -> Generator:
    """A generator of lazy arrays, by default on PCG64.

    Parameters
    ----------
    seed : optional
        All that `exactrand.default_rng` takes, if it has a seed sequence.

    Returns
    -------
    exactrand.dask.Generator

    Examples
    --------
    >>> x = exactrand.dask.default_rng(1).normal(3, 2.5, size=10**6, chunks=10**5)
    >>> round(float(x.mean().compute()), 1)
    3.0
    """
    return seed if isinstance(seed, Generator) else Generator(eager.bit_generator_of(seed))


default_rng.__module__ = "exactrand.dask"
