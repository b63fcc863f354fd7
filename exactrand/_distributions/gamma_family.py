"""Laws built from ideal gamma variates. Each `small` flag asks for a boost, which a shape under 1 needs."""

from fractions import Fraction
from typing import Any

from exactrand._distributions.tracing import Draw, Scaled, formula, non_negative, positive
from exactrand._engines.formula.graph import Node, Operand, exp, log, minimum, sqrt, square, where

_HALF = Fraction(1, 2)
_LARGE = 2.0**600
_NEAR_ONE = 0.000731
# Of a noncentral chi-square. They must be over 1 and at least 3. Runs do not pair across them, so they are not round.
_FEW_DF, _SMALL_DF = 1.0137, 3.0137


def _gamma_regime(shape: Any, *_: Any) -> tuple[Any, ...]:
    return shape == 0, shape < 1, (shape > 1 - _NEAR_ONE) & (shape < 1 + _NEAR_ONE), shape == 1


def _nearly_exponential(draw: Draw, shape: Node, small: bool, one: bool) -> Node:
    """A shape of 1 gives an exponential E, which is far quicker. Its neighbours start from E too, so that they pair.

    Below 1, X = E**(1 / shape) is proposed. The density over its density is exp(E - X), and E - X <= 1 - shape.
    Above 1, X = shape E is proposed. That ratio is (E exp(1 - E))**(shape - 1), which is at most 1.
    """
    e, u = draw.exponential(), draw.uniform(short=True)
    if one:
        return e
    x = exp(log(e) * (1 / shape)) if small else shape * e
    draw.require(log(u) < ((e - x) - (1 - shape) if small else (shape - 1) * (log(e) + 1 - e)))
    return x


def _gamma(draw: Draw, shape: Node, zero: bool, small: bool, near_one: bool, one: bool) -> Scaled:
    if near_one:
        return Scaled(_nearly_exponential(draw, shape, small, one))
    variate = draw.gamma(shape, boost=small)  # also where it is not needed, so that 0 pairs with its neighbours
    return Scaled(shape) if zero else variate


@formula(non_negative("shape"), regime=_gamma_regime)
def standard_gamma(draw: Draw, shape: Node, *flags: bool) -> Node:
    return _gamma(draw, shape, *flags).value()


@formula(non_negative("shape"), non_negative("scale"), regime=_gamma_regime, units=("scale",))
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

    For any df, add 2 to df for each arrival of a Poisson process before time nonc / 2. After a first arrival
    at E, that is 2 more degrees of freedom with the noncentrality nonc - 2 E.
    """
    if not few:
        return Scaled(_chisquare(draw, df - 1, small).value() + square(draw.normal() + sqrt(nonc)))
    factor, exponent = _chisquare(draw, df, True)
    left = nonc - 2 * draw.exponential()
    extra = square(draw.normal() + sqrt(left)) + square(draw.normal())
    return Scaled(where(left, Scaled(factor, exponent).value() + extra, factor), where(left, 0, _or_zero(exponent)))


@formula(positive("df"), non_negative("nonc"), regime=lambda df, nonc: (df < _FEW_DF, df < _SMALL_DF))
def noncentral_chisquare(draw: Draw, df: Node, nonc: Node, few: bool, small: bool) -> Node:
    return _noncentral(draw, df, nonc, few, small).value()


@formula(
    positive("dfnum"),
    positive("dfden"),
    non_negative("nonc"),
    regime=lambda top, bottom, nonc: (top < _FEW_DF, top < _SMALL_DF, bottom < 2),
)
def noncentral_f(draw: Draw, dfnum: Node, dfden: Node, nonc: Node, few: bool, small: bool, small_bottom: bool) -> Node:
    top, bottom = _noncentral(draw, dfnum, nonc, few, small), draw.gamma(dfden * _HALF, boost=small_bottom)
    return top.over(bottom).times(dfden / (2 * dfnum)).value()


def _or_zero(exponent: Node | None) -> Operand:
    return 0 if exponent is None else exponent


def _beta_regime(a: Any, b: Any) -> tuple[Any, ...]:
    """A shape of 1 counts as small if the other is at most 1 too, so that it pairs where numpy's does."""
    both_small = (a <= 1) & (b <= 1)
    return (a < 1) | both_small, (b < 1) | both_small, (a < 1 / 32) | (b < 1 / 32), b > 1e250


@formula(positive("a"), positive("b"), regime=_beta_regime)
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
