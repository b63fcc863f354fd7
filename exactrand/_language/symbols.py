"""How a symbol takes numpy's functions and Python's operators, and what it says of those that it cannot take."""

from __future__ import annotations

import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from numbers import Number
from typing import Any, ClassVar, NoReturn

import numpy as np

MAX_STEPS = 2000  # of a lowered graph

_KEYWORDS = {"axis", "decimals", "a_min", "a_max", "min", "max", "default", "xp", "fp", "left", "right"}


class TracingError(TypeError):
    """A function does what a symbol cannot follow."""


class LimitError(ValueError):
    """A function is too large."""


def is_series(x: Any) -> bool:
    return isinstance(x, getattr(sys.modules.get("pandas"), "Series", ()))


def is_array(x: Any) -> bool:
    return (isinstance(x, Traced) or type(x) is np.ndarray or is_series(x)) and x.shape != ()


def applied(function: Callable[..., Any], *operands: Any) -> Any:
    """`function` makes a node of numbers. If an operand is an array, it goes element by element."""
    if any(map(is_array, operands)):
        return Traced.on_arrays(function, *operands)
    result = function(*operands)
    return Symbol(result) if any(isinstance(x, Symbol) for x in operands) else result


def _calls(name: str, reflected: bool = False) -> Callable[..., Any]:
    return lambda *operands: applied(Traced.functions[name], *(operands[::-1] if reflected else operands))


def _round(x: Any, decimals: int = 0) -> Any:
    unit = Fraction(10) ** -decimals
    return np.rint(x / unit) * unit if decimals else np.rint(x)


def _clip(x: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    low, high = min if a_min is None else a_min, max if a_max is None else a_max
    x = x if low is None else np.maximum(x, low)
    return x if high is None else np.minimum(x, high)


def _polyval(coefficients: Any, x: Any) -> Any:
    """By Horner's rule, from the highest power down."""
    total, *others = [*coefficients] or [0]
    for coefficient in others:
        total = total * x + coefficient
    return total if others else total * np.ones_like(x)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    """The first condition that holds counts."""
    if len(condlist) != len(choicelist) or not len(condlist):
        raise TracingError(f"select needs a choice for each condition, got {len(choicelist)} for {len(condlist)}")
    for condition, choice in reversed([*zip(condlist, choicelist, strict=True)]):
        default = np.where(condition, choice, default)
    return default


def _piecewise(x: Any, condlist: Any, funclist: Any, *arguments: Any) -> Any:
    """The last condition that holds counts. A further piece is for where none does."""
    conditions = [*condlist] if isinstance(condlist, (list, tuple)) else [condlist]
    pieces = [piece(x, *arguments) if callable(piece) else piece for piece in funclist]
    default = pieces.pop() if len(pieces) == len(conditions) + 1 else 0
    return _select(conditions[::-1], pieces[::-1], default)


def _is_the_known(function: Any) -> bool:
    """Whether it is the very function of numpy or scipy.special that has its name. scipy may have wrapped that."""
    namesakes = [getattr(module, function.__name__, None) for module in (np, sys.modules.get("scipy.special"))]
    return any(function is known or function is getattr(known, "__wrapped__", None) for known in namesakes)


def _name_of(function: Any) -> str:
    if not _is_the_known(function):
        raise _unknown(f"a function {function.__name__} that is not numpy's or scipy.special's own of that name", {})
    return str(function.__name__)


def _unknown(name: str, options: dict[str, Any]) -> TracingError:
    known = sorted(Traced.functions | Traced.array_functions)
    return TracingError(
        f"the function calls {name}{' with ' + ', '.join(options) if options else ''}, which has no proved bounds "
        f"here. Write it with arithmetic, comparisons and these, so k! as gamma(k + 1): {', '.join(known)}"
    )


def cannot_branch() -> TracingError:
    return TracingError(
        "a function cannot branch on x, or on a draw. Write np.where(condition, a, b) in place of `if`, & and | in "
        "place of `and`, `or` and a chain of comparisons, np.maximum and np.minimum in place of max and min, and "
        "draw.require(condition) in place of a loop that draws again. The methods of scipy.stats branch, so write "
        "their formula instead"
    )


class Traced:
    """`functions` go element by element, and `array_functions` do not. Both are by numpy's names.

    operations.py and terms.py fill them.
    """

    functions: ClassVar[dict[str, Callable[..., Any]]] = {}
    on_arrays: ClassVar[Callable[..., Any]]
    array_functions: ClassVar[dict[str, Callable[..., Any]]] = {
        "select": _select,
        "piecewise": _piecewise,
        "polyval": _polyval,
        "clip": _clip,
        **dict.fromkeys(["round", "around"], _round),
    }
    __slots__ = ()
    __pandas_priority__ = 5000  # over all of its types, so that they leave the operators to us
    shape: tuple[int, ...] = ()

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        name = _name_of(ufunc)
        if name == "matmul" and method == "__call__" and not options:
            return self.array_functions["dot"](*operands)
        if method != "__call__" or options or name not in self.functions:
            raise _unknown(name if method == "__call__" else f"{name}.{method}", options)
        return _calls(name)(*operands)

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        name = _name_of(function)
        if name in self.array_functions and options.keys() <= _KEYWORDS:
            return self.array_functions[name](*operands, **options)
        if options or name not in self.functions:
            raise _unknown(name, options)
        return _calls(name)(*operands)

    def __array_namespace__(self, api_version: str | None = None) -> Any:
        """Under SCIPY_ARRAY_API, scipy.special asks this. It must get the one that it finds for numpy's arrays."""
        return sys.modules.get("scipy._lib.array_api_compat.numpy", np)

    def __getitem__(self, index: Any) -> Any:
        raise TracingError(
            "the function is called on single symbols, which take no index. A density has just one variable, so there "
            "is no x[0] or x[1]. With an array of data, write `x - data`, not `x[:, None] - data`"
        )

    def __bool__(self) -> bool:
        raise cannot_branch()

    def __float__(self) -> NoReturn:
        raise TracingError(
            "the function is called on symbols, and a symbol is no float or int. Write np.exp(x) and the like, not "
            "math.exp(x), and np.floor(x), not int(x). The length of a loop cannot depend on a parameter"
        )

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        raise TracingError(
            "the function is called on symbols, and a symbol is no array. Write the formula itself with numpy's "
            "functions, with no np.asarray(x) or scipy.stats. To add up a list of terms, use Python's sum"
        )

    __index__ = __float__
    __add__, __radd__ = _calls("add"), _calls("add", True)
    __sub__, __rsub__ = _calls("subtract"), _calls("subtract", True)
    __mul__, __rmul__ = _calls("multiply"), _calls("multiply", True)
    __truediv__, __rtruediv__ = _calls("divide"), _calls("divide", True)
    __floordiv__, __rfloordiv__ = _calls("floor_divide"), _calls("floor_divide", True)
    __mod__, __rmod__ = _calls("remainder"), _calls("remainder", True)
    __pow__, __rpow__ = _calls("power"), _calls("power", True)
    __neg__, __pos__, __abs__ = _calls("negative"), _calls("positive"), _calls("absolute")
    __floor__, __ceil__, __trunc__, __round__ = _calls("floor"), _calls("ceil"), _calls("trunc"), _round
    __lt__, __le__, __gt__, __ge__ = _calls("less"), _calls("less_equal"), _calls("greater"), _calls("greater_equal")
    __eq__, __ne__ = _calls("equal"), _calls("not_equal")
    __and__ = __rand__ = _calls("bitwise_and")
    __or__ = __ror__ = _calls("bitwise_or")
    __xor__ = __rxor__ = _calls("bitwise_xor")
    __invert__ = _calls("invert")


@Number.register
class Symbol(Traced):
    """A node, as a user's function holds it.

    Unlike a node it has no hash, by which a set or a dict would answer wrongly. numpy may hold it in an array of
    objects, so that its functions work on a list of draws; they then call the method of their name.
    """

    __slots__ = ("node",)

    def __init__(self, node: Any) -> None:
        self.node = node

    def __getattr__(self, name: str) -> Any:
        if name not in self.functions and name not in ("clip", "round", "sum", "prod", "mean", "dot"):
            raise AttributeError(f"the function is called on symbols, and a symbol has no {name}")
        return partial(getattr(np, name), self)

    def astype(self, dtype: Any) -> Any:
        kind = np.dtype(dtype).kind
        return self != 0 if kind == "b" else self * 1.0 if kind == "f" else np.trunc(self)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        if dtype is not None and not np.dtype(dtype).hasobject:
            self.__float__()
        alone = np.empty((), object)
        alone[()] = self
        return alone

    def __index__(self) -> int:  # type: ignore[override]
        """A whole constant may be the length of a loop."""
        return self.node.value if isinstance(self.node.value, int) else self.__float__()

    def __hash__(self) -> NoReturn:
        raise TracingError(
            "the function is called on symbols, which cannot be looked up. Write `k == 1` or `k in (1, 2)`"
        )

    def __bool__(self) -> bool:
        return bool(self.node)

    def __format__(self, specification: str) -> str:
        """A law may put a parameter in the message of an error."""
        return repr(self)

    def __repr__(self) -> str:
        return repr(self.node)
