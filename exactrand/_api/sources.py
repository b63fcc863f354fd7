"""The bit generators that the library brings."""

# mypy: disable-error-code="override"

from typing import Any, Self

import numpy as np

from exactrand._distributions.spec import show
from exactrand._fill.numbers import whole_number
from exactrand._source.sfc import EightSfc
from exactrand._source.system import SystemSource

_LANES = 8


class SFC64x8(EightSfc):
    """A numpy bit generator: eight SFC64 streams, read in turn. It is the fastest source for large fills.

    Word i is word ``i // 8`` of lane ``i % 8``. Lane j is seeded as numpy seeds an `SFC64`, from items 3 j to
    3 j + 2 of the seed sequence's ``generate_state(24, np.uint64)``. So lane 0 is ``np.random.SFC64(seed)``.

    Parameters
    ----------
    seed : None, int, array_like of ints or SeedSequence, optional
        As for numpy's bit generators.

    Examples
    --------
    >>> rng = exactrand.Generator(exactrand.SFC64x8(1))
    >>> rng.standard_normal(1000).shape
    (1000,)
    """

    __module__ = "exactrand"

    @property
    def state(self) -> dict[str, Any]:
        """A dict that can be stored and set again. It has the four words of each lane, and the next lane."""
        with self.lock:
            words, lane, has_half, half = self._get_state()
        return {
            "bit_generator": type(self).__name__,
            "state": {"state": np.array(words, np.uint64), "lane": lane},
            "has_uint32": int(has_half),
            "uinteger": half,
        }

    @state.setter
    def state(self, value: dict[str, Any]) -> None:
        if not isinstance(value, dict):
            raise TypeError(f"state must be a dict, got {show(value)}")
        if value.get("bit_generator") != type(self).__name__:
            raise ValueError(f"state must be for a {type(self).__name__}, got {show(value.get('bit_generator'))}")
        words = np.array(value["state"]["state"], np.uint64)
        if words.shape != (_LANES, 4):
            raise ValueError(f"state must have words of shape {(_LANES, 4)}, got shape {words.shape}")
        lane = whole_number(value["state"]["lane"], "lane", 0, _LANES - 1)
        half = whole_number(value["uinteger"], "uinteger", 0, 2**32 - 1)
        with self.lock:
            self._set_state(words.tolist(), lane, bool(value["has_uint32"]), half)


class SystemBits(SystemSource):
    """A numpy bit generator on the operating system's secure source, which `os.urandom` reads too.

    It has no seed and no state, so its values cannot be repeated. It keeps no word between calls: a fork shares
    none, and a pickle holds none. If the source fails, the call raises `OSError`, and what it wrote to `out` is void.

    Examples
    --------
    >>> rng = exactrand.Generator(exactrand.SystemBits())
    >>> rng.discrete_laplace(0, 10, size=3).shape
    (3,)
    """

    __module__ = "exactrand"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()

    @property
    def seed_seq(self) -> None:
        """None, as it has no seed."""

    @property
    def state(self) -> dict[str, Any]:
        """Only its name. Setting that changes nothing."""
        return {"bit_generator": type(self).__name__}

    @state.setter
    def state(self, value: dict[str, Any]) -> None:
        if value != self.state:
            raise ValueError(f"state must be {self.state}, as the system's source has none, got {show(value)}")

    def spawn(self, n_children: int) -> list[Self]:
        """More generators on the same source, which are independent.

        Parameters
        ----------
        n_children : int
            How many.

        Examples
        --------
        >>> len(exactrand.SystemBits().spawn(2))
        2
        """
        return [type(self)() for _ in range(whole_number(n_children, "n_children", 0))]
