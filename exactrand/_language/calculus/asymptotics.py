"""How a lowered graph in x behaves as x runs off to infinity, or in to a point. Each step becomes an expansion."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import Range
from exactrand._language import forms
from exactrand._language.calculus.derivatives import slope_of
from exactrand._language.calculus.expansions import BITS, Arithmetic, Expansion, constant, is_finite
from exactrand._language.calculus.identities import density_lowering
from exactrand._language.forms import hull
from exactrand._language.graph import Node, doubles_in, in_order, steps_of_term
from exactrand._language.ranges import range_of_step, ranges_of

_HALF = Fraction(1, 2)
_MOST_GROUPS = 24  # of the terms of a sum
_RULES = {
    *("add", "subtract", "excess", "multiply", "multiply_freely", "divide", "negative", "absolute", "square"),
    *("sqrt", "inverse_size", "exp", "log", "maximum", "branch", "hull"),
}

# These are the operations themselves.
_PLAIN_FORMS: dict[str, Callable[..., Any]] = {
    "expm1": lambda u: np.exp(u) - 1,
    "log1p": lambda u: np.log(1 + u),
    "sigmoid": lambda u: 1 / (1 + np.exp(-u)),
    "softplus": lambda u: np.log(1 + np.exp(u)),
}


def _rough_erfc(u: Any) -> Any:
    return np.exp(-np.square(u)) / (1 + u) * hull(_HALF, 1)


# These hold everywhere, and have the right order at 0 and at infinity. Each hull covers a monotone or a checked rest.
ROUGH_FORMS: dict[str, Callable[..., Any]] = {
    "floor": lambda u: u - hull(0, 1),
    "erfc": lambda u: forms.branch(u, _rough_erfc(u), 2 - _rough_erfc(-u)),
    "log_gamma": lambda u: (u + _HALF) * np.log1p(u) - u - np.log(u) + hull(Fraction(-1, 12), 0),
    "digamma": forms.digamma_bounds,
    "log_rising": lambda u, steps: forms.branch(
        u - 1, steps * Node("digamma", u + hull(0, 1) * steps), Node("log_gamma", u + steps) - Node("log_gamma", u)
    ),
    "log_i0e": lambda u: hull(-1, 0) - np.log1p(u) / 2,
    "log_k0e": lambda u: hull(0, 1) + np.log(np.log1p(1 / np.sqrt(u))),
    "log_k1e": lambda u: hull(0, _HALF) + np.log1p(u) / 2 - np.log(u),
    "bessel_ratio": lambda u: hull(_HALF, 2) * u / (1 + u),
}


class Step(NamedTuple):
    """`range` is that of its values, and says whether it is defined."""

    expansion: Expansion
    range: Range


def _groups(columns: Sequence[Any]) -> Iterator[Any]:
    """The places of terms that are alike: their data have the same signs, and the first is in the same quarter."""
    quarters = np.searchsorted(np.sort(columns[0])[len(columns[0]) * np.arange(1, 4) // 4], columns[0])
    kinds = np.unique(np.array([*map(np.sign, columns), quarters]), axis=1, return_inverse=True)[1].ravel()
    for kind in range(min(kinds.max() + 1, _MOST_GROUPS)):
        yield np.flatnonzero(kinds % _MOST_GROUPS == kind)


class Asymptotics:
    """`fixed` has the exact ranges of all that is free of x."""

    def __init__(self, arithmetic: Arithmetic, x: Expansion, fixed: dict[Node, Range]) -> None:
        self.arithmetic, self.x, self.fixed = arithmetic, x, fixed

    def _step(self, expansion: Expansion, plain: Range | None = None) -> Step:
        found = self.arithmetic.range_of(self.arithmetic.flattened(expansion))
        if plain is None:
            return Step(expansion, found)
        if plain.domain == Domain.OUTSIDE or plain.is_infinite or plain.ratio is not None:
            return Step(constant(plain), plain)
        return Step(expansion, Range(max(found.low, plain.low), min(found.high, plain.high), plain.domain))

    def of(self, root: Node, known: dict[Node, Step]) -> Step:
        for node in in_order([root], known, through=lambda node: node.operation != "total" and node not in self.fixed):
            if node.is_term and node.operation == "data":
                continue
            if node in self.fixed or node.operation == "constant":
                value = self.fixed.get(node) or interval.of(node.leaf, BITS)
                known[node] = Step(constant(value), value)
            elif node.operation == "x":
                known[node] = self._step(self.x)
            elif node.operation == "total":
                known[node] = self._total(node.operands[0], known)
            else:
                known[node] = self._operation(node, known)
        return known[root]

    def _total(self, term: Node, known: dict[Node, Step]) -> Step:
        """In each group, a datum stands as the range of all of them."""
        steps = steps_of_term(term)
        for operand in [x for node in steps for x in node.operands if not x.is_term]:
            self.of(operand, known)
        data = {node: doubles_in(node.leaf) for node in steps if node.operation == "data"}
        parts, domain = [], Domain.INSIDE
        for places in _groups([*data.values()]):
            spans = {x: interval.span(float(data[x][places].min()), float(data[x][places].max()), BITS) for x in data}
            step = self.of(term, known | {x: Step(constant(span), span) for x, span in spans.items()})
            parts.append(self.arithmetic.total(step.expansion, len(places)))
            if step.range.high < 0:  # as a series it still outweighs the others, where the largest exp is not known
                parts[-1] = Expansion(self.arithmetic.flattened(parts[-1]), {})
            domain = max(domain, step.range.domain)
        step = self._step(reduce(self.arithmetic.add, parts))
        return Step(step.expansion, step.range._replace(domain=domain))

    def _operation(self, node: Node, known: dict[Node, Step]) -> Step:
        operation, operands = node.operation, [known[x] for x in node.operands]
        if operation == "branch":
            return self._branch(*operands)
        plain = range_of_step(node, [x.range for x in operands], BITS)
        if operation in _RULES:
            return self._step(getattr(self.arithmetic, operation)(*(x.expansion for x in operands)), plain)
        if operation in _PLAIN_FORMS:
            return self._step(self.of(_PLAIN_FORMS[operation](*node.operands), known).expansion, plain)
        if operation in ROUGH_FORMS and not all(map(is_finite, [plain, *(x.range for x in operands)])):
            return self._step(self.of(ROUGH_FORMS[operation](*node.operands), known).expansion, plain)
        if len(operands) > 1:
            return self._step(constant(plain), plain)
        series = self.arithmetic.flattened(operands[0].expansion)
        alone = node.on(Node("x"))
        functions = (partial(_range_at, root) for root in (alone, slope_of(alone, density_lowering())))
        return self._step(Expansion(self.arithmetic.smooth(series, *functions), {}), plain)

    def _branch(self, condition: Step, a: Step, b: Step) -> Step:
        """An expansion can show that a condition is positive where its range reaches 0."""
        chosen = self.arithmetic.branch(condition.expansion, a.expansion, b.expansion)
        sign = condition.range
        if a.expansion is not b.expansion and (chosen is a.expansion or chosen is b.expansion):
            sign = interval.of(int(chosen is a.expansion), BITS)._replace(domain=sign.domain)
        if sign.low > 0 or sign.high <= 0:
            chosen = (a if sign.low > 0 else b).expansion
        return self._step(chosen, interval.branch(sign, a.range, b.range, BITS))


def _range_at(root: Node, x: Range, bits: int) -> Range:
    return ranges_of(in_order([root]), bits, given={Node("x"): x})[root]
