"""Laws that are a plain function of normals."""

import math
from typing import Any

import numpy as np

from exactrand._distributions import transforms
from exactrand._distributions.stats.declaring import (
    ANY,
    DEFINITION,
    DEVROYE,
    FINITE,
    FINITE_POSITIVE,
    NOT_NEGATIVE,
    OWN,
    continuous,
)
from exactrand._distributions.stats.pieces import (
    exp_arcsinh,
    standard_cauchy,
)
from exactrand._distributions.tracing import Draw
from exactrand._language.graph import Node


@continuous(DEFINITION)
def norm(draw: Draw) -> Any:
    """Z"""
    return draw.normal()


@continuous(DEFINITION)
def halfnorm(draw: Draw) -> Any:
    """abs(Z)"""
    return abs(draw.normal())


@continuous(DEFINITION, c=NOT_NEGATIVE)
def foldnorm(draw: Draw, c: Any) -> Any:
    """abs(Z + c)"""
    return abs(draw.normal() + c)


@continuous("Azzalini (1985)", a=FINITE)
def skewnorm(draw: Draw, a: Any) -> Any:
    """(a abs(Z) + Z′) / √(1 + a²)"""
    norm = np.sqrt(1 + a**2)
    return (a / norm) * abs(draw.normal()) + (1 / norm) * draw.normal()


@continuous(DEFINITION)
def exponnorm(draw: Draw, K: Any) -> Any:
    """Z + K E"""
    return draw.normal() + K * draw.exponential()


@continuous(DEFINITION)
def lognorm(draw: Draw, s: Any) -> Any:
    """exp(s Z)"""
    return np.exp(s * draw.normal())


@continuous(DEFINITION)
def gibrat(draw: Draw) -> Any:
    """exp(Z)"""
    return np.exp(draw.normal())


@continuous("Reed and Jorgensen (2004)", u={"nan": True})
def dpareto_lognorm(draw: Draw, u: Any, s: Any, a: Any, b: Any) -> Any:
    """exp(u + s Z + E / a − E′ / b)"""
    return np.exp(u + s * draw.normal() + draw.exponential() / a - draw.exponential() / b)


@continuous("Johnson (1949)", a=ANY)
def johnsonsb(draw: Draw, a: Any, b: Any) -> Any:
    """1 / (1 + exp((a − Z) / b))"""
    return Node("expit", (draw.normal() - a) / b)


@continuous("Johnson (1949)", a=ANY)
def johnsonsu(draw: Draw, a: Any, b: Any) -> Any:
    """sinh((Z − a) / b)"""
    t = (draw.normal() - a) / b
    size = -np.expm1(-2 * abs(t)) / 2
    return np.where(t > 0, size, -size) * np.exp(abs(t))


@continuous("Birnbaum and Saunders (1969)")
def fatiguelife(draw: Draw, c: Any) -> Any:
    """(T + √(1 + T²))², where T = c Z / 2"""
    z = draw.normal()
    w = exp_arcsinh(c / 2 * abs(z)) ** 2
    return np.where(z > 0, w, 1 / w)


@continuous(DEFINITION)
def levy(draw: Draw) -> Any:
    """1 / Z²"""
    return 1 / draw.normal() ** 2


@continuous(DEFINITION)
def levy_l(draw: Draw) -> Any:
    """−1 / Z²"""
    return -levy(draw)


@continuous(DEVROYE)
def moyal(draw: Draw) -> Any:
    """−log Z²"""
    return -2 * np.log(abs(draw.normal()))


@continuous(DEFINITION)
def maxwell(draw: Draw) -> Any:
    """√(Z² + 2E)"""
    return np.sqrt(draw.normal() ** 2 + 2 * draw.exponential())


@continuous(DEFINITION, b=NOT_NEGATIVE)
def rice(draw: Draw, b: Any) -> Any:
    """√((Z + b)² + Z′²)"""
    return np.hypot(draw.normal() + b, draw.normal())


_TWO_ROOTS = "Michael, Schucany and Haas (1976)"


@continuous(_TWO_ROOTS)
def invgauss(draw: Draw, mu: Any) -> Any:
    """one of the two roots that Z² fixes"""
    return transforms.wald.define(draw, mu, 1) if mu < math.inf else levy(draw)


@continuous(_TWO_ROOTS)
def wald(draw: Draw) -> Any:
    """`invgauss(1)`"""
    return invgauss(draw, draw.exact(1))


@continuous(_TWO_ROOTS)
def recipinvgauss(draw: Draw, mu: Any) -> Any:
    """1 / `invgauss(mu)`"""
    return 1 / invgauss(draw, mu)


@continuous("Barndorff-Nielsen (1997)", a=FINITE_POSITIVE, b=FINITE)
def norminvgauss(draw: Draw, a: Any, b: Any) -> Any:
    """b W + √W Z, where W is `invgauss(1 / √(a² − b²))`"""
    if abs(b) >= a:
        raise ValueError("abs(b) must be below a")
    w = transforms.wald.define(draw, 1 / np.sqrt(abs(a - b) * abs(a + b)), 1)
    return b * w + np.sqrt(w) * draw.normal()


@continuous(DEVROYE)
def cauchy(draw: Draw) -> Any:
    """C = Z / Z′"""
    return standard_cauchy(draw)


@continuous(DEFINITION)
def halfcauchy(draw: Draw) -> Any:
    """abs(C)"""
    return abs(standard_cauchy(draw))


@continuous(DEFINITION, c=NOT_NEGATIVE)
def foldcauchy(draw: Draw, c: Any) -> Any:
    """abs(C + c)"""
    return abs(standard_cauchy(draw) + c)


@continuous(DEVROYE)
def hypsecant(draw: Draw) -> Any:
    """log(abs(C))"""
    return np.log(halfcauchy(draw))


@continuous(OWN, rho=FINITE_POSITIVE)
def rel_breitwigner(draw: Draw, rho: Any) -> Any:
    """r Y, where Y − 1 / Y is Cauchy, and r⁴ = rho⁴ + rho²

    Let s = sqrt(1 + rho**2), w = y - 1 / y and k**2 = 2 / (s (s + rho)). The density of y is in proportion to
    1 / (y**2 (w**2 + k**2)). As dw = (1 + 1 / y**2) dy, that is a Cauchy density in w, times 1 / (1 + y**2).
    For one size of w, those last factors of y and of 1 / y add up to 1.
    """
    s = np.sqrt(1 + rho**2)
    y = exp_arcsinh(halfcauchy(draw) / np.sqrt(2 * s * (s + rho)))
    return np.sqrt(rho * s) * np.where(draw.uniform(short=True) * (1 + y**2) < 1, y, 1 / y)
