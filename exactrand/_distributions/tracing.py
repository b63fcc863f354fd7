"""The vocabulary of a definition: kinds of parameter, basic variates, and the `formula` decorator."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from exactrand._engines.formula.program import Program
from exactrand._engines.formula.graph import Operand, Real, as_real, exp, sqrt, square
from exactrand._distributions.spec import Distribution, Parameter
from exactrand._engines.affine import Affine
from exactrand._engines.cells.filter import CellVariate
from exactrand._engines.formula.filter import Formula
from exactrand._engines.gamma.filter import GammaVariate
from exactrand._engines.sampler import Sampler, Variate
from exactrand._engines.uniform.filter import UniformVariate
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL


def real(name: str) -> Parameter:
    return Parameter(name, nan=True)


def non_negative(name: str) -> Parameter:
    return Parameter(name, at_least=0, nan=True, unsigned_zero=True)


def positive(name: str) -> Parameter:
    return Parameter(name, above=0, nan=True)


def probability(name: str) -> Parameter:
    return Parameter(name, at_least=0, at_most=1)


class Scaled(NamedTuple):
    """factor * exp(exponent), kept apart so that a tiny value cannot underflow on the way to a result."""

    factor: Real
    exponent: Real | None = None

    def times(self, other: Operand) -> "Scaled":
        return Scaled(as_real(other) * self.factor, self.exponent)

    def over(self, other: "Scaled") -> "Scaled":
        if other.exponent is None:
            return Scaled(self.factor / other.factor, self.exponent)
        exponent = -other.exponent if self.exponent is None else self.exponent - other.exponent
        return Scaled(self.factor / other.factor, exponent)

    def value(self) -> Real:
        return self.factor if self.exponent is None else self.factor * exp(self.exponent)


class Draw:
    """Records the independent variates of one attempt, and the conditions on which it is kept.

    A variate starts with two words. One that is only compared can be `short`, and start with one. That
    changes speed and the stream, not the law: a decision takes more digits whenever it needs them.
    """

    def __init__(self) -> None:
        self.draws: list[Real] = []
        self.conditions: list[Real] = []

    def variate(self, variate: Variate, *shape: Real) -> Real:
        self.draws.append(Real("draw", *shape, leaf=variate))
        return self.draws[-1]

    def require(self, condition: Real) -> None:
        self.conditions.append(condition)

    def uniform(self, *, short: bool = False) -> Real:
        return self.variate(UniformVariate(long=not short))

    def normal(self) -> Real:
        return self.variate(CellVariate(NORMAL, signed=True, long=True))

    def exponential(self, *, short: bool = False) -> Real:
        return self.variate(CellVariate(EXPONENTIAL, signed=False, long=not short))

    def laplace(self) -> Real:
        return self.variate(CellVariate(EXPONENTIAL, signed=True, long=True))

    def require_chance(self, cost: Real) -> None:
        """Keep the attempt with chance exp(-cost), for a cost that is never negative."""
        self.require(self.exponential(short=True) > cost)

    def gamma(self, shape: Real, *, boost: bool = False) -> Scaled:
        """See gamma.pyx. A shape under 1 needs the `boost`: G(a) = G(a + 1) exp(-E / a), for any a > 0."""
        d = (3 * shape + (2 if boost else -1)) / 3
        c = 1 / (3 * sqrt(d))
        root = 1 + c * self.variate(GammaVariate(), c)
        return Scaled(d * root * square(root), self.exponential() * (-1 / shape) if boost else None)


def _with_short_cut(general: Formula) -> Sampler:
    """loc + scale * X and scale * X, for a long cell variate X, have a kernel of their own."""
    term, loc = general.program.results[0], -1
    if term.operation == "add" and term.operands[0].operation == "parameter":
        term, loc = term.operands[1], term.operands[0].leaf
    if term.operation == "multiply" and term.operands[0].operation == "parameter":
        scale, x = term.operands
        if isinstance(x.leaf, CellVariate) and x.leaf.least_words == 2 and general.program.draws == [x]:
            return Affine(general, x.leaf, loc, scale.leaf)
    return general


def trace(
    define: Callable[..., Any], count: int, *flags: Any, units: Collection[int] = (), down: bool = False
) -> Sampler:
    """Run `define(draw, *parameters, *flags)`, which returns a result, a list of them, or a ready sampler."""
    draw = Draw()
    results = define(draw, *(Real("parameter", leaf=i) for i in range(count)), *flags)
    if isinstance(results, Sampler):
        return results
    results = [as_real(x) for x in (results if isinstance(results, list) else [results])]
    sampler = Formula(Program(draw.draws, draw.conditions, results), units=units, down=down)
    return _with_short_cut(sampler) if len(results) == 1 and not draw.conditions and not down else sampler


def formula(
    *parameters: Parameter, units: Collection[str] = (), down: bool = False, **options: Any
) -> Callable[[Callable[..., Any]], Distribution]:
    """Make a function into a distribution. It is traced once for each regime, when that is first needed.

    `units` names the parameters that scale together with the result. The options are `Distribution`'s.
    """
    indices = [i for i, parameter in enumerate(parameters) if parameter.name in units]

    def decorate(define: Callable[..., Any]) -> Distribution:
        return Distribution(
            lambda *flags: trace(define, len(parameters), *flags, units=indices, down=down), *parameters, **options
        )

    return decorate
