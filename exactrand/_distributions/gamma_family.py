"""Laws built from ideal gamma variates. Each `small` flag says that a shape is under 1."""

from fractions import Fraction

from exactrand._distributions.tracing import Draw, Scaled, formula, non_negative, positive
from exactrand._engines.formula.graph import Node, Operand, exp, log, minimum, sqrt, square, where

_HALF = Fraction(1, 2)
_LARGE = 2.0**600


def _gamma(draw: Draw, shape: Node, zero: bool, small: bool, one: bool) -> Scaled:
    if zero or one:
        return Scaled(draw.exponential() if one else shape)
    return draw.gamma(shape, boost=small)


@formula(non_negative("shape"), regime=lambda shape: (shape == 0, shape < 1, shape == 1))
def standard_gamma(draw: Draw, shape: Node, *flags: bool) -> Node:
    return _gamma(draw, shape, *flags).value()


@formula(
    non_negative("shape"),
    non_negative("scale"),
    regime=lambda shape, scale: (shape == 0, shape < 1, shape == 1),
    units=("scale",),
)
def gamma(draw: Draw, shape: Node, scale: Node, *flags: bool) -> Node:
    return _gamma(draw, shape, *flags).times(scale).value()


def _chisquare(draw: Draw, df: Node, small: bool) -> Scaled:
    return draw.gamma(df * _HALF, boost=small).times(2)


@formula(positive("df"), regime=lambda df: (df < 2,))
def chisquare(draw: Draw, df: Node, small: bool) -> Node:
    return _chisquare(draw, df, small).value()


@formula(positive("dfnum"), positive("dfden"), regime=lambda top, bottom: (top < 2, bottom < 2))
def f(draw: Draw, dfnum: Node, dfden: Node, small_top: bool, small_bottom: bool) -> Node:
    top, bottom = draw.gamma(dfnum * _HALF, boost=small_top), draw.gamma(dfden * _HALF, boost=small_bottom)
    return top.over(bottom).times(dfden / dfnum).value()


@formula(positive("df"), regime=lambda df: (df < 2,))
def standard_t(draw: Draw, df: Node, small: bool) -> Node:
    normal, (factor, exponent) = draw.normal(), draw.gamma(df * _HALF, boost=small)
    root = Scaled(sqrt(factor), None if exponent is None else exponent * _HALF)
    return Scaled(normal).over(root).times(sqrt(df * _HALF)).value()


def _noncentral(draw: Draw, df: Node, nonc: Node, few: bool, small: bool) -> Scaled:
    """For df > 1, one of the squared normals carries all of nonc.

    Otherwise add 2 to df for each arrival of a Poisson process before time nonc / 2. After a first arrival
    at E, that is 2 more degrees of freedom with the noncentrality nonc - 2 E.
    """
    if not few:
        return Scaled(_chisquare(draw, df - 1, small).value() + square(draw.normal() + sqrt(nonc)))
    factor, exponent = _chisquare(draw, df, True)
    left = nonc - 2 * draw.exponential()
    extra = square(draw.normal() + sqrt(left)) + square(draw.normal())
    return Scaled(where(left, Scaled(factor, exponent).value() + extra, factor), where(left, 0, _or_zero(exponent)))


@formula(positive("df"), non_negative("nonc"), regime=lambda df, nonc: (df <= 1, df < 3))
def noncentral_chisquare(draw: Draw, df: Node, nonc: Node, few: bool, small: bool) -> Node:
    return _noncentral(draw, df, nonc, few, small).value()


@formula(
    positive("dfnum"),
    positive("dfden"),
    non_negative("nonc"),
    regime=lambda top, bottom, nonc: (top <= 1, top < 3, bottom < 2),
)
def noncentral_f(draw: Draw, dfnum: Node, dfden: Node, nonc: Node, few: bool, small: bool, small_bottom: bool) -> Node:
    top, bottom = _noncentral(draw, dfnum, nonc, few, small), draw.gamma(dfden * _HALF, boost=small_bottom)
    return top.over(bottom).times(dfden / (2 * dfnum)).value()


def _or_zero(exponent: Node | None) -> Operand:
    return 0 if exponent is None else exponent


@formula(positive("a"), positive("b"), regime=lambda a, b: (a < 1, b < 1, (a < 1 / 32) | (b < 1 / 32), b > 1e250))
def beta(draw: Draw, a: Node, b: Node, small_a: bool, small_b: bool, tiny: bool, huge: bool) -> Node:
    """One gamma over the sum of two. With a tiny shape the larger exponent is taken out, and else the first.

    With a huge b the result is near the least floats, so a large factor stays apart as an exp until the rounding.
    """
    first, second = draw.gamma(a, boost=small_a), draw.gamma(b, boost=small_b)
    top, other = first.factor, second.times(1 / _LARGE).factor if huge else second.factor
    if tiny:
        lead = Node("subtract", _or_zero(first.exponent), _or_zero(second.exponent))
        top, other = top * exp(minimum(lead, 0)), other * exp(minimum(-lead, 0))
    elif small_a or small_b:
        other = other * exp(Node("subtract", _or_zero(second.exponent), _or_zero(first.exponent)))
    if huge:
        return top / (top * (1 / _LARGE) + other) * exp(-log(_LARGE))
    return top / (top + other)
