"""A law's formula, worked out in mpmath at draws that a test chooses."""

from fractions import Fraction

import mpmath as mp

from exactrand._distributions.stats import LAWS
from exactrand._distributions.tracing import Draw
from exactrand._engines.gamma.filter import GammaVariate
from exactrand._language.graph import Drawn, Node, as_node, in_order, oracle
from exactrand._language.lowering import lowering

_PRIMITIVES = {
    "add": lambda a, b: a + b,
    "subtract": lambda a, b: a - b,
    "excess": lambda a, b: 0 if a == b else a - b,
    "multiply": lambda a, b: a * b,
    "multiply_freely": lambda a, b: a * b if a and b else 0,
    "divide": lambda a, b: a / b,
    "negative": lambda x: -x,
    "absolute": abs,
    "square": lambda x: x * x,
    "cube": lambda x: abs(x) ** 3,
    "inverse_size": lambda x: 1 / abs(x),
    "maximum": max,
    "fraction": mp.frac,
    "less_turns": lambda x, turns: x - 2 * mp.pi * turns,
    "pi": lambda: +mp.pi,
    "arctan": mp.atan,
    "log_gamma": mp.loggamma,
    **{name: getattr(mp, name) for name in ("floor", "sqrt", "exp", "expm1", "log", "log1p", "sin", "cos", "erfc")},
}


def number(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpf(x)


def function_of(written):
    """A graph, as a function of a list with a value for each draw, and of the x of a density."""
    root = lowering()(as_node(written))

    def value(draws=(), x=None):
        known = {}

        def of(node):
            if node not in known:
                known[node] = work_out(node)
            return known[node]

        def work_out(node):
            if node.operation in ("constant", "draw", "x"):
                return number(node.leaf) if node.value is not None else x if node.has_x else draws[node.leaf.place]
            if node.operation == "branch":
                return of(node.operands[1 if of(node.operands[0]) > 0 else 2])
            return _PRIMITIVES[node.operation](*map(of, node.operands))

        return of(root)

    return value


def _kept_normal(nine_d):
    """The density of z, where d (1 + z / sqrt(9 d))**3 is gamma with the shape d + 1/3."""
    d = nine_d / 9
    return lambda z: (v := 1 + z / mp.sqrt(nine_d)) ** (3 * d) * mp.exp(-d * v**3)


_DENSITIES = {
    "uniform": lambda u: 1,
    "normal": mp.npdf,
    "exponential": lambda e: mp.exp(-e),
    "laplace": lambda x: mp.exp(-abs(x)),
}


class Probe(Draw):
    """A law at fixed shapes. `kinds` names its draws, and `shorts` has the places of those that are only compared.

    `costs` are those of `require_chance`, which makes no draw here. With `whole_gammas`, a gamma variate is one draw,
    and `operands` has its shape. A count stands for its last parameter.
    """

    def __init__(self, name, shapes, *, whole_gammas=False, **placing):
        super().__init__()
        self.whole_gammas, self.kinds, self.shorts, self.costs, self.operands = whole_gammas, [], [], [], []
        token = oracle.set(lambda condition: function_of(condition)() > 0)
        try:
            loc_and_scale = [placing.get("loc", 0), placing.get("scale", 1)]
            own = LAWS[name].shifted or LAWS[name].unshifted
            self.result = function_of(own.define(self, *map(as_node, [*shapes, *loc_and_scale][: len(own.parameters)])))
        finally:
            oracle.reset(token)
        self.conditions = [function_of(node) for node, is_draw in self.events if not is_draw]

    def _leaf(self, kind, operand=0, *, short=False):
        self.shorts += [len(self.kinds)] * short
        self.kinds.append(kind)
        self.operands.append(operand)
        return Node("draw", leaf=Drawn(len(self.kinds) - 1, kind, False, False))

    def uniform(self, *, short=False):
        return self._leaf("uniform", short=short)

    def exponential(self, *, short=False):
        return self._leaf("exponential", short=short)

    def normal(self):
        return self._leaf("normal")

    def laplace(self):
        return self._leaf("laplace")

    def gamma(self, shape, **options):
        return self._leaf("gamma", shape) if self.whole_gammas else super().gamma(shape, **options)

    def variate(self, variate, *operands):
        return self._leaf("kept normal" if isinstance(variate, GammaVariate) else "count", operands[-1])

    def density(self, low, high, written, *, is_whole=False):
        assert not [x for x in in_order([written]) if x.operation == "draw"]
        return self._leaf("density", written)

    def require_chance(self, cost):
        self.costs.append(function_of(cost))

    def operand(self, place, draws=(), x=None):
        return function_of(self.operands[place])(draws, x)

    def base(self, place, t):
        """The density of a draw, up to a constant."""
        if self.kinds[place] == "gamma":
            return t ** (self.operand(place) - 1) * mp.exp(-t)
        return (
            _kept_normal(self.operand(place)) if self.kinds[place] == "kept normal" else _DENSITIES[self.kinds[place]]
        )(t)

    def draws(self, chance):
        """Some values that the draws may have."""
        signs = [chance.choice([-1, 1]) if x in ("normal", "laplace", "kept normal") else 1 for x in self.kinds]
        return [
            sign * mp.mpf(chance.uniform(0, 1 if x == "uniform" else 2))
            for sign, x in zip(signs, self.kinds, strict=True)
        ]

    def is_met(self, draws):
        return all(condition(draws) > 0 for condition in self.conditions)

    def chance(self, draws):
        """That of `require_chance`. It is checked not to be over 1."""
        costs = [cost(draws) for cost in self.costs]
        assert min(costs, default=0) >= 0
        return mp.exp(-sum(costs))


def with_entry(draws, place, value):
    return [*draws[:place], value, *draws[place + 1 :]]


def edge(holds, inside, outside):
    """Where a test stops to hold, by bisection; or `outside`."""
    for _ in range(170):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside
