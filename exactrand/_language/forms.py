"""Operations in terms of others. The operands are lowered already, and so is each result afterwards.

Interval arithmetic is loose where a value occurs twice and the two pull against each other, and floats lose digits
where terms cancel. So each form uses its operand once, or only in terms that move the same way. A truth is 1 or 0.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from exactrand._language.graph import Node, as_node

_MOST_WHOLE_POWER = 1 << 20
_MOST_CHOICE_DEPTH = 4
_HALF = Fraction(1, 2)

branch, excess, inverse_size, fraction, pi = (
    partial(Node, name) for name in ("branch", "excess", "inverse_size", "fraction", "pi")
)
jump, sigmoid, softplus = (partial(Node, name) for name in ("jump", "sigmoid", "softplus"))


def hull(a: Any, b: Any) -> Node:
    """Some value between the two. Its leaf tells it from every other such value, so that they cannot cancel."""
    return Node("hull", a, b, leaf=object())


def undefined(reason: str) -> Node:
    return Node("undefined", leaf=reason)


# Each gives 1 - f(t) with no cancellation.
_COMPLEMENTS: dict[str, Callable[[Any], Any]] = {
    "exp": lambda t: -np.expm1(t),
    "cos": lambda t: 2 * np.square(np.sin(t / 2)),
    "erf": partial(Node, "erfc"),
}


def negative(x: Node) -> Any:
    return x.operands[0] if x.operation == "negative" else None


def absolute(x: Node) -> Any:
    return x if x.is_unsigned else abs(x.operands[0]) if x.operation == "negative" else None


def _bare(x: Node) -> Node:
    return x.operands[0] if x.operation == "negative" else x


def _arms(x: Node) -> tuple[Node, ...]:
    """Of a choice: the nodes of which it is always one, or the negative of one."""
    if x.operation == "branch":
        return x.operands[1:]
    return x.operands if x.operation in ("maximum", "absolute") else ()


def _may_choose(choice: Node, x: Node, depth: int = _MOST_CHOICE_DEPTH) -> bool:
    """Whether a choice may be x or -x, which a range cannot show to cancel x."""
    if depth == 0 or not x.is_random:
        return False
    return any(_bare(arm) is _bare(x) or _may_choose(arm, x, depth - 1) for arm in _arms(_bare(choice)))


def _in_each_arm(name: str, choice: Node, x: Node) -> Any:
    """The sum, difference or excess of a choice and x, as a choice. So maximum(z, 0) - z has an arm that is 0."""
    if choice.operation == "negative":
        return -Node(name, choice.operands[0], -x)
    if choice.operation == "branch":
        return branch(choice.operands[0], *(Node(name, arm, x) for arm in _arms(choice)))
    arms = choice.operands if choice.operation == "maximum" else (choice.operands[0], -choice.operands[0])
    return Node("maximum", *(Node(name, arm, x) for arm in arms))


def add(a: Node, b: Node) -> Any:
    for one, other in (a, b), (b, a):
        if one.value == 0:
            return other
        if one.value == -1 and other.operation in _COMPLEMENTS:
            return -_COMPLEMENTS[other.operation](*other.operands)
        if other.operation == "negative":
            return one - other.operands[0]
    for one, other in (a, b), (b, a):
        if _may_choose(one, other):
            return _in_each_arm("add", one, other)
    return None


def subtract(a: Node, b: Node) -> Any:
    if a is b:
        return 0
    if a.value == 0:
        return -b
    if a.value == 1 and b.operation in _COMPLEMENTS:
        return _COMPLEMENTS[b.operation](*b.operands)
    if b.operation == "negative":
        return Node("add", a, b.operands[0])
    if a.operation == b.operation == "divide" and a.operands[1] is b.operands[1] and a.operands[1].value is not None:
        return (a.operands[0] - b.operands[0]) / a.operands[1]
    if _may_choose(a, b) or _may_choose(b, a):
        return _in_each_arm("subtract", a, b) if _may_choose(a, b) else -_in_each_arm("subtract", b, a)
    return None if b.value is None or a.operation == "negative" else a + -b.value


def plain_excess(a: Node, b: Node) -> Any:
    if a is b:
        return 0
    if _may_choose(a, b) or _may_choose(b, a):
        return _in_each_arm("excess", a, b) if _may_choose(a, b) else -_in_each_arm("excess", b, a)
    if a.value == 0 and b.operation == "subtract":
        return b.operands[1] - b.operands[0]
    return a if b.value == 0 else None


def multiply(a: Node, b: Node) -> Any:
    for one, other in (a, b), (b, a):
        if one.value in (1, -1):
            return other if one.value == 1 else -other
    return np.square(a) if a is b else None


def divide(a: Node, b: Node) -> Any:
    """The inverse of a power of two is as exact in every tier, and a product is quicker."""
    if not isinstance(b.value, (int, Fraction)) or (b.value.numerator * b.value.denominator).bit_count() != 1:
        return None
    return a * (1 / Fraction(b.value))


def multiply_freely(a: Node, b: Node) -> Any:
    """Only a factor that can be 0 or inf needs it."""
    is_plain = any(isinstance(x.value, (int, Fraction)) and x.value != 0 for x in (a, b))
    return a * b if is_plain else None


def plain_branch(condition: Node, a: Node, b: Node) -> Any:
    """A choice by a truth is a choice by what that truth was made from."""
    if condition.value is not None:
        return a if condition.value > 0 else b
    if condition.operation == "negative" and condition.operands[0].is_unsigned:
        return b
    if condition.operation == "branch" and all(x.value is not None for x in condition.operands[1:]):
        inner, *truths = condition.operands
        return branch(inner, *(a if truth.value > 0 else b for truth in truths))
    return None


def sqrt(x: Node) -> Any:
    return abs(x.operands[0]) if x.operation == "square" else None


def log(x: Node) -> Any:
    if x.operation == "add":
        for one, other in x.operands, x.operands[::-1]:
            if one.value == 1:
                return np.log1p(other)
    if x.operation == "subtract" and x.operands[0].value == 1:
        return np.log1p(-x.operands[1])
    return x.operands[0] if x.operation == "exp" else None


def _by_squaring(base: Node, n: Fraction) -> Any:
    """For a whole number or a half."""
    if n < 0:
        return inverse_size(base**-n) if n.denominator == 2 else 1 / base**-n
    if n.denominator == 2:
        return np.sqrt(base) ** n.numerator
    if n < 2:
        return base if n else 1
    return base * np.square(base ** (n // 2)) if n % 2 else np.square(base ** (n // 2))


def power(base: Any, exponent: Any) -> Any:
    """As in numpy, 0**0 is 1, and a negative base needs a whole exponent."""
    n: Any = exponent.value
    if isinstance(n, (int, Fraction)) and n.denominator <= 2 and abs(Fraction(n)) <= _MOST_WHOLE_POWER:
        return _by_squaring(base, Fraction(n))
    if base.is_unsigned or (isinstance(n, Fraction) and n.denominator > 1):
        return np.exp(Node("multiply_freely", exponent, np.log(base)))
    parity = branch(fraction(exponent / 2), -1, 1)
    sign = branch(fraction(exponent), undefined("a negative number to a power that is not whole"), parity)
    return branch(-base, sign, 1) * np.exp(Node("multiply_freely", exponent, np.log(abs(base))))


def remainder(a: Node, b: Node) -> Any:
    if b.value == 1:
        return fraction(a)
    if b is Node("multiply", 2, pi()) or b is Node("multiply", pi(), 2):
        return Node("less_turns", a, a // b)
    return a - b * (a // b)


def rint(x: Node) -> Any:
    """A tie goes to the even side."""
    nearest = np.floor(x + _HALF)
    return branch(excess(x + _HALF, nearest), nearest, 2 * (nearest // 2))


def odd(function: Callable[[Any], Any]) -> Callable[[Node], Any]:
    """The odd function that is this one from 0 up."""
    return lambda x: branch(x, value := function(abs(x)), -value)


def sinh(x: Node) -> Any:
    return (np.expm1(x) - np.expm1(-x)) / 2


def tanh_of_size(x: Node) -> Any:
    rise = -np.expm1(-2 * x)
    return rise / (2 - rise)


def arcsinh_of_size(x: Node) -> Any:
    inverse = inverse_size(x)
    return np.log1p(x + x / (inverse + np.sqrt(1 + np.square(inverse))))


def arcsin(x: Node) -> Any:
    return 2 * np.arctan(x / (1 + np.sqrt(1 - np.square(x))))


def arccos(x: Node) -> Any:
    return 2 * np.arctan(np.sqrt(1 - x) * inverse_size(np.sqrt(1 + x)))


def arctan2(y: Node, x: Node) -> Any:
    steepness = where(y, np.arctan(abs(y) * inverse_size(x)), 0)
    size = branch(-x, pi() - steepness, steepness)
    return branch(-y, -size, size)


def log_gamma(x: Node) -> Any:
    """Of the gamma function's size. Below 0 it is by Euler's reflection."""
    reflected = np.log(pi() * inverse_size(np.sin(pi() * x))) - Node("log_gamma", 1 - x)
    return Node("log_gamma", x) if x.is_unsigned else branch(-x, reflected, Node("log_gamma", x))


def gamma(x: Node) -> Any:
    return np.exp(log_gamma(x)) * branch(-x, branch(np.sin(pi() * x), 1, -1), 1)


def logaddexp(a: Node, b: Node) -> Any:
    return np.maximum(a, b) + np.log1p(np.exp(-abs(excess(a, b))))


def where(condition: Any, if_true: Any, if_false: Any) -> Node:
    return branch(abs(as_node(condition)), if_true, if_false)


def log_beta(a: Node, b: Node) -> Any:
    return log_gamma(a) + log_gamma(b) - log_gamma(a + b)


def ndtr(x: Node) -> Any:
    return Node("erfc", -x * np.sqrt(as_node(_HALF))) / 2


def bessel_i(order: int, is_scaled: bool, x: Node) -> Any:
    size = np.exp(Node("log_i0e", abs(x)) + (0 if is_scaled else abs(x)))
    return size * odd(partial(Node, "bessel_ratio"))(x) if order else size


def bessel_k(order: int, is_scaled: bool, x: Node) -> Any:
    return np.exp(Node(f"log_k{order}e", x) - (0 if is_scaled else x))


def plain_total(term: Node, count: Node) -> Any:
    return None if term.is_term else count * term


def digamma_bounds(x: Node) -> Any:
    """digamma(y + 1/2) - log(y) lies between 0 and 1 / (24 y**2) (DeTemple, 1993)."""
    return np.log(x + _HALF) - inverse_size(x) + hull(0, inverse_size(24 * np.square(x + _HALF)))


def product(term: Node, count: Node) -> Any:
    """A sum of logarithms. Its sign is by how many terms are negative."""
    size = np.exp(Node("total", np.log(abs(term)), count))
    negatives = Node("total", branch(-term, 1, 0), count)
    return size * branch(fraction(negatives / 2), -1, 1)
