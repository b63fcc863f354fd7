"""Laws of vectors and matrices. Each is a formula, which is traced once for its dimensions.

A factor is the lower triangular L of a matrix L L'.
"""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any

import numpy as np

from exactrand._distributions.tracing import Draw
from exactrand._engines.matrices.filter import Plan
from exactrand._engines.matrices.graph import (
    NOWHERE,
    Given,
    Law,
    Shape,
    Variates,
    gram,
    placed,
    places_of,
    product,
    rearranged,
    shape_of,
    transposed,
    unit_inverse,
)
from exactrand._engines.sampler import Variate
from exactrand._language.graph import Node
from exactrand._language.symbols import TracingError

_PLANS_KEPT = 16  # for each law


class MatrixDraw(Draw):
    """A law takes its arguments in the order in which it names them. A gamma has the dimensions of its shapes."""

    def __init__(self) -> None:
        super().__init__()
        self.parameters = 0
        self.draws: list[Node] = []
        self.test: Node | None = None
        self._shape: Shape = (1, 1)  # of the next draw

    def parameter(self, name: str, rows: int = 1, columns: int = 1, *, is_factor: bool = False) -> Any:
        self.parameters += 1
        return Node("parameter", leaf=Given(self.parameters - 1, name, (rows, columns), is_factor))

    def factor(self, name: str, size: int) -> Any:
        return self.parameter(name, size, size, is_factor=True)

    def variate(self, variate: Variate, *operands: Any) -> Any:
        leaf = Variates(self.count, variate, self._shape)
        self.draws.append(Node("draw", *operands, leaf=leaf))
        self.count += leaf.size
        return self.draws[-1]

    def require(self, condition: Any) -> None:
        """A law has one condition at most, of the form a > b."""
        if self.test is not None or condition.operation != "greater":
            raise TracingError("a law of matrices takes one condition, of the form a > b")
        larger, smaller = condition.operands
        self.test = larger - smaller

    def shaped(self, rows: int, columns: int = 1) -> "MatrixDraw":
        """Sets the dimensions of the draws from here on."""
        self._shape = rows, columns
        return self

    def chi_square(self, degrees: int) -> Any:
        self.shaped(1)
        if degrees == 1:
            return np.square(self.normal())
        return 2 * (self.exponential() if degrees == 2 else self.gamma(self.exact(degrees) / 2, boost=False))

    def chi(self, degrees: Any) -> Any:
        """The root of a chi-square for each entry. Its exp may be too far from 1 for a filter to take the root of."""
        self.shaped(*shape_of(degrees))
        return np.sqrt(2 * self.gamma(degrees / 2 + 1, boost=False)) * np.exp(self.exponential() * (-1 / degrees))


def planned(formula: Callable[..., Any]) -> Callable[..., Plan]:
    """The formula's arguments after the first are dimensions and flags."""

    @lru_cache(_PLANS_KEPT)
    @wraps(formula)
    def plan(*sizes: int) -> Plan:
        draw = MatrixDraw()
        value = formula(draw, *sizes)
        return Plan(Law(draw.draws, draw.test, value))

    return plan


def _dot(a: Any, b: Any) -> Any:
    return product(transposed(a), b)


def _unit(x: Any) -> Any:
    return x * (1 / np.sqrt(_dot(x, x)))


@planned
def uniform_direction(draw: MatrixDraw, size: int) -> Any:
    return _unit(draw.shaped(size).normal())


@planned
def vonmises_fisher(draw: MatrixDraw, size: int) -> Any:
    """Wood's method (1994), with its beta variate and its direction both from one normal vector.

    Let V be m = size - 1 normals, so that X = |V|**2 is a chi-square of m degrees, and let Y be another. Take the point
    that lies toward V, and whose cosine with the mean is w = (Y - b X) / (Y + b X). Its density on the sphere is in
    proportion to t**-m, where t = (1 + b) (X + Y) / (2 (Y + b X)) is linear in w. For this b, kappa w is -m t and a
    constant. So it is kept with chance (t exp(1 - t))**m, which does not depend on the mean.

    V lies across the *pole*, which is the first axis or its opposite. The mirror that takes the pole to minus the mean
    lays V across the mean.
    """
    mean, kappa = _unit(draw.parameter("mu", size)), draw.parameter("kappa")
    pole = draw.parameter("pole", size)
    m = size - 1
    b = m / (2 * kappa + np.sqrt(4 * np.square(kappa) + m * m))
    normals = draw.shaped(m).normal()
    x, y = _dot(normals, normals), draw.chi_square(m)
    share = 1 / (y + b * x)
    t = (1 + b) / 2 * (x + y) * share
    draw.require(t * np.exp(1 - t + draw.exponential() * (1 / draw.exact(m))) > 1)
    across = np.sqrt(4 * b * y) * share  # sqrt(1 - w**2) / |V|

    def mirrored(entries: Any) -> Any:
        v = placed(entries, np.arange(size)[:, None] > 0)
        return v - _dot(mean, v) * ((mean + pole) / (1 + _dot(mean, pole)))

    # On a circle V lies along one line, which is mirrored once for all samples.
    aside = across * normals * mirrored(draw.exact(1)) if size == 2 else across * mirrored(normals)
    return (y - b * x) * share * mean + aside


@planned
def multivariate_t(draw: MatrixDraw, size: int, has_df: bool) -> Any:
    """Without a df it is the limit for a large one, the normal law."""
    loc, factor = draw.parameter("loc", size), draw.factor("shape", size)
    normal = product(factor, draw.shaped(size).normal())
    if not has_df:
        return loc + normal
    df = draw.parameter("df")
    return loc + normal * (np.sqrt(df) / draw.chi(df))


@planned
def normal_by_axes(draw: MatrixDraw, size: int, has_axes: bool) -> Any:
    """The covariance is V diag(w) V', for the variances w and the axes in the columns of V; or just diag(w)."""
    mean, variances = draw.parameter("mean", size), draw.parameter("variances", size)
    normal = np.sqrt(variances) * draw.shaped(size).normal()
    return mean + (product(draw.parameter("eigenvectors", size, size), normal) if has_axes else normal)


@planned
def matrix_normal(draw: MatrixDraw, rows: int, columns: int) -> Any:
    mean = draw.parameter("mean", rows, columns)
    left, right = draw.factor("rowcov", rows), draw.factor("colcov", columns)
    return mean + product(product(left, draw.shaped(rows, columns).normal()), transposed(right))


def _normals_below_diagonal(draw: MatrixDraw, size: int) -> Any:
    return placed(draw.shaped(size * (size - 1) // 2).normal(), np.tri(size, k=-1, dtype=bool))


@planned
def wishart(draw: MatrixDraw, size: int) -> Any:
    """Bartlett's triangle has normals below its diagonal, and on it chis of df, df - 1, ... degrees."""
    factor, df, lost = draw.factor("scale", size), draw.parameter("df"), draw.parameter("lost degrees", size)
    triangle = placed(draw.chi(df - lost), np.eye(size, dtype=bool))
    if size > 1:
        triangle = triangle + _normals_below_diagonal(draw, size)
    return gram(product(factor, triangle))


@planned
def invwishart(draw: MatrixDraw, size: int, is_steep: bool) -> Any:
    """Let T be Bartlett's triangle with its chis in reverse order, so that T' T is a standard Wishart matrix.

    The value is X X', for X = L T**-1. With the chis in D, T is D (I + N), and so X = L (I + N)**-1 D**-1. Only the
    first chi can have under one degree of freedom, and N's first row is 0. Where that chi may be so small that the law
    `is_steep`, its column of X stays out of the sum. That changes no value.
    """
    factor, df, lost = draw.factor("scale", size), draw.parameter("df"), draw.parameter("lost degrees", size)
    inverse_chis = 1 / draw.chi(df - rearranged(lost, places_of(lost)[::-1]))
    if size == 1:
        return gram(factor * inverse_chis)
    later_chis = rearranged(inverse_chis, np.where(places_of(lost) > 0, places_of(lost), NOWHERE))
    unscaled = product(factor, unit_inverse(_normals_below_diagonal(draw, size) * later_chis))
    if not is_steep:
        return gram(unscaled * transposed(inverse_chis))
    first = rearranged(unscaled, places_of(unscaled)[:, :1]) * rearranged(inverse_chis, places_of(lost)[:1])
    return gram(first) + gram(unscaled * transposed(later_chis))
