"""Parameters of which some are arrays: their checks, their regimes, and their values for each sample."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactrand._distributions.spec import Distribution, Parameter
from exactrand._engines.sampler import Sampler
from exactrand._engines.switch import NotANumber, Switch
from exactrand._fill.numbers import Reals, integer_array, real_array

_CHUNK = 1 << 15
_NAN_CODE = 255


def as_fractions(values: Sequence[Any]) -> list[Any]:
    return [Fraction(x) if isinstance(x, float) and math.isfinite(x) else x for x in values]


def checked(parameter: Parameter, values: Any) -> tuple[Reals, bool, bool]:
    """The array, whether it has a NaN, and whether it has a value that is extreme or not a double."""
    if parameter.integer:
        array = integer_array(values, parameter.name)
        if array.size:
            parameter.check(int(array.min()))
            parameter.check(int(array.max()))
        return Reals(array), False, False
    reals = real_array(values, parameter.name)
    if reals.exact is None:
        return reals, *parameter.survey(reals.value.reshape(-1))
    for number in reals.exact.flat:
        parameter.check(number)
    return reals, bool(np.isnan(reals.value).any()), True


def _bits(code: int, count: int) -> tuple[bool, ...]:
    return tuple(bool(code >> place & 1) for place in range(count))


class Broadcast:
    def __init__(self, distribution: Distribution, values: Sequence[Any]) -> None:
        arrays, nans, delicate = zip(*map(checked, distribution.parameters, values), strict=True)
        self.arrays: list[Reals] = list(arrays)
        self.delicate = any(delicate)
        try:
            self.shape = np.broadcast(*[array.value for array in arrays]).shape
        except ValueError:
            pairs = zip(distribution.parameters, arrays, strict=True)
            given = ", ".join(f"{parameter.name} {array.value.shape}" for parameter, array in pairs)
            raise ValueError(f"shape mismatch: the parameters do not broadcast together: {given}") from None
        if (violation := distribution.violation) is not None:
            (bad,) = self._flags(lambda *values: (violation(*values),))
            if np.count_nonzero(bad):
                distribution.refuse(self.at(self.shape, int(np.broadcast_to(bad, self.shape).argmax())))
        flags = () if distribution.regime is None else self._flags(distribution.regime)
        counts = [np.count_nonzero(flag) for flag in flags]
        if any(nans) or any(0 < count < flag.size for count, flag in zip(counts, flags, strict=True)):
            self.sampler: Sampler = self._switch(distribution, flags)
        else:
            self.sampler = distribution.sampler(tuple([bool(count) for count in counts]))

    def _flags(self, predicates: Callable[..., tuple[Any, ...]]) -> Sequence[NDArray[np.bool_]]:
        with np.errstate(all="ignore"):
            flags = predicates(*[array.value for array in self.arrays])
        if not self.delicate:
            return flags
        table, exactly = (
            np.stack([np.broadcast_to(flag, self.shape) for flag in flags], -1),
            np.zeros(self.shape, bool),
        )
        for value, rest, _ in self.arrays:
            size = np.abs(value)
            exactly |= ((size > 0) & (size < 1e-90)) | ((size > 1e90) & (size < math.inf))
            exactly |= rest is not None and rest != 0
        numbers = [np.broadcast_to(array.numbers(), self.shape)[exactly].tolist() for array in self.arrays]
        if numbers[0]:
            table[exactly] = [predicates(*as_fractions(values)) for values in zip(*numbers, strict=True)]
        return list(np.moveaxis(table, -1, 0))

    def _switch(self, distribution: Distribution, flags: Sequence[NDArray[np.bool_]]) -> Sampler:
        """A case for each regime that occurs. Its index becomes one more parameter."""
        codes = np.zeros(self.shape, np.uint8)
        for place, flag in enumerate(flags):
            codes |= np.asarray(flag).view(np.uint8) << place
        for array in self.arrays:
            np.copyto(codes, _NAN_CODE, where=np.isnan(array.value))
        occurs = np.bincount(codes.reshape(-1)) > 0
        samplers = [
            NotANumber(1) if code == _NAN_CODE else distribution.sampler(_bits(code, len(flags)))
            for code in np.flatnonzero(occurs).tolist()
        ]
        self.arrays.append(Reals((occurs.cumsum(dtype=np.int64) - 1)[codes]))
        return Switch(samplers, len(self.arrays) - 1)

    def keep_apart_from(self, out: NDArray[Any]) -> None:
        for i, array in enumerate(self.arrays):
            if np.may_share_memory(array.value, out):
                self.arrays[i] = array._replace(value=array.value.copy())

    def at(self, shape: tuple[int, ...], index: int) -> list[Any]:
        """The exact parameters of a sample."""
        return [np.broadcast_to(array.numbers(), shape).item(index) for array in self.arrays]

    def chunks(self, shape: tuple[int, ...]) -> Iterator[tuple[int, list[NDArray[Any] | None]]]:
        """Runs of samples in C order: their number, and a value and a rest for each parameter.

        Each array is flat, and has that many items or just one.
        """
        count = math.prod(shape)
        given: list[Any] = [x for array in self.arrays for x in (array.value, array.rest)]
        flat: list[Any] = [None if x is None else x.reshape(-1) for x in given]
        spread = [i for i, x in enumerate(flat) if x is not None and x.size not in (1, count)]
        if not spread:
            yield count, flat
            return
        operands = [np.broadcast_to(given[i], shape) for i in spread]
        whole = [(i, x) for i, x in enumerate(flat) if x is not None and x.size == count]
        start = 0
        for parts in np.nditer(operands, ["external_loop", "buffered"], buffersize=_CHUNK, order="C"):
            for i, part in zip(spread, parts if len(spread) > 1 else [parts], strict=True):
                flat[i] = part
            size = len(flat[spread[0]])
            for i, x in whole:
                flat[i] = x[start : start + size]
            yield size, flat
            start += size
