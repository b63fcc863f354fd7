"""Laws built from ideal gamma variates. Each `small` flag says that a shape is under 1."""

from fractions import Fraction
from functools import lru_cache, reduce
from operator import add

from exactrand._engines.formula.graph import Operand, Real, as_real, exp, maximum, minimum, sqrt, square, where
from exactrand._distributions.spec import Distribution
from exactrand._distributions.tracing import Draw, Scaled, formula, non_negative, positive

_HALF = Fraction(1, 2)


def _gamma(draw: Draw, shape: Real, zero: bool, small: bool, one: bool) -> Scaled:
    if zero or one:
        return Scaled(draw.exponential() if one else shape)
    return draw.gamma(shape, boost=small)


@formula(non_negative("shape"), regime=lambda shape: (shape == 0, shape < 1, shape == 1))
def standard_gamma(draw: Draw, shape: Real, *flags: bool) -> Real:
    return _gamma(draw, shape, *flags).value()


@formula(
    non_negative("shape"),
    non_negative("scale"),
    regime=lambda shape, scale: (shape == 0, shape < 1, shape == 1),
    units=("scale",),
)
def gamma(draw: Draw, shape: Real, scale: Real, *flags: bool) -> Real:
    return _gamma(draw, shape, *flags).times(scale).value()


def _chisquare(draw: Draw, df: Real, small: bool) -> Scaled:
    return draw.gamma(df * _HALF, boost=small).times(2)


@formula(positive("df"), regime=lambda df: (df < 2,))
def chisquare(draw: Draw, df: Real, small: bool) -> Real:
    return _chisquare(draw, df, small).value()


@formula(positive("dfnum"), positive("dfden"), regime=lambda top, bottom: (top < 2, bottom < 2))
def f(draw: Draw, dfnum: Real, dfden: Real, small_top: bool, small_bottom: bool) -> Real:
    top, bottom = draw.gamma(dfnum * _HALF, boost=small_top), draw.gamma(dfden * _HALF, boost=small_bottom)
    return top.over(bottom).times(dfden / dfnum).value()


@formula(positive("df"), regime=lambda df: (df < 2,))
def standard_t(draw: Draw, df: Real, small: bool) -> Real:
    normal, (factor, exponent) = draw.normal(), draw.gamma(df * _HALF, boost=small)
    root = Scaled(sqrt(factor), None if exponent is None else exponent * _HALF)
    return Scaled(normal).over(root).times(sqrt(df * _HALF)).value()


def _noncentral(draw: Draw, df: Real, nonc: Real, few: bool, small: bool) -> Scaled:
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
def noncentral_chisquare(draw: Draw, df: Real, nonc: Real, few: bool, small: bool) -> Real:
    return _noncentral(draw, df, nonc, few, small).value()


@formula(
    positive("dfnum"),
    positive("dfden"),
    non_negative("nonc"),
    regime=lambda top, bottom, nonc: (top <= 1, top < 3, bottom < 2),
)
def noncentral_f(draw: Draw, dfnum: Real, dfden: Real, nonc: Real, few: bool, small: bool, small_bottom: bool) -> Real:
    top, bottom = _noncentral(draw, dfnum, nonc, few, small), draw.gamma(dfden * _HALF, boost=small_bottom)
    return top.over(bottom).times(dfden / (2 * dfnum)).value()


def _or_zero(exponent: Real | None) -> Operand:
    return 0 if exponent is None else exponent


def _shares(gammas: list[Scaled]) -> list[Real]:
    """Each over their sum. The largest exponent is taken out of all, so the sum cannot underflow.

    That one is then exactly 0, which min(0, t - the largest other) shows and t - the largest would not.
    """
    terms = [gamma.factor for gamma in gammas]
    if len(gammas) > 1 and any(gamma.exponent is not None for gamma in gammas):
        exponents = [_or_zero(gamma.exponent) for gamma in gammas]
        before, after = [exponents[0]], [exponents[-1]]
        for i in range(1, len(gammas) - 1):
            before.append(maximum(before[-1], exponents[i]))
            after.append(maximum(after[-1], exponents[-1 - i]))
        others = [after[-1], *map(maximum, before[:-1], after[-2::-1]), before[-1]]
        gaps = [minimum(Real("subtract", *pair), 0) for pair in zip(exponents, others, strict=True)]
        terms = [term * exp(gap) for term, gap in zip(terms, gaps, strict=True)]
    total = reduce(add, terms)
    return [term / total for term in terms]


@formula(positive("a"), positive("b"), regime=lambda a, b: (a < 1, b < 1))
def beta(draw: Draw, a: Real, b: Real, small_a: bool, small_b: bool) -> Real:
    return _shares([draw.gamma(a, boost=small_a), draw.gamma(b, boost=small_b)])[0]


@lru_cache(maxsize=8)
def dirichlet(zeros: tuple[bool, ...], small: bool) -> Distribution:
    """Its parameters are the alphas that are not zero."""

    @formula(*[positive("alpha")] * zeros.count(False), width=len(zeros))
    def law(draw: Draw, *alphas: Real) -> list[Operand]:
        gammas = [draw.gamma(alpha, boost=small) for alpha in alphas if len(alphas) > 1]
        shares = iter(_shares(gammas) if gammas else [as_real(1)])
        return [0 if zero else next(shares) for zero in zeros]

    return law
