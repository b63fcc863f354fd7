"""Laws whose inverse CDF is simplest in E, which stands for -log U or for -log(1 - U)."""

from fractions import Fraction
from typing import Any

import numpy as np

from exactrand._distributions.stats.declaring import FINITE, FINITE_POSITIVE, INVERSION, continuous
from exactrand._distributions.stats.pieces import bent, log_expm1, minus_log_complement, root
from exactrand._distributions.tracing import Draw


@continuous(INVERSION)
def expon(draw: Draw) -> Any:
    """E"""
    return draw.exponential()


@continuous(INVERSION)
def laplace(draw: Draw) -> Any:
    """L"""
    return draw.laplace()


@continuous("Kotz, Kozubowski and Podgórski (2001)")
def laplace_asymmetric(draw: Draw, kappa: Any) -> Any:
    """E / kappa − kappa E′"""
    return draw.exponential() / kappa - kappa * draw.exponential()


@continuous(INVERSION)
def loglaplace(draw: Draw, c: Any) -> Any:
    """exp(L / c)"""
    return np.exp(draw.laplace() / c)


@continuous(INVERSION)
def rayleigh(draw: Draw) -> Any:
    """√(2E)"""
    return np.sqrt(draw.exact(2)) * np.sqrt(draw.exponential())


@continuous(INVERSION)
def weibull_min(draw: Draw, c: Any) -> Any:
    """E^(1/c)"""
    return root(draw.exponential(), c)


@continuous(INVERSION)
def weibull_max(draw: Draw, c: Any) -> Any:
    """−E^(1/c)"""
    return -weibull_min(draw, c)


@continuous(INVERSION)
def invweibull(draw: Draw, c: Any) -> Any:
    """E^(−1/c)"""
    return root(draw.exponential(), -c)


@continuous(INVERSION)
def dweibull(draw: Draw, c: Any) -> Any:
    """±abs(L)^(1/c), with the sign of L"""
    x = draw.laplace()
    return np.where(x > 0, 1, -1) * root(abs(x), c)


@continuous(INVERSION, a=FINITE_POSITIVE)
def exponweib(draw: Draw, a: Any, c: Any) -> Any:
    """(−log(1 − exp(−E / a)))^(1/c)"""
    return root(minus_log_complement(draw.exponential() / a), c)


@continuous(INVERSION)
def exponpow(draw: Draw, b: Any) -> Any:
    """log(1 + E)^(1/b)"""
    return root(np.log1p(draw.exponential()), b)


@continuous(INVERSION)
def gompertz(draw: Draw, c: Any) -> Any:
    """log(1 + E / c)"""
    return np.log1p(draw.exponential() / c)


@continuous(INVERSION)
def gumbel_r(draw: Draw) -> Any:
    """−log E"""
    return -np.log(draw.exponential())


@continuous(INVERSION)
def gumbel_l(draw: Draw) -> Any:
    """log E"""
    return np.log(draw.exponential())


@continuous(INVERSION, c=FINITE)
def genextreme(draw: Draw, c: Any) -> Any:
    """(1 − E^c) / c"""
    return -bent(c, np.log(draw.exponential()))


@continuous(INVERSION, h=FINITE, k=FINITE)
def kappa4(draw: Draw, h: Any, k: Any) -> Any:
    """(1 − Y^k) / k, where Y = (1 − exp(−h E)) / h"""
    e = draw.exponential()
    if h == 0:
        return -bent(k, np.log(e))
    log_y = np.log(-np.expm1(-abs(h) * e) / abs(h))
    return -bent(k, log_y if h > 0 else log_y - h * e)


@continuous(INVERSION, a=FINITE_POSITIVE)
def kappa3(draw: Draw, a: Any) -> Any:
    """(a / (exp(a E) − 1))^(1/a)"""
    e = draw.exponential()
    for simple in Fraction(1, 2), Fraction(1), Fraction(2):  # whose powers need no logarithm
        if a == simple:
            return (simple / np.expm1(simple * e)) ** (1 / simple)
    return np.exp(-e - np.log(-np.expm1(-a * e) / a) / a)


@continuous(INVERSION)
def powerlaw(draw: Draw, a: Any) -> Any:
    """exp(−E / a)"""
    return np.exp(draw.exponential() / -a)


@continuous(INVERSION)
def pareto(draw: Draw, b: Any) -> Any:
    """exp(E / b)"""
    return np.exp(draw.exponential() / b)


@continuous(INVERSION)
def lomax(draw: Draw, c: Any) -> Any:
    """exp(E / c) − 1"""
    return np.expm1(draw.exponential() / c)


@continuous(INVERSION, c=FINITE)
def genpareto(draw: Draw, c: Any) -> Any:
    """(exp(c E) − 1) / c"""
    return bent(c, draw.exponential())


@continuous(INVERSION)
def burr(draw: Draw, c: Any, d: Any) -> Any:
    """(exp(E / d) − 1)^(−1/c)"""
    return np.exp(log_expm1(draw.exponential() / d) / -c)


@continuous(INVERSION)
def burr12(draw: Draw, c: Any, d: Any) -> Any:
    """(exp(E / d) − 1)^(1/c)"""
    return np.exp(log_expm1(draw.exponential() / d) / c)


@continuous(INVERSION, s=FINITE_POSITIVE)
def mielke(draw: Draw, k: Any, s: Any) -> Any:
    """`burr(s, k / s)`"""
    return burr(draw, s, k / s)


@continuous(INVERSION)
def genlogistic(draw: Draw, c: Any) -> Any:
    """−log(exp(E / c) − 1)"""
    return -log_expm1(draw.exponential() / c)
