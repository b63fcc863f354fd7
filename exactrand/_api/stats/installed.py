"""The one place that writes into scipy.

It swaps the code of each sampling function, and nothing else. So classes, laws and pickles stay scipy's, and a method
that was bound earlier is reached too.
"""

import inspect
from types import CodeType, FunctionType
from typing import Any

from exactrand._api.stats.samplers import STAND_INS

# The constant stands for the stand-in. Code must have as many free variables as its function, so it names those too.
_TEMPLATE = """
def outer({free}):
    def {name}(self, /, *arguments, **keywords):
        if False:
            [{free}]
        stand_in = ...
        return stand_in(self, arguments, keywords)
    return {name}
"""


def _code_that_calls(stand_in: Any, like: CodeType) -> CodeType:
    scope: dict[str, Any] = {}
    exec(compile(_TEMPLATE.format(name=like.co_name, free=", ".join(like.co_freevars)), "<exactrand>", "exec"), scope)
    code: CodeType = scope["outer"](*like.co_freevars).__code__
    return code.replace(co_consts=tuple(stand_in if x is ... else x for x in code.co_consts))


class _Swap:
    def __init__(self, function: FunctionType, stand_in: Any) -> None:
        self.function, self.signature = function, inspect.signature(function)
        self.scipys = function.__code__, function.__defaults__
        self.ours = _code_that_calls(stand_in, function.__code__), None

    def switch(self, is_on: bool) -> None:
        self.function.__code__, self.function.__defaults__ = self.ours if is_on else self.scipys
        if is_on:
            vars(self.function)["__signature__"] = self.signature
        else:
            vars(self.function).pop("__signature__", None)


_SWAPS = [_Swap(vars(kind)[name], stand_in) for (kind, name), stand_in in STAND_INS.items()]


def switch(is_on: bool) -> None:
    for swap in _SWAPS:
        swap.switch(is_on)
