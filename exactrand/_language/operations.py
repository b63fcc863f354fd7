"""The table of operations. graph.py's `Operation` says what an entry holds.

A primitive has an exact enclosure, which defines it. A filter finds its kernel by the primitive's name, and leaves
to the next tier what it has no kernel for. Every other operation is rewritten in primitives.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from exactrand._arithmetic.exact import interval, special
from exactrand._language import forms
from exactrand._language.calculus import error_function, slopes
from exactrand._language.forms import branch, excess, inverse_size, odd, pi, where
from exactrand._language.graph import OPERATIONS, Kind, Node, Operation, as_node
from exactrand._language.symbols import Traced, TracingError


def _truth(*_: Node) -> Kind:
    return Kind.TRUTH


def _whole(*_: Node) -> Kind:
    return Kind.WHOLE


def _widest(*operands: Node) -> Kind:
    return max(x.kind for x in operands)


def _number(*operands: Node) -> Kind:
    return max(Kind.WHOLE, _widest(*operands))


def _of_the_arms(condition: Node, *arms: Node) -> Kind:
    return _widest(*arms)


def _of_a_power(base: Node, exponent: Node) -> Kind:
    return _number(base, exponent) if exponent.is_unsigned else Kind.REAL


def _always(*_: bool) -> bool:
    return True


def _if_all(*operands: bool) -> bool:
    return all(operands)


def _if_the_arms(condition: bool, *arms: bool) -> bool:
    return all(arms)


def _is_negative(x: Node) -> Any:
    return x < 0


def _composite(form: Callable[..., Any], operands: int = 1, **traits: Any) -> Operation:
    return Operation(operands, form=form, **traits)


_test = partial(_composite, operands=2, kind=_truth, is_unsigned=_always)


def _primitive(name: str, operands: int = 1, form: Any = None, **traits: Any) -> tuple[str, Operation]:
    """Its enclosure and its slope are the functions of its name."""
    enclosure = getattr(interval, name, None) or getattr(special, name)
    return name, Operation(operands, enclosure, form, slope=getattr(slopes, name, None), **traits)


_unsigned = partial(_primitive, is_unsigned=_always)
_NO_LOG = "the log of a negative number"

# Only forms and built-in laws use these.
_PRIVATE = dict(
    [
        _unsigned("pi", 0),
        _primitive("branch", 3, forms.plain_branch, kind=_of_the_arms, is_unsigned=_if_the_arms),
        _primitive("excess", 2, forms.plain_excess, finite_form=lambda a, b: a - b),
        _unsigned("cube", finite_form=lambda x: abs(x) * np.square(x)),
        _unsigned("inverse_size", finite_form=lambda x: 1 / abs(x)),
        _unsigned("fraction", finite_form=lambda x: x - np.floor(x)),
        _primitive("less_turns", 2, finite_form=lambda x, turns: x - 2 * pi() * turns),
        _primitive("multiply_freely", 2, forms.multiply_freely, finite_form=lambda a, b: a * b, is_unsigned=_if_all),
        _primitive("log_gamma"),
        _primitive("log_i0e"),
        _primitive("log_k0e"),
        _primitive("log_k1e"),
        _unsigned("bessel_ratio"),
        _primitive("interp"),
        ("total", Operation(2, form=forms.plain_total, slope=slopes.total, is_unsigned=_if_all)),  # see ranges.py
        ("product", _composite(forms.product, 2)),
    ]
)

# Only laws of vectors and matrices use these, and their engine defines them.
_OF_MATRICES = {"matrix_product": Operation(2), "unit_inverse": Operation(1), "rearranged": Operation(1)}

# Only the calculus makes these.
_DERIVED = dict(
    [
        _unsigned("sigmoid", finite_form=lambda x: inverse_size(1 + np.exp(-x))),
        _unsigned("softplus", finite_form=lambda x: np.log1p(np.exp(x))),
        _primitive("digamma", finite_form=forms.digamma_bounds),
        _primitive("log_erfc", finite_form=lambda x: np.log(Node("erfc", x))),
        _unsigned(
            "erfc_hazard",
            finite_form=lambda x: 2 / np.sqrt(pi()) * np.exp(-np.square(x)) * inverse_size(Node("erfc", x)),
        ),
        _primitive("log_rising", 2),
        _primitive("interp_slope"),
        _primitive("hull", 2, is_unsigned=_if_all),
        _unsigned("jump"),
    ]
)

_PRIMITIVE = dict(
    [
        _primitive("add", 2, forms.add, kind=_number, is_unsigned=_if_all),
        _primitive("subtract", 2, forms.subtract, kind=_number),
        _primitive("multiply", 2, forms.multiply, kind=_widest, is_unsigned=_if_all),
        _primitive("divide", 2, forms.divide, is_unsigned=_if_all, outside=(lambda a, b: b == 0, "a division by zero")),
        _primitive("negative", 1, forms.negative, kind=_number),
        _unsigned("absolute", 1, forms.absolute, kind=_widest),
        _unsigned("square", finite_form=lambda x: x * x, kind=_number),
        _primitive("maximum", 2, kind=_widest, is_unsigned=lambda a, b: a or b),
        _primitive("floor", kind=_whole, is_unsigned=_if_all),
        _unsigned("sqrt", 1, forms.sqrt, outside=(_is_negative, "the root of a negative number")),
        _unsigned("exp"),
        _primitive("expm1", is_unsigned=_if_all),
        _primitive("log", 1, forms.log, outside=(_is_negative, _NO_LOG)),
        _primitive("log1p", is_unsigned=_if_all, outside=(lambda x: x < -1, _NO_LOG)),
        _primitive("sin"),
        _primitive("cos"),
        _primitive("arctan", is_unsigned=_if_all),
        _primitive("erf", finite_form=error_function.erf, is_unsigned=_if_all),
        _unsigned("erfc", finite_form=error_function.erfc),
    ]
)

_COMPOSITE = {
    "positive": _composite(lambda x: x, kind=_widest),
    "reciprocal": _composite(lambda x: 1 / x),
    "power": _composite(forms.power, 2, kind=_of_a_power),
    "float_power": _composite(forms.power, 2),
    "fabs": _composite(abs),
    "cbrt": _composite(odd(lambda x: np.exp(np.log(x) / 3))),
    "hypot": _composite(lambda a, b: np.sqrt(np.square(a) + np.square(b)), 2),
    "exp2": _composite(lambda x: 2**x),
    "log2": _composite(lambda x: np.log(x) / np.log(as_node(2))),
    "log10": _composite(lambda x: np.log(x) / np.log(as_node(10))),
    "logaddexp": _composite(forms.logaddexp, 2),
    "tan": _composite(lambda x: np.sin(x) / np.cos(x)),
    **dict.fromkeys(["deg2rad", "radians"], _composite(lambda x: x * (pi() / 180))),
    **dict.fromkeys(["rad2deg", "degrees"], _composite(lambda x: x * (180 / pi()))),
    "arcsin": _composite(forms.arcsin),
    "arccos": _composite(forms.arccos),
    "arctan2": _composite(forms.arctan2, 2),
    "sinc": _composite(lambda x: where(x, np.sin(pi() * x) / (pi() * x), 1)),
    "sinh": _composite(forms.sinh),
    "cosh": _composite(lambda x: 1 + 2 * np.square(forms.sinh(x / 2))),
    "tanh": _composite(odd(forms.tanh_of_size)),
    "arcsinh": _composite(odd(forms.arcsinh_of_size)),
    "arccosh": _composite(lambda x: np.log1p((x - 1) + np.sqrt(x - 1) * np.sqrt(x + 1))),
    "arctanh": _composite(lambda x: (np.log1p(x) - np.log1p(-x)) / 2),
    "ndtr": _composite(forms.ndtr),
    "log_ndtr": _composite(lambda x: np.log(forms.ndtr(x))),
    "log_expit": _composite(lambda x: -np.log1p(np.exp(-x))),
    "cosm1": _composite(lambda x: np.cos(x) - 1),
    "xlog1py": _composite(lambda factor, x: where(factor, factor * np.log1p(x), 0), 2),
    "beta": _composite(lambda a, b: forms.gamma(a) * forms.gamma(b) / forms.gamma(a + b), 2),
    "betaln": _composite(forms.log_beta, 2),
    "poch": _composite(lambda x, steps: forms.gamma(x + steps) / forms.gamma(x), 2),
    **{
        f"{letter}{order}{'e' * is_scaled}": _composite(partial(form, order, is_scaled))
        for letter, form in (("i", forms.bessel_i), ("k", forms.bessel_k))
        for order in (0, 1)
        for is_scaled in (False, True)
    },
    "expit": _composite(lambda x: inverse_size(1 + np.exp(-x))),
    "logit": _composite(lambda x: np.log(x) - np.log1p(-x)),
    "xlogy": _composite(lambda factor, x: where(factor, factor * np.log(x), 0), 2),
    "gamma": _composite(forms.gamma),
    "loggamma": _composite(partial(Node, "log_gamma")),
    "rgamma": _composite(lambda x: 1 / forms.gamma(x)),
    "gammaln": _composite(forms.log_gamma),
    "minimum": _composite(lambda a, b: -np.maximum(-a, -b), 2, kind=_widest),
    "sign": _composite(lambda x: branch(x, 1, branch(-x, -1, 0)), kind=_number),
    "copysign": _composite(lambda size, x: branch(-x, -abs(size), abs(size)), 2),
    "heaviside": _composite(lambda x, at_zero: branch(x, 1, branch(-x, 0, at_zero)), 2),
    "ceil": _composite(lambda x: -np.floor(-x), kind=_whole),
    "trunc": _composite(odd(np.floor), kind=_whole),
    "rint": _composite(forms.rint, kind=_whole),
    "floor_divide": _composite(lambda a, b: np.floor(a / b), 2, kind=_whole),
    "remainder": _composite(forms.remainder, 2, kind=_number),
    "where": _composite(where, 3, kind=_of_the_arms),
    "greater": _test(lambda a, b: branch(excess(a, b), 1, 0)),
    "less": _test(lambda a, b: 0 if a.is_unsigned and b.value == 0 else branch(excess(b, a), 1, 0)),
    "greater_equal": _test(lambda a, b: branch(excess(b, a), 0, 1)),
    "less_equal": _test(lambda a, b: branch(excess(a, b), 0, 1)),
    "equal": _test(lambda a, b: where(excess(a, b), 0, 1)),
    "not_equal": _test(lambda a, b: where(excess(a, b), 1, 0)),
    "logical_and": _test(lambda a, b: where(a, where(b, 1, 0), 0)),
    "logical_or": _test(lambda a, b: where(a, 1, where(b, 1, 0))),
    "logical_xor": _test(lambda a, b: where(a, where(b, 0, 1), where(b, 1, 0))),
    "logical_not": _test(lambda x: where(x, 0, 1), operands=1),
    "isinf": _test(lambda x: abs(x) >= math.inf, operands=1),
    "isfinite": _test(lambda x: abs(x) < math.inf, operands=1),
    "isnan": _test(lambda x: 0, operands=1),
    "ones_like": _composite(lambda x: 1, kind=_widest),
    "zeros_like": _composite(lambda x: 0, kind=_widest),
}


def _record(name: str, *given: Any) -> Node:
    operands = [as_node(x) for x in given]
    if len(operands) != OPERATIONS[name].operands:
        raise TracingError(f"a traced {name} takes {OPERATIONS[name].operands} operands, got {len(operands)}")
    if name == "add" and _widest(*operands) == Kind.TRUTH:  # as numpy adds booleans
        name = "logical_or"
    return Node(name, *operands)


def _is_zero_or_one(x: Node) -> bool:
    if x.operation == "subtract":
        return x.operands[0].value == 1 and _is_zero_or_one(x.operands[1])
    if x.operation in ("multiply", "maximum", "minimum", "where"):
        return all(map(_is_zero_or_one, x.operands[-2:]))
    return x.kind == Kind.TRUTH or x.value in (0, 1)


def _record_bitwise(name: str, *given: Any) -> Node:
    operands = [as_node(x) for x in given]
    if not all(x.kind == Kind.TRUTH if name == "logical_not" else _is_zero_or_one(x) for x in operands):
        raise TracingError("&, |, ^ and ~ take only conditions, each in brackets, as in (x > 0) & (x < 1)")
    return _record(name, *operands)


_BITWISE = {
    "bitwise_and": "logical_and",
    "bitwise_or": "logical_or",
    "bitwise_xor": "logical_xor",
    "invert": "logical_not",
}

OPERATIONS.update(_PRIVATE | _OF_MATRICES | _DERIVED | _PRIMITIVE | _COMPOSITE)
Traced.functions.update({name: partial(_record, name) for name in _PRIMITIVE | _COMPOSITE})
Traced.functions.update({name: partial(_record_bitwise, logical) for name, logical in _BITWISE.items()})
