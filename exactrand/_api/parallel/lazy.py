"""A generator of Dask arrays, whose methods are made from those of the eager one."""

# mypy: allow-untyped-calls

import copy
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import dask.array as da
import numpy as np
from dask.base import tokenize

from exactrand._api import generator as eager
from exactrand._distributions.spec import show
from exactrand._fill.numbers import real_array
from exactrand._fill.output import shape_of

_NOT_CHUNKED = {"bit_generator", "bytes", "permutation", "permuted", "shuffle", "spawn"}

# Arguments that belong to a whole call. All others broadcast, and are cut into the result's chunks.
_OPTIONS = {"dtype", "method", "endpoint", "check_valid", "tol", "replace", "axis", "shuffle", "weights"}
_WHOLE = {
    "choice": {"a", "p"},
    "dirichlet": {"alpha"},
    "multinomial": {"pvals"},
    "multivariate_hypergeometric": {"colors", "nsample"},
    "multivariate_normal": {"mean", "cov"},
}


def _integers(
    self: Any, low: Any, high: Any = None, size: Any = None, dtype: Any = np.int64, endpoint: bool = False
) -> None:
    """Uniform integers, by numpy's own method. This stands in for its signature, which some releases hide."""


@dataclass(frozen=True)
class _Call:
    """All that a chunk needs. It makes a fresh bit generator each time, so that a retry changes nothing."""

    method: str
    kind: type[np.random.BitGenerator]
    seed: np.random.SeedSequence
    fixed: dict[str, Any]
    names: tuple[str, ...]  # of the parameters that come in chunks
    rank: int  # of the samples' shape

    def __call__(self, *blocks: Any, block_info: Any) -> Any:
        info = block_info[None]
        place = int(np.ravel_multi_index(info["chunk-location"], info["num-chunks"])) if info["num-chunks"] else 0
        seed = np.random.SeedSequence(
            self.seed.entropy, spawn_key=(*self.seed.spawn_key, place), pool_size=self.seed.pool_size
        )
        parameters = {
            name: block.reshape(block.shape[: self.rank]) for name, block in zip(self.names, blocks, strict=True)
        }
        draw = getattr(eager.Generator(self.kind(seed)), self.method)
        return draw(size=info["chunk-shape"][: self.rank], **self.fixed, **parameters)


def _as_chunks(value: Any, name: str, shape: tuple[int, ...], chunks: Any) -> Any:
    """Each chunk of the result is a view that repeats what it broadcasts, and so takes no memory."""
    if not isinstance(value, da.Array):
        array = np.asarray(value)
        if array.dtype.kind == "f" and not hasattr(value, "dtype"):  # a list may hold ints that floats cannot
            array = real_array(value, name).numbers()
        value = da.from_array(array, chunks=-1)
    value = value[(None,) * (len(shape) - value.ndim)]
    value = value.rechunk(tuple(part if n == m else -1 for part, n, m in zip(chunks, value.shape, shape, strict=True)))
    return da.broadcast_to(value, shape, chunks=chunks)


class Generator:
    """Each distribution of `exactrand.Generator`, and `integers`, as a lazy Dask array.

    A method takes the eager one's arguments but `out`, and also `chunks`, which describes the axes of `size`.
    Parameters may be numpy or Dask arrays. A vector sample stays in one chunk. `choice` needs replacement.

    Parameters
    ----------
    bit_generator : BitGenerator
        It gives its class and its seed sequence. Its own words are not used.

    Examples
    --------
    >>> rng = exactrand.dask.Generator(np.random.Philox(1))
    >>> rng.poisson(4, size=(100, 6), chunks=(50, 3)).numblocks
    (2, 2)
    """

    __module__ = "exactrand.dask"

    def __init__(self, bit_generator: Any) -> None:
        if not isinstance(getattr(bit_generator, "seed_seq", None), np.random.SeedSequence):
            raise TypeError(f"bit_generator must have a numpy SeedSequence, got {show(bit_generator)}")
        self._bit_generator = bit_generator

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._bit_generator,)

    if TYPE_CHECKING:

        def __getattr__(self, method: str) -> Callable[..., da.Array]: ...

    def _array(self, method: str, arguments: dict[str, Any], chunks: Any) -> Any:
        size, whole = arguments.pop("size", None), _OPTIONS | _WHOLE.get(method, set())
        if arguments.pop("out", None) is not None or not arguments.get("replace", True) or arguments.get("axis"):
            raise ValueError(f"a lazy {method} takes no out, no replace=False and no other axis than 0")
        arrays = {
            name: x for name, x in arguments.items() if name not in whole and (isinstance(x, da.Array) or np.ndim(x))
        }
        fixed = {
            name: np.array(x) if isinstance(x, np.ndarray | da.Array) else copy.copy(x)
            for name, x in arguments.items()
            if name not in arrays
        }
        shapes = [np.shape(x) for x in arrays.values()]
        shape = np.broadcast_shapes(*shapes) if size is None else shape_of(size)
        if np.broadcast_shapes(shape, *shapes) != shape:
            raise ValueError(f"{', '.join(arrays)} must broadcast to size {shape}, got shapes {shapes}")

        # An empty draw checks all that is known now, and gives the dtype and the axes of a vector.
        lazy = {name: np.empty(0, x.dtype) for name, x in arrays.items() if isinstance(x, da.Array)}
        known = {name: np.asarray(x)[..., None] for name, x in arrays.items() if name not in lazy}
        empty = (*np.broadcast_shapes(*(x.shape[:-1] for x in known.values())), 0)
        probe = getattr(eager.default_rng(0), method)(size=empty, **fixed, **known, **lazy)
        vector = probe.shape[len(empty) :]

        chunks = da.core.normalize_chunks(chunks, shape, dtype=np.dtype((np.int64, vector or (1,))))
        blocks = [_as_chunks(x, name, shape, chunks)[(..., *(None,) * len(vector))] for name, x in arrays.items()]
        with eager.SPAWN_LOCK:
            seed = self._bit_generator.seed_seq.spawn(1)[0]
        call = _Call(method, type(self._bit_generator), seed, fixed, tuple(arrays), len(shape))
        return da.map_blocks(
            call,
            *blocks,
            chunks=(*chunks, *((n,) for n in vector)),
            meta=np.empty((0,) * (len(shape) + len(vector)), probe.dtype),
            dtype=probe.dtype,
            name=f"{method}-{tokenize(call, blocks, chunks)}",
        )


def _lazy_method(name: str) -> Callable[..., Any]:
    model = _integers if name == "integers" else getattr(eager.Generator, name)
    signature = inspect.signature(model)

    def method(self: Generator, *args: Any, chunks: Any = "auto", **kwargs: Any) -> Any:
        arguments = dict(signature.bind(self, *args, **kwargs).arguments)
        del arguments["self"]
        return self._array(name, arguments, chunks)

    method.__name__, method.__qualname__ = name, f"Generator.{name}"
    method.__doc__ = f"`exactrand.Generator.{name}` as a Dask array. It also takes `chunks`, but not `out`."
    return method


for _name in dir(eager.Generator):
    if not _name.startswith("_") and _name not in _NOT_CHUNKED:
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
