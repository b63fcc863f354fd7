"""The vocabulary of a definition: kinds of parameter, basic variates, and the `formula` decorator."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from exactrand._distributions.spec import Distribution, Parameter
from exactrand._engines.cells.filter import CellVariate
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL
from exactrand._engines.concave.family import Family
from exactrand._engines.concave.filter import ConcaveVariate, VariableOf
from exactrand._engines.counts.variates import BinomialVariate, PoissonVariate
from exactrand._engines.density.filter import TableVariate
from exactrand._engines.density.tails import BoundError
from exactrand._engines.formula.filter import Formula
from exactrand._engines.formula.program import Event, Program
from exactrand._engines.formula.staged import StagedFormula
from exactrand._engines.gamma.filter import GammaVariate
from exactrand._engines.sampler import Variate
from exactrand._engines.uniform.filter import UniformVariate
from exactrand._language.forms import branch, inverse_size, pi
from exactrand._language.graph import Drawn, Named, Node, as_node
from exactrand._language.lowering import lowering
from exactrand._language.paths import explore

MOST_PATHS = 64  # through a law's tests of its parameters

# Each is by whether it is short.
_UNIFORMS = {short: UniformVariate(long=not short) for short in (False, True)}
_EXPONENTIALS = {short: CellVariate(EXPONENTIAL, signed=False, long=not short) for short in (False, True)}
_NORMAL, _LAPLACE = (CellVariate(table, signed=True, long=True) for table in (NORMAL, EXPONENTIAL))
_KEPT_NORMAL, _POISSON, _BINOMIAL = GammaVariate(), PoissonVariate(), BinomialVariate()
_VARIABLE = VariableOf()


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


class Draw:
    """Records the independent variates of one attempt, and the conditions on which it is kept. It checks nothing.

    A variate starts with two words. One that is only compared can be `short`, and start with one. That
    changes speed and the stream, not the law: a decision takes more digits whenever it needs them.
    """

    pi, exact = pi(), staticmethod(as_node)

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.count = 0

    def variate(self, variate: Variate, *operands: Any) -> Any:
        node = Node("draw", *operands, leaf=Drawn(self.count, variate, variate.is_whole, not variate.signed))
        self.events.append(Event(node, is_draw=True))
        self.count += 1
        return node

    def require(self, condition: Any) -> None:
        self.events.append(Event(condition, is_draw=False))

    def require_chance(self, cost: Any) -> None:
        """Keep the attempt with chance exp(-cost), for a cost that is never negative."""
        self.require(self.exponential(short=True) > cost)

    def uniform(self, *, short: bool = False) -> Any:
        return self.variate(_UNIFORMS[short])

    def normal(self) -> Any:
        return self.variate(_NORMAL)

    def exponential(self, *, short: bool = False) -> Any:
        return self.variate(_EXPONENTIALS[short])

    def laplace(self) -> Any:
        return self.variate(_LAPLACE)

    def gamma(self, shape: Any, *, boost: bool | None = None) -> Any:
        """See the gamma engine. A shape under 1 needs the `boost`: G(a) = G(a + 1) exp(-E / a), for any a >= 0.

        Each `abs` and the cube, which is of a size, tell the fused tier that a term cannot have cancelled to 0.
        """
        boost = bool(shape < 1) if boost is None else boost
        nine_d = 9 * shape + (6 if boost else -3)
        root = 1 + self.variate(_KEPT_NORMAL, nine_d) / np.sqrt(abs(nine_d))
        variate = abs(nine_d) / 9 * Node("cube", root)
        return variate * np.exp(self.exponential() * -inverse_size(shape)) if boost else variate

    def gamma_less_mean(self, shape: Any) -> Any:
        """For a shape of at least 1. With t as in the gamma engine, it is d ((1 + t)**3 - 1) - 1/3."""
        nine_d = 9 * shape - 3
        t = self.variate(_KEPT_NORMAL, nine_d) / np.sqrt(abs(nine_d))
        return abs(nine_d) / 9 * t * (3 + t * (3 + t)) - Fraction(1, 3)

    def poisson(self, rate: Any) -> Any:
        return self.variate(_POISSON, rate)

    def binomial(self, n: Any, p: Any) -> Any:
        return self.variate(_BINOMIAL, n, p)

    def density(self, low: Any, high: Any, written: Any, *, is_whole: bool = False) -> Any:
        """Of a graph in x. With only constants it has a table, unless that is refused and an envelope serves."""
        family = Family(as_node(written), as_node(low), as_node(high), is_whole)
        try:
            if not family.operands:
                (points := family.table([])).table.warn_of_assumptions()
                return self.variate(TableVariate(points))
        except BoundError:
            if not ConcaveVariate(family).has_envelope():
                raise
        t = self.variate(variate := ConcaveVariate(family), *family.operands)
        x, *others = (shape.variable.in_formula(t) for shape in variate.shapes)
        variable = self.variate(_VARIABLE) if others else 0
        for place, other in enumerate(others):
            x = branch(variable - place, other, x)
        return x

    def mass(self, low: Any, high: Any, written: Any) -> Any:
        return self.density(low, high, written, is_whole=True)


def symbols_for(names: Sequence[str]) -> list[Node]:
    return [Node("parameter", leaf=Named(place, name)) for place, name in enumerate(names)]


def _sampler(
    events: list[Event], results: list[Node], parameters: int, is_atomless: bool = False, **traits: Any
) -> Formula:
    program = Program(events, results, lowering(), is_atomless)
    return (Formula if len(program.stages) == 1 else StagedFormula)(program, parameters, **traits)


class Makers:
    """Gives the function that makes a formula's sampler. Paths that record the same get the same, and so one regime."""

    def __init__(self, parameters: int, **traits: Any) -> None:
        self.make = partial(_sampler, parameters=parameters, **traits)
        self.known: dict[tuple[Any, ...], Callable[[], Formula]] = {}

    def __call__(self, draw: Draw, results: list[Node]) -> Callable[[], Formula]:
        key = tuple((id(node), is_draw) for node, is_draw in draw.events), tuple(map(id, results))
        return self.known.setdefault(key, partial(self.make, draw.events, results))


def formula(
    *parameters: Parameter, down: bool = False, is_atomless: bool = False, **options: Any
) -> Callable[[Callable[..., Any]], Distribution]:
    """Make `define(draw, *parameters)` into a distribution. It is traced when it is first used.

    It returns a result or a list of them; or a function that makes another engine's sampler; or it raises, to refuse
    the parameters. `is_atomless` is `Program`'s, and the options are `Distribution`'s.
    """

    def outline(define: Callable[..., Any]) -> Any:
        symbols = symbols_for([parameter.name for parameter in parameters])
        positives = [place for place, parameter in enumerate(parameters) if parameter.is_never_negative]
        integer = options.get("integer", False)
        makers = Makers(len(parameters), positives=positives, down=down, integer=integer, is_atomless=is_atomless)

        def run() -> Any:
            results = define(draw := Draw(), *symbols)
            if callable(results):
                return results
            return makers(draw, [as_node(x) for x in (results if isinstance(results, list) else [results])])

        return explore(run, lowering(), MOST_PATHS)

    return lambda define: Distribution(partial(outline, define), *parameters, define=define, **options)
