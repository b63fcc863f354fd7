"""The symbolic value on which a density is called, and the steps that it records.

A step is (operation, *operands). An operand is the index of an earlier step, but a constant has its value: a
Fraction, or an infinite float. The last step is the density. Pickles hold these steps, so their form never changes.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from numbers import Rational
from typing import Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import NDArray

Step = tuple[Any, ...]

MAX_STEPS = 2000
MAX_CONSTANT_BITS = 1 << 16

# The number of operands of each operation. `select` is its second where its first is positive, and else its third.
OPERATIONS = {
    "x": 0,
    "constant": 1,
    **dict.fromkeys(["negate", "invert", "abs", "square", "sqrt", "exp", "expm1", "log", "log1p"], 1),
    **dict.fromkeys(["sin", "cos", "arctan", "erf", "erfc", "log_gamma"], 1),
    **dict.fromkeys(["add", "multiply", "maximum"], 2),
    "select": 3,
}


def _calls(name: str, reflected: bool = False) -> Callable[..., Symbol]:
    """The function of that name. If an operand is an array, it goes element by element, and gives `Terms`."""

    def operator(*operands: Any) -> Any:
        def on_numbers(*numbers: Any) -> Symbol:
            return Traced.functions[name](*map(as_symbol, numbers[::-1] if reflected else numbers))

        if not any(isinstance(x, Terms) or (type(x) is np.ndarray and x.ndim) for x in operands):
            return on_numbers(*operands)
        arrays = [_objects(x) for x in operands]
        if (count := np.broadcast(*arrays).size) > MAX_STEPS:
            raise ValueError(f"pdf is limited to {MAX_STEPS} operations, got an array of {count} terms")
        return Terms(np.frompyfunc(on_numbers, len(arrays), 1)(*arrays))

    return operator


def _objects(x: Any) -> NDArray[Any]:
    if isinstance(x, Terms):
        return x.symbols
    if type(x) is np.ndarray:
        return x
    alone = np.empty((), object)
    alone[()] = as_symbol(x)
    return alone


def _gathers(function: Callable[..., Any]) -> Callable[..., Symbol | Terms]:
    """One of numpy's functions that only add and multiply terms, and so can be left to run on symbols."""

    def gather(terms: Any, axis: int | None = None) -> Symbol | Terms:
        result = function(_objects(terms), axis)
        return Terms(result) if isinstance(result, np.ndarray) else as_symbol(result)

    return gather


def _is_the_known(function: Any) -> bool:
    """Whether it is the very function of numpy or scipy.special that has its name. scipy may have wrapped that."""
    namesakes = [getattr(module, function.__name__, None) for module in (np, sys.modules.get("scipy.special"))]
    return any(function is known or function is getattr(known, "__wrapped__", None) for known in namesakes)


def _name_of(function: Any) -> str:
    if not _is_the_known(function):
        raise _unknown(f"a function {function.__name__} that is not numpy's or scipy.special's own", {})
    return str(function.__name__)


class Traced:
    """It takes numpy's ufuncs and Python's operators, which `functions` has by numpy's names.

    `array_functions` are those that do not go element by element.
    """

    functions: ClassVar[dict[str, Callable[..., Symbol]]] = {}
    array_functions: ClassVar[dict[str, Callable[..., Any]]] = {"sum": _gathers(np.sum), "prod": _gathers(np.prod)}
    __slots__ = ()

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        name = _name_of(ufunc)
        if method != "__call__" or options or name not in self.functions:
            raise _unknown(name if method == "__call__" else f"{name}.{method}", options)
        return _calls(name)(*operands)

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        name = _name_of(function)
        if name in self.array_functions and options.keys() <= {"axis"}:
            return self.array_functions[name](*operands, **options)
        if options or name not in self.functions:
            raise _unknown(name, options)
        return _calls(name)(*operands)

    def __array_namespace__(self, api_version: str | None = None) -> Any:
        """Under SCIPY_ARRAY_API, scipy.special asks this. It must get the one that it finds for numpy's arrays."""
        return sys.modules.get("scipy._lib.array_api_compat.numpy", np)

    def __getitem__(self, index: Any) -> Any:
        raise TypeError("pdf is called on one symbol, which takes no index. Write `x - data`, not `x[:, None] - data`")

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "pdf cannot branch on x. Write np.where(condition, a, b) in place of `if`, & and | in place of `and`, `or` "
            "and a chain of comparisons, and np.maximum and np.minimum in place of max and min"
        )

    def __float__(self) -> NoReturn:
        raise TypeError("pdf is called on a symbol, which is no float. Write np.exp(x) and the like, not math.exp(x)")

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            "pdf is called on a symbol, which is no array. Write the formula itself with numpy's functions, with "
            "no np.asarray(x) or scipy.stats. To add up a list of terms, use Python's sum"
        )

    __index__ = __float__
    __add__, __radd__ = _calls("add"), _calls("add", True)
    __sub__, __rsub__ = _calls("subtract"), _calls("subtract", True)
    __mul__, __rmul__ = _calls("multiply"), _calls("multiply", True)
    __truediv__, __rtruediv__ = _calls("divide"), _calls("divide", True)
    __pow__, __rpow__ = _calls("power"), _calls("power", True)
    __neg__, __pos__, __abs__ = _calls("negative"), _calls("positive"), _calls("absolute")
    __lt__, __le__, __gt__, __ge__ = _calls("less"), _calls("less_equal"), _calls("greater"), _calls("greater_equal")
    __eq__, __ne__ = _calls("equal"), _calls("not_equal")  # type: ignore[assignment]
    __and__ = __rand__ = _calls("logical_and")
    __or__ = __ror__ = _calls("logical_or")
    __invert__ = _calls("logical_not")


class Symbol(Traced):
    """A function of x."""

    __slots__ = ("operands", "operation", "value")

    def __init__(self, operation: str, *operands: Symbol, value: Fraction | float | None = None) -> None:
        self.operation, self.operands, self.value = operation, operands, value


class Terms(Traced):
    """An array of symbols, which arises where x meets an array of data."""

    __slots__ = ("symbols",)

    def __init__(self, symbols: NDArray[Any]) -> None:
        self.symbols = symbols

    def __getitem__(self, index: Any) -> Any:
        part = self.symbols[index]
        if not isinstance(part, np.ndarray):
            return part
        return Terms(part) if part.ndim else part.item()

    def mean(self, axis: int | None = None) -> Any:
        return self.sum(axis) / (self.symbols.size if axis is None else self.symbols.shape[axis])

    sum, prod = Traced.array_functions["sum"], Traced.array_functions["prod"]


def _unknown(name: str, options: dict[str, Any]) -> TypeError:
    known = sorted(Traced.functions | Traced.array_functions)
    return TypeError(
        f"pdf calls {name}{' with ' + ', '.join(options) if options else ''}, which has no proved bounds here. "
        f"Write it with arithmetic, comparisons and these: {', '.join(known)}"
    )


def as_symbol(x: Any) -> Symbol:
    if isinstance(x, Symbol):
        return x
    if isinstance(x, Terms):
        raise TypeError(f"pdf must return one value, got an array of shape {x.symbols.shape}; use np.sum or np.prod")
    if isinstance(x, (np.generic, np.ndarray)) and x.ndim == 0:
        x = x.item()
    if isinstance(x, Rational):
        x = Fraction(int(x.numerator), int(x.denominator))
    if not hasattr(x, "as_integer_ratio"):
        raise TypeError(f"pdf must combine x only with real numbers or plain numpy arrays, got {x!r:.80}")
    if x != x:
        raise ValueError("pdf must have no NaN in it, got one")
    return Symbol("constant", value=float(x) if abs(x) == math.inf else Fraction(*x.as_integer_ratio()))


def steps_of(result: Symbol) -> tuple[Step, ...]:
    """Equal terms share a step, so that a product of two equal ones is known for a square."""
    places: dict[Step, int] = {}
    place_of: dict[int, int] = {}
    pending = [result]
    while pending:
        symbol = pending[-1]
        if missing := [operand for operand in symbol.operands if id(operand) not in place_of]:
            pending += missing
            continue
        step: Step = (symbol.operation, *(place_of[id(operand)] for operand in symbol.operands))
        if symbol.operation == "constant":
            step = ("constant", symbol.value)
        elif symbol.operation == "multiply" and step[1] == step[2]:
            step = ("square", step[1])
        place_of[id(pending.pop())] = places.setdefault(step, len(places))
    return checked_steps(tuple(places))


def checked_steps(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    if not 0 < len(steps) <= MAX_STEPS:
        raise ValueError(f"pdf is limited to {MAX_STEPS} operations, got {len(steps)}")
    for place, (operation, *operands) in enumerate(steps):
        if OPERATIONS.get(operation) != len(operands):
            raise ValueError(f"pdf has the unknown step {operation!r} with {len(operands)} operands")
        if operation != "constant":
            if not all(operand in range(place) for operand in operands):
                raise ValueError(f"step {place} of pdf must use earlier steps, got {operands}")
        elif isinstance(operands[0], Fraction) and max(map(abs, operands[0].as_integer_ratio())) >> MAX_CONSTANT_BITS:
            raise ValueError(f"a number in pdf is limited to {MAX_CONSTANT_BITS} bits in each part")
    return steps
