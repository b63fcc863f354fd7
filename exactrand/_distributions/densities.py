"""A user's density or mass function, as a graph in x."""

import math
from collections.abc import Callable, Mapping
from numbers import Number
from typing import Any

import numpy as np

from exactrand._engines.density.curve import X
from exactrand._engines.supervision import InexactWarning, warn
from exactrand._language.graph import OPERATIONS, Kind, Node, as_node, doubles_in, in_order
from exactrand._language.symbols import Symbol, Traced, TracingError, is_array

# An infinite constant is a plain choice or limit in these, and in each test.
_TAKE_INFINITY = {"where", "branch", "maximum", "minimum", "positive", "negative", "heaviside", "copysign"}


def _as_argument(name: str, value: Any) -> Any:
    """A number becomes an exact constant. An infinite one is marked as meant, by a step that changes nothing."""
    if isinstance(value, (list, tuple)):
        return np.array(value)
    if isinstance(value, Traced) or not isinstance(value, (Number, np.generic, np.ndarray)) or is_array(value):
        return value
    if value != value:
        raise ValueError(f"{name} must be a number, got nan")
    node = as_node(value)
    return Symbol(+node if abs(node.value) == math.inf else node)


def graph_of(function: Callable[..., Any], parameters: Mapping[str, Any]) -> Node:
    try:
        return as_node(function(Symbol(X), **{name: _as_argument(name, value) for name, value in parameters.items()}))
    except TypeError as error:
        if isinstance(error, TracingError) or "ufunc" not in str(error):
            raise
        raise TracingError(
            f"{error}. If the function puts x in an array, as in data @ np.array([a, x]), write a * data[:, 0] + x * "
            "data[:, 1] instead"
        ) from None


def _is_infinite(node: Node) -> bool:
    if node.operation == "data":
        return bool(np.isinf(doubles_in(node.leaf)).any())
    return node.value is not None and abs(node.value) == math.inf


def warn_of_overflow(written: Node, name: str) -> None:
    """A constant that is inf, and is added, multiplied or the like, has most likely overflowed before it was seen."""
    for node in in_order([written], through_draws=False):
        is_arithmetic = (
            node.operation in OPERATIONS and node.operation not in _TAKE_INFINITY and node.kind != Kind.TRUTH
        )
        if is_arithmetic and any(map(_is_infinite, node.operands)):
            warn(
                f"{name} has a constant that is inf, in {node.operation}",
                ". If it overflowed, as gamma(172) does, the samples are not of the law that was meant. Give the "
                "numbers that it is made from as parameters, which are exact constants: "
                "DensitySampler(lambda x, a: ... / gamma(a), support, a=172)",
                InexactWarning,
            )
            return
