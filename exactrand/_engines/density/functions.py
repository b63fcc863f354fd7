"""numpy's and scipy's functions in terms of the few operations of a step.

Interval arithmetic is loose where x occurs twice and the two pull against each other. So each form here uses x
once, or only in terms that move the same way. A truth is 1 or 0.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from exactrand._engines.density.symbolic import Step, Symbol, Terms, Traced, as_symbol, steps_of

_MOST_WHOLE_POWER = 1 << 20
_HALF = Fraction(1, 2)


def _step(operation: str, *operands: Any) -> Symbol:
    return Symbol(operation, *map(as_symbol, operands))


sqrt, exp, expm1, square = (partial(_step, name) for name in ("sqrt", "exp", "expm1", "square"))
select, maximum, log1p, sin = (partial(_step, name) for name in ("select", "maximum", "log1p", "sin"))
arctan, erfc, invert = (partial(_step, name) for name in ("arctan", "erfc", "invert"))


def pi() -> Symbol:
    return 4 * arctan(1)


def negative(x: Symbol) -> Symbol:
    if x.value is not None:
        return as_symbol(-x.value)
    return x.operands[0] if x.operation == "negate" else _step("negate", x)


# Each gives 1 - f(t) with no cancellation.
_COMPLEMENTS: dict[str, Callable[[Symbol], Symbol]] = {
    "exp": lambda t: -expm1(t),
    "cos": lambda t: 2 * square(sin(t / 2)),
    "erf": erfc,
}


def add(a: Symbol, b: Symbol) -> Symbol:
    for one, other in (a, b), (b, a):
        if one.value == 1 and other.operation == "negate" and other.operands[0].operation in _COMPLEMENTS:
            return _COMPLEMENTS[other.operands[0].operation](*other.operands[0].operands)
        if one.value == -1 and other.operation in _COMPLEMENTS:
            return -_COMPLEMENTS[other.operation](*other.operands)
    return _step("add", a, b)


def divide(a: Symbol, b: Symbol) -> Symbol:
    inverse = as_symbol(1 / b.value) if isinstance(b.value, Fraction) and b.value else invert(b)
    return inverse if a.value == 1 else _step("multiply", a, inverse)


def log(x: Any) -> Symbol:
    x = as_symbol(x)
    for one, other in (x.operands, x.operands[::-1]) if x.operation == "add" else ():
        if one.value == 1:
            return log1p(other)
    return x.operands[0] if x.operation == "exp" else _step("log", x)


def power(base: Symbol, exponent: Symbol) -> Symbol:
    n = exponent.value
    if not isinstance(n, Fraction) or n.denominator > 2 or abs(n) > _MOST_WHOLE_POWER:
        return exp(exponent * log(base))
    if n < 0:
        return invert(base**-n)
    if n.denominator == 2:
        return sqrt(base) ** n.numerator
    if n < 2:
        return base if n else as_symbol(1)
    return base * square(base ** (n // 2)) if n % 2 else square(base ** (n // 2))


def odd(function: Callable[[Symbol], Symbol]) -> Callable[[Symbol], Symbol]:
    """The odd function that is this one from 0 up."""
    return lambda x: select(x, value := function(abs(x)), -value)


def sinh(x: Symbol) -> Symbol:
    return (expm1(x) - expm1(-x)) / 2


def tanh_of_size(x: Symbol) -> Symbol:
    rise = -expm1(-2 * x)
    return rise / (2 - rise)


def arcsinh_of_size(x: Symbol) -> Symbol:
    return log1p(x + x / (invert(x) + sqrt(1 + square(invert(x)))))


def arcsin(x: Symbol) -> Symbol:
    return 2 * arctan(x / (1 + sqrt(1 - square(x))))


def log_gamma(x: Symbol) -> Symbol:
    """Of the gamma function's size. Below 0 it is by Euler's reflection."""
    return select(-x, log(pi() / abs(sin(pi() * x))) - _step("log_gamma", 1 - x), _step("log_gamma", x))


def gamma(x: Symbol) -> Symbol:
    return exp(log_gamma(x)) * select(-x, select(sin(pi() * x), 1, -1), 1)


def logaddexp(a: Symbol, b: Symbol) -> Symbol:
    return maximum(a, b) + log1p(exp(-abs(a - b)))


def where(condition: Symbol, if_true: Any, if_false: Any) -> Symbol:
    return select(abs(condition), if_true, if_false)


def minimum(a: Symbol, b: Symbol) -> Symbol:
    return -maximum(-a, -b)


def xlogy(factor: Symbol, x: Symbol) -> Symbol:
    return as_symbol(0) if factor.value == 0 else where(factor, factor * log(x), 0)


def polyval(coefficients: Any, x: Any) -> Any:
    """By Horner's rule, from the highest power down."""
    total, *others = [*coefficients] or [0]
    for coefficient in others:
        total = total * x + coefficient
    return total if others else total * np.ones_like(x)


def mean(terms: Any, axis: int | None = None) -> Any:
    return terms.mean(axis) if isinstance(terms, Terms) else terms


Traced.array_functions.update(polyval=polyval, mean=mean)
Traced.functions.update(
    {
        **{name: partial(_step, name) for name in ("multiply", "maximum", "square", "sqrt", "exp", "expm1", "log1p")},
        **{name: partial(_step, name) for name in ("sin", "cos", "arctan")},
        "positive": lambda x: x,
        "negative": negative,
        "add": add,
        "subtract": lambda a, b: a + -b,
        "divide": divide,
        "reciprocal": invert,
        **dict.fromkeys(["power", "float_power"], power),
        **dict.fromkeys(["absolute", "fabs"], partial(_step, "abs")),
        "cbrt": odd(lambda x: exp(log(x) / 3)),
        "hypot": lambda a, b: sqrt(square(a) + square(b)),
        "exp2": lambda x: 2**x,
        "log": log,
        "log2": lambda x: log(x) / log(2),
        "log10": lambda x: log(x) / log(10),
        "logaddexp": logaddexp,
        "tan": lambda x: sin(x) / _step("cos", x),
        **dict.fromkeys(["deg2rad", "radians"], lambda x: x * (pi() / 180)),
        **dict.fromkeys(["rad2deg", "degrees"], lambda x: x * (180 / pi())),
        "arcsin": arcsin,
        "arccos": lambda x: 2 * arctan(sqrt((1 - x) / (1 + x))),
        "sinc": lambda x: sin(pi() * x) / (pi() * x),
        "sinh": sinh,
        "cosh": lambda x: 1 + 2 * square(sinh(x / 2)),
        "tanh": odd(tanh_of_size),
        "arcsinh": odd(arcsinh_of_size),
        "arccosh": lambda x: log1p((x - 1) + sqrt((x - 1) * (x + 1))),
        "arctanh": lambda x: (log1p(x) - log1p(-x)) / 2,
        "erf": partial(_step, "erf"),
        "erfc": erfc,
        "ndtr": lambda x: erfc(-x * sqrt(_HALF)) / 2,
        "expit": lambda x: invert(1 + exp(-x)),
        "xlogy": xlogy,
        "gamma": gamma,
        "gammaln": log_gamma,
        "minimum": minimum,
        "clip": lambda x, low, high: minimum(maximum(x, low), high),
        "sign": lambda x: select(x, 1, select(-x, -1, 0)),
        "heaviside": lambda x, at_zero: select(x, 1, select(-x, 0, at_zero)),
        "where": where,
        "greater": lambda a, b: select(a - b, 1, 0),
        "less": lambda a, b: select(b - a, 1, 0),
        "greater_equal": lambda a, b: select(b - a, 0, 1),
        "less_equal": lambda a, b: select(a - b, 0, 1),
        "equal": lambda a, b: where(a - b, 0, 1),
        "not_equal": lambda a, b: where(a - b, 1, 0),
        **dict.fromkeys(["logical_and", "bitwise_and"], lambda a, b: where(a, where(b, 1, 0), 0)),
        **dict.fromkeys(["logical_or", "bitwise_or"], lambda a, b: where(a, 1, where(b, 1, 0))),
        **dict.fromkeys(["logical_not", "invert"], lambda x: where(x, 0, 1)),
        "ones_like": lambda x: as_symbol(1),
        "zeros_like": lambda x: as_symbol(0),
    }
)


def trace(pdf: Callable[[Any], Any]) -> tuple[Step, ...]:
    return steps_of(as_symbol(pdf(Symbol("x"))))
