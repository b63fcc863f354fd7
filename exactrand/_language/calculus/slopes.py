"""The slope of each primitive, under its name. Each takes the node, its operands, and then their slopes.

A slope is only ever used as a range on an interval, and that range holds the slope of every chord within it. So at a
kink it has the slopes of both sides, and at a step up it reaches inf. `jump(u)` gives that: it is 0 if u has one
value on the interval, and else anything from 0 to inf. `hull(a, b)` is some value between the two.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from exactrand._language import forms
from exactrand._language.graph import Node


def unknown(x: Node) -> Any:
    """Any slope at all, unless x has one value."""
    return forms.hull(-forms.jump(x), forms.jump(x))


def hull(node: Node, *_: Node) -> Any:
    return unknown(node)


def add(node: Node, a: Node, b: Node, da: Node, db: Node) -> Any:
    return da + db


def subtract(node: Node, a: Node, b: Node, da: Node, db: Node) -> Any:
    return da - db


def negative(node: Node, x: Node, dx: Node) -> Any:
    return -dx


def total(node: Node, term: Node, count: Node, slope: Node, _: Node) -> Any:
    return node.on(slope, count)


def multiply(node: Node, a: Node, b: Node, da: Node, db: Node) -> Any:
    return da * b + a * db


def divide(node: Node, a: Node, b: Node, da: Node, db: Node) -> Any:
    """Where b changes its sign, the value leaps from one infinity to the other."""
    return (da - node * db) / b + unknown(forms.branch(b, 1, 0)) if b.has_x else da / b


def square(node: Node, x: Node, dx: Node) -> Any:
    return 2 * x * dx


def sqrt(node: Node, x: Node, dx: Node) -> Any:
    return dx * forms.inverse_size(node) / 2


def inverse_size(node: Node, x: Node, dx: Node) -> Any:
    return -np.square(node) * absolute(node, x, dx)


def absolute(node: Node, x: Node, dx: Node) -> Any:
    return forms.branch(-x, -dx, dx)


def maximum(node: Node, a: Node, b: Node, da: Node, db: Node) -> Any:
    return forms.branch(forms.excess(a, b), da, db)


def branch(node: Node, condition: Node, a: Node, b: Node, slope: Node, da: Node, db: Node) -> Any:
    """Where the condition rises through 0, the value steps from b to a."""
    spike = forms.jump(forms.branch(condition, 1, 0))
    return forms.branch(condition, da, db) + forms.branch(spike, spike * slope * forms.excess(a, b), 0)


def floor(node: Node, x: Node, dx: Node) -> Any:
    return forms.jump(node) * dx


def fraction(node: Node, x: Node, dx: Node) -> Any:
    return dx - forms.jump(np.floor(x)) * dx


def exp(node: Node, x: Node, dx: Node) -> Any:
    return node * dx


def expm1(node: Node, x: Node, dx: Node) -> Any:
    return np.exp(x) * dx


def log(node: Node, x: Node, dx: Node) -> Any:
    return dx * forms.inverse_size(x)


def log1p(node: Node, x: Node, dx: Node) -> Any:
    return dx * forms.inverse_size(1 + x)


def sigmoid(node: Node, x: Node, dx: Node) -> Any:
    return node * forms.sigmoid(-x) * dx


def softplus(node: Node, x: Node, dx: Node) -> Any:
    return forms.sigmoid(x) * dx


def sin(node: Node, x: Node, dx: Node) -> Any:
    return np.cos(x) * dx


def cos(node: Node, x: Node, dx: Node) -> Any:
    return -np.sin(x) * dx


def arctan(node: Node, x: Node, dx: Node) -> Any:
    return dx / (1 + np.square(x))


def erf(node: Node, x: Node, dx: Node) -> Any:
    return 2 / np.sqrt(forms.pi()) * np.exp(-np.square(x)) * dx


def erfc(node: Node, x: Node, dx: Node) -> Any:
    return -erf(node, x, dx)


def log_erfc(node: Node, x: Node, dx: Node) -> Any:
    return -Node("erfc_hazard", x) * dx


def erfc_hazard(node: Node, x: Node, dx: Node) -> Any:
    """The normal's hazard has a slope between 0 and 1 (Sampford, 1953), and this is that on twice the scale."""
    return forms.hull(0, 2) * dx


def log_gamma(node: Node, x: Node, dx: Node) -> Any:
    return Node("digamma", x) * dx


def digamma(node: Node, x: Node, dx: Node) -> Any:
    """The sum of 1 / (x + k)**2 is the integral from 0, and from a half to all of its first term."""
    inverse = forms.inverse_size(x)
    return (inverse + forms.hull(Fraction(1, 2), 1) * np.square(inverse)) * dx


def log_rising(node: Node, x: Node, steps: Node, dx: Node, slope: Node) -> Any:
    """The difference of two of `digamma_bounds`, with no cancellation."""
    later, half = x + steps, Fraction(1, 2)
    error = forms.hull(-1, 1) * forms.inverse_size(24 * np.square(np.minimum(x, later) + half))
    rise = np.log1p(steps / (x + half)) + steps * forms.inverse_size(x * later) + error
    return rise * dx + Node("digamma", later) * slope


def log_i0e(node: Node, x: Node, dx: Node) -> Any:
    return (Node("bessel_ratio", x) - 1) * dx


def bessel_ratio(node: Node, x: Node, dx: Node) -> Any:
    """It is concave, rises from 0 with a slope of 1/2, and stays under 1."""
    return forms.hull(0, forms.inverse_size(np.maximum(x, 2))) * dx


def log_k0e(node: Node, x: Node, dx: Node) -> Any:
    """exp(x) K0(x) falls, and rises once it is multiplied by sqrt(x)."""
    return forms.hull(Fraction(-1, 2), 0) * forms.inverse_size(x) * dx


def log_k1e(node: Node, x: Node, dx: Node) -> Any:
    """exp(x) K1(x) falls when it is multiplied by sqrt(x), and rises when it is multiplied by x."""
    return forms.hull(-1, Fraction(-1, 2)) * forms.inverse_size(x) * dx


def interp(node: Node, x: Node, dx: Node) -> Any:
    return Node("interp_slope", x, leaf=node.leaf) * dx


excess = subtract
multiply_freely = multiply
