"""A generator of Dask arrays, whose methods are made from those of the eager one."""

# mypy: allow-untyped-calls

import copy
import math
import re
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

import dask.array as da
import numpy as np
from dask.array.slicing import shuffle_slice
from dask.base import tokenize
from dask.delayed import delayed

from exactrand._api import generator as eager
from exactrand._api.parallel.chunks import METHODS, Call, Streams, draw_chunk, signature_of
from exactrand._api.parallel.spawning import spawn
from exactrand._api.sources import SystemBits
from exactrand._distributions.spec import show
from exactrand._fill.vectors.call import without_repeats
from exactrand._source.float_mode import in_default_mode

_AUTO = "auto"
_MOST_CHECKED = 10**7  # samples, whose parameters are checked together at once


@dataclass(frozen=True)
class _Task:
    """What makes each chunk. Every block has `extra` axes after those of the samples, and so has the result."""

    method: str
    streams: Streams
    own_shapes: dict[str, tuple[int, ...]]  # of the parameters that come in blocks
    rank: int

    def __call__(self, whole: dict[str, Any], *blocks: Any, block_info: Any) -> Any:
        info = block_info[None]
        place = int(np.ravel_multi_index(info["chunk-location"], info["num-chunks"])) if info["num-chunks"] else 0
        shape = tuple(info["chunk-shape"][: self.rank])
        pairs = zip(self.own_shapes.items(), blocks, strict=True)
        parts = {name: block.reshape((*shape, *own)) for (name, own), block in pairs}
        return np.reshape(
            draw_chunk(self.streams.generator(place), self.method, shape, whole, parts), info["chunk-shape"]
        )


def _as_blocks(call: Call, name: str, chunks: Any, extra: int) -> Any:
    """Each chunk of the result is a view that repeats what it broadcasts, and so takes no memory.

    A parameter's own axes are flattened into the first extra axis.
    """
    batch, own = call.batch_of(name), math.prod(call.own_shape(name))
    value = call.cut[name]
    if isinstance(value, da.Array):
        value = value.rechunk({axis: -1 for axis in range(len(batch), value.ndim)})
    else:
        value = without_repeats(value, len(batch))
    batch = (1,) * (len(call.shape) - len(batch)) + value.shape[: len(batch)]
    own_axes = (own, *(1,) * (extra - 1)) if extra else ()
    value = value.reshape((*batch, *own_axes))
    parts = (*(part if n == m else -1 for part, n, m in zip(chunks, batch, call.shape, strict=True)), *own_axes)
    value = value.rechunk(parts) if isinstance(value, da.Array) else da.from_array(np.array(value), chunks=parts)
    return da.broadcast_to(value, (*call.shape, *own_axes), chunks=(*chunks, *((n,) for n in own_axes)))


def _snapshot(value: Any) -> Any:
    """Later changes to an argument must not reach the chunks."""
    return (
        copy.deepcopy(value) if isinstance(value, list) and value and isinstance(value[0], list) else copy.copy(value)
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
        array = da.arange(x, chunks=_AUTO) if isinstance(x, Integral) else da.asarray(x)
        if array.ndim == 0:
            raise ValueError(f"x must be an integer or have at least 1 dimension, got {show(x)}")
        return shuffle_slice(array, self._streams().generator(0).permutation(len(array))) if len(array) else array

    @in_default_mode
    def _array(self, method: str, arguments: dict[str, Any], chunks: Any) -> Any:
        if arguments.pop("out", None) is not None or arguments.get("axis"):
            raise ValueError(f"a lazy {method} takes no out, and no other axis than 0")
        call = Call(method, arguments, lambda x: isinstance(x, da.Array))
        call.whole = {name: np.array(x) if isinstance(x, da.Array) else _snapshot(x) for name, x in call.whole.items()}
        empty = call.probe(_MOST_CHECKED)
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

        own_shapes = {name: call.own_shape(name) for name in call.cut}
        extra = vector or ((1,) if any(own_shapes.values()) else ())
        blocks = [_as_blocks(call, name, chunks, len(extra)) for name in call.cut]
        task = _Task(method, self._streams(), own_shapes, len(call.shape))
        token = tokenize(task, call.whole, blocks, chunks) if task.streams.seed else uuid.uuid4().hex
        result = da.map_blocks(
            task,
            delayed(call.whole, name=f"{method}-parameters-{token}", traverse=False),  # one key for all tasks
            *blocks,
            chunks=(*chunks, *((n,) for n in extra)),
            meta=np.empty((0,) * (len(call.shape) + len(extra)), empty.dtype),
            dtype=empty.dtype,
            name=f"{method}-{token}",
        )
        return result if extra == vector else result[..., 0]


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
