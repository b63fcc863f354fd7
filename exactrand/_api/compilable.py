"""What a sampler object offers to compiled code. _api/jit/samplers.py is its user."""

from functools import cached_property
from typing import NamedTuple

from exactrand._distributions.spec import Distribution
from exactrand._fill.bare import Handle
from exactrand._source.float_mode import in_default_mode


class Outline(NamedTuple):
    """Of its method `sample`."""

    names: tuple[str, ...] = ()  # of the parameters
    is_whole: bool = False
    takes_floats: bool = True  # as a dtype
    takes_support: bool = False


class Compilable:
    def _outline(self) -> Outline:
        raise NotImplementedError

    def _compiled_law(self, has_support: bool, is_float: bool) -> tuple[Distribution, tuple[object, ...]]:
        """The law of such a call, and the values of the parameters that come after the call's own."""
        raise NotImplementedError

    @cached_property
    def _handle(self) -> Handle:
        return Handle(in_default_mode(self._compiled_law))
