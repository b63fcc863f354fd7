"""A generator that fills the chunks of a large array on several threads."""

import functools
import itertools
import math
import os
import threading
from collections.abc import Callable
from typing import Any, Self

import flint
import numpy as np
from numpy.typing import NDArray

from exactrand._api import generator as eager
from exactrand._api.parallel.chunks import METHODS, Call, Streams, arrays_of, draw_chunk, signature_of
from exactrand._api.parallel.spawning import spawn
from exactrand._api.sources import SystemBits
from exactrand._distributions.spec import show
from exactrand._engines.supervision import StoppedError, Supervisor
from exactrand._fill.numbers import whole_number
from exactrand._fill.output import check_out
from exactrand._source.float_mode import in_default_mode

# These three fix the values of a seed.
CHUNK_VALUES = 1 << 18
SET_UP_SHARE = 16  # a chunk has at least so many values for each entry of the parameters that all chunks share
SEED_WORDS = 4

MAX_WORKERS = 1024

Chunk = tuple[slice, ...]


def _chunks(shape: tuple[int, ...], samples: int) -> list[Chunk]:
    """Stretches in C order of about so many samples: the last axes whole, one cut evenly, and the first ones single."""
    axis = next(axis for axis in range(len(shape)) if math.prod(shape[axis + 1 :]) <= samples)
    pieces = -(-shape[axis] // (samples // math.prod(shape[axis + 1 :])))
    ends = [shape[axis] * piece // pieces for piece in range(pieces + 1)]
    singles = [[slice(i, i + 1) for i in range(length)] for length in shape[:axis]]
    return list(itertools.product(*singles, itertools.starmap(slice, itertools.pairwise(ends))))


def _run_all(task: Callable[[int], None], count: int, workers: int, overseer: Supervisor) -> None:
    """The caller works too, and so sees Ctrl-C. Threads last for one call, so a fork finds none."""
    places = iter(range(count))
    turn = threading.Lock()
    errors: list[BaseException] = []

    def work() -> None:
        with overseer.in_charge():
            while not overseer.stopped:
                with turn:
                    place = next(places, None)
                if place is None:
                    return
                task(place)

    def work_on_thread(done: threading.Event) -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
            overseer.stopped = True
        finally:
            flint.ctx.cleanup()  # FLINT keeps caches for each thread, and does not free them when it ends
            done.set()

    # Before Python 3.13, a `join` that is interrupted takes its thread for ended. So the first wait is on an event.
    threads: dict[threading.Thread, threading.Event] = {}
    try:
        for _ in range(min(workers, count) - 1):
            done = threading.Event()
            thread = threading.Thread(target=work_on_thread, args=(done,), name="exactrand")
            threads[thread] = done
            thread.start()
        work()
        for done in threads.values():
            done.wait()
    except StoppedError:
        pass
    finally:
        overseer.stopped = True
        for thread in threads:
            if thread.ident is not None:
                thread.join()
    if errors:
        raise errors[0]


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Generator(eager.Generator):
    """An `exactrand.Generator` that fills large arrays on several threads.

    A call of up to 262,144 values runs as in the plain generator, on the caller's thread. A larger one takes four
    words from the bit generator as a seed, and fills each chunk from a stream spawned from that. So its values
    differ from the plain generator's, but never depend on `workers`. `choice` without replacement is not cut.

    Parameters
    ----------
    bit_generator : BitGenerator
        Its class must take a `SeedSequence`, as numpy's do; or it is a `SystemBits`.
    workers : int, optional
        The most threads that a call uses, the caller's included, up to 1,024. By default, one for each core.

    Examples
    --------
    >>> rng = exactrand.threaded.Generator(exactrand.SFC64x8(1), workers=2)
    >>> rng.gamma(2.5, size=10**6).shape
    (1000000,)
    """

    __module__ = "exactrand.threaded"

    def __init__(self, bit_generator: Any, workers: int | None = None) -> None:
        if not isinstance(bit_generator, np.random.BitGenerator):
            raise TypeError(f"bit_generator must be a numpy BitGenerator, got {show(bit_generator)}")
        super().__init__(bit_generator)
        self._workers = None if workers is None else whole_number(workers, "workers", 1, MAX_WORKERS)

    def __reduce__(self) -> tuple[Any, ...]:
        others = {name: value for name, value in vars(self).items() if name != "_workers"}
        return type(self), (self.bit_generator, self._workers), others or None

    def spawn(self, n_children: int) -> list[Self]:  # type: ignore[override]
        """Independent generators, with as many workers.

        Parameters
        ----------
        n_children : int
            How many.

        Examples
        --------
        >>> len(exactrand.threaded.default_rng(1).spawn(2))
        2
        """
        return [type(self)(child, self._workers) for child in spawn(self.bit_generator, n_children)]

    def _streams(self) -> Streams:
        if isinstance(self.bit_generator, SystemBits):
            return Streams(SystemBits, None)
        words = np.random.Generator.integers(self, 2**64, size=SEED_WORDS, dtype=np.uint64)
        return Streams(
            type(self.bit_generator), np.random.SeedSequence(words.astype("<u8").view("<u4").astype(np.uint32))
        )

    @in_default_mode
    def _fill(self, method: str, arguments: dict[str, Any]) -> NDArray[Any] | None:
        """None if the call is not to be cut."""
        out = arguments.pop("out", None)
        is_vector = any(argument.sets_width for argument in arrays_of(method).values())
        if out is not None and arguments.get("size") is None and isinstance(out, np.ndarray):
            arguments["size"] = out.shape[: out.ndim - is_vector]
        if not arguments.get("replace", True) or arguments.get("axis"):
            return None
        overseer = Supervisor()
        try:
            with overseer.in_charge():
                call = Call(method, arguments)
        except (TypeError, ValueError, OverflowError):
            return None  # the plain method raises its own error
        count, width = math.prod(call.shape), 1 if call.width is None else call.width
        shared = sum(np.size(value) for value in call.whole.values() if not isinstance(value, type) and np.ndim(value))
        samples = max(max(CHUNK_VALUES, SET_UP_SHARE * shared) // max(width, 1), 1)
        if count <= samples or width == 0:
            return None

        with overseer.in_charge():
            empty = call.probe()
        result_shape = (*call.shape, *empty.shape[1:])
        if out is not None and (call.cut or is_vector) and not np.asarray(out).flags.c_contiguous:
            return None  # the plain method refuses it
        result = np.empty(result_shape, empty.dtype) if out is None else check_out(out, result_shape, empty.dtype)
        whole = {name: _apart_from(out, value) for name, value in call.whole.items()}
        cut = {
            name: np.broadcast_to(_apart_from(out, call.distinct(name)), (*call.shape, *call.own_shape(name)))
            for name in call.cut
        }
        chunks, streams = _chunks(call.shape, samples), self._streams()

        def fill_chunk(place: int) -> None:
            target = np.asarray(result)[chunks[place]]
            in_place = method not in ("integers", "choice") and target.flags.c_contiguous
            values = draw_chunk(
                streams.generator(place),
                method,
                target.shape[: len(call.shape)],
                whole | {"out": target} if in_place else whole,
                {name: x[chunks[place]] for name, x in cut.items()},
            )
            if not in_place:
                target[...] = values

        _run_all(fill_chunk, len(chunks), self._workers or _usable_cores(), overseer)
        overseer.give_warnings()
        return result


def _apart_from(out: Any, value: Any) -> Any:
    return (
        value.copy() if out is not None and isinstance(value, np.ndarray) and np.may_share_memory(value, out) else value
    )


def _is_small(value: Any) -> bool:
    """Whether an argument plainly cannot make a call large: as a size, or with others like it."""
    if type(value) is int:
        return value <= CHUNK_VALUES // 64
    return value is None or isinstance(value, (float, str, type)) or (type(value) is np.ndarray and value.size <= 8)


def _threaded_method(name: str) -> Callable[..., Any]:
    plain, signature = getattr(eager.Generator, name), signature_of(name)

    @functools.wraps(plain)
    def method(self: Generator, *args: Any, **kwargs: Any) -> Any:
        if all(map(_is_small, args)) and all(map(_is_small, kwargs.values())):
            return plain(self, *args, **kwargs)
        arguments = dict(signature.bind(self, *args, **kwargs).arguments)
        del arguments["self"]
        result = self._fill(name, arguments)
        return plain(self, *args, **kwargs) if result is None else result

    method.__module__, method.__qualname__ = "exactrand.threaded", f"Generator.{name}"
    return method


for _name in METHODS:
    setattr(Generator, _name, _threaded_method(_name))


def default_rng(seed: Any = None, workers: int | None = None) -> Generator:
    """A threaded generator, by default on PCG64.

    Parameters
    ----------
    seed : optional
        All that `exactrand.default_rng` takes.
    workers : int, optional
        The most threads that a call uses. By default, one for each core.

    Returns
    -------
    exactrand.threaded.Generator

    Examples
    --------
    >>> one, two = (exactrand.threaded.default_rng(1, workers).normal(size=10**6) for workers in (1, 2))
    >>> bool((one == two).all())
    True
    """
    if isinstance(seed, Generator) and workers is None:
        return seed
    return Generator(eager.bit_generator_of(seed), workers)


default_rng.__module__ = "exactrand.threaded"
