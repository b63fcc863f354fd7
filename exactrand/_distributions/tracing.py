"""The vocabulary of a definition: kinds of parameter, basic variates, and the `formula` decorator."""

from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any, NamedTuple

from exactrand._distributions.spec import Distribution, Parameter
from exactrand._engines.cells.filter import CellVariate
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL
from exactrand._engines.formula.filter import Formula
from exactrand._engines.formula.graph import Node, Operand, as_node, cube, exp, known_positive, sqrt
from exactrand._engines.formula.program import Program
from exactrand._engines.gamma.filter import GammaVariate
from exactrand._engines.sampler import Sampler, Variate
from exactrand._engines.uniform.filter import UniformVariate


def real(name: str) -> Parameter:
    return Parameter(name, nan=True)


def non_negative(name: str) -> Parameter:
    return Parameter(name, at_least=0, nan=True, unsigned_zero=True)


def finite_scale() -> Parameter:
    return Parameter("scale", at_least=0, finite=True, unsigned_zero=True)


def positive(name: str) -> Parameter:
    return Parameter(name, above=0, nan=True)


def probability(name: str) -> Parameter:
    return Parameter(name, at_least=0, at_most=1)


class Scaled(NamedTuple):
    """factor * exp(exponent), kept apart so that a tiny value cannot underflow on the way to a result."""

    factor: Node
    exponent: Node | None = None

    def times(self, other: Operand) -> "Scaled":
        """A factor that is not random joins the like, so that no sample has to multiply them."""
        factor = self.factor
        if factor.operation == "multiply" and not factor.operands[0].is_random:
            return Scaled((as_node(other) * factor.operands[0]) * factor.operands[1], self.exponent)
        return Scaled(as_node(other) * factor, self.exponent)

    def over(self, other: "Scaled") -> "Scaled":
        if other.exponent is None:
            return Scaled(self.factor / other.factor, self.exponent)
        exponent = -other.exponent if self.exponent is None else self.exponent - other.exponent
        return Scaled(self.factor / other.factor, exponent)

    def value(self) -> Node:
        return self.factor if self.exponent is None else self.factor * exp(self.exponent)


class Draw:
    """Records the independent variates of one attempt, and the conditions on which it is kept.

    A variate starts with two words. One that is only compared can be `short`, and start with one. That
    changes speed and the stream, not the law: a decision takes more digits whenever it needs them.
    """

    def __init__(self) -> None:
        self.draws: list[Node] = []
        self.conditions: list[Node] = []

    def variate(self, variate: Variate, *shape: Node) -> Node:
        self.draws.append(Node("draw", *shape, leaf=variate))
        return self.draws[-1]

    def require(self, condition: Node) -> None:
        self.conditions.append(condition)

    def uniform(self, *, short: bool = False) -> Node:
        return self.variate(UniformVariate(long=not short))

    def normal(self) -> Node:
        return self.variate(CellVariate(NORMAL, signed=True, long=True))

    def exponential(self, *, short: bool = False) -> Node:
        return self.variate(CellVariate(EXPONENTIAL, signed=False, long=not short))

    def laplace(self) -> Node:
        return self.variate(CellVariate(EXPONENTIAL, signed=True, long=True))

    def require_chance(self, cost: Node) -> None:
        """Keep the attempt with chance exp(-cost), for a cost that is never negative."""
        self.require(self.exponential(short=True) > cost)

    def gamma(self, shape: Node, *, boost: bool = False) -> Scaled:
        """See the gamma engine. A shape under 1 needs the `boost`: G(a) = G(a + 1) exp(-E / a), for any a > 0."""
        nine_d = 9 * shape + (6 if boost else -3)
        root = 1 + (1 / sqrt(nine_d)) * self.variate(GammaVariate(), nine_d)
        d = known_positive(shape + Fraction(2 if boost else -1, 3))
        return Scaled(d * known_positive(cube(root)), self.exponential() * (-1 / shape) if boost else None)


def trace(define: Callable[..., Any], count: int, flags: tuple[bool, ...], **options: Any) -> Sampler:
    """Run `define(draw, *parameters, *flags)`, which returns a result, a list of them, or a ready sampler."""
    draw = Draw()
    results = define(draw, *(Node("parameter", leaf=i) for i in range(count)), *flags)
    if isinstance(results, Sampler):
        return results
    results = [as_node(x) for x in (results if isinstance(results, list) else [results])]
    return Formula(Program(draw.draws, draw.conditions, results), count, **options)


def formula(
    *parameters: Parameter, units: Collection[str] = (), down: bool = False, **options: Any
) -> Callable[[Callable[..., Any]], Distribution]:
    """Make a function into a distribution. It is traced once for each regime, when that is first needed.

    `units` names the parameters that scale together with the result. The options are `Distribution`'s.
    """
    traits = {
        "units": [i for i, parameter in enumerate(parameters) if parameter.name in units],
        "positives": [i for i, parameter in enumerate(parameters) if parameter.is_never_negative],
        "down": down,
        "integer": options.get("integer", False),
    }

    def decorate(define: Callable[..., Any]) -> Distribution:
        return Distribution(lambda *flags: trace(define, len(parameters), flags, **traits), *parameters, **options)

    return decorate
