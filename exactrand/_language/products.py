"""Regrouping the products of a lowered formula, for its filters' sake. Where both have a value, it is the same.

A product is kept as fixed * (top / bottom) * exp(exponent). The factors that are not random meet first, so that no
sample has to multiply them. The exps meet in one, so that two far out of range can give a result within it: a gamma
variate of a tiny shape has the factor exp(-E / shape).
"""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exactrand._language.graph import Node, Rewriter, as_node, in_order

_ONE, _ZERO = as_node(1), as_node(0)
_MOST_TERMS = 32


class _Product(NamedTuple):
    fixed: Any = _ONE
    top: Any = _ONE
    bottom: Any = _ONE
    exponent: Any = _ZERO

    @property
    def has_exp(self) -> bool:
        return self.exponent is not _ZERO

    @property
    def factor(self) -> Any:
        """All but the exp."""
        if self.top is _ONE:
            return self.fixed / self.bottom
        return self.fixed * (self.top / self.bottom)

    @property
    def value(self) -> Any:
        return self.factor * np.exp(self.exponent) if self.has_exp else self.factor


class _Regrouping:
    """`products` has the parts of each node that it has made. `tidy` drops factors of 1 and terms of 0.

    It `may_undefine` a value where an exp is 0, once it has taken that out of a sum, a root or a logarithm.
    """

    def __init__(self, tidy: Rewriter) -> None:
        self.tidy = tidy
        self.products: dict[Node, _Product] = {}
        self.may_undefine = False

    def parts(self, node: Node) -> _Product:
        return self.products.get(node) or (_Product(top=node) if node.is_random else _Product(fixed=node))

    def made(self, *parts: Any) -> Node:
        product = _Product(*map(self.tidy, parts))
        node = self.tidy(product.value)
        self.products.setdefault(node, product)
        return node

    def rule(self, node: Node) -> Node:
        regroup: Callable[..., Node | None] | None = getattr(self, f"of_{node.operation}", None)
        better = regroup(*node.operands) if regroup is not None and node.is_random else None
        return node if better is None else better

    def of_multiply(self, left: Node, right: Node) -> Node:
        a, b = self.parts(left), self.parts(right)
        return self.made(a.fixed * b.fixed, a.top * b.top, a.bottom * b.bottom, a.exponent + b.exponent)

    def of_negative(self, x: Node) -> Node | None:
        a = self.parts(x)
        return None if a.fixed is _ONE and not a.has_exp else self.made(-a.fixed, *a[1:])

    def of_divide(self, left: Node, right: Node) -> Node | None:
        """A count over 3 may be a whole number, which a product with 1/3 would not show."""
        if not (left.is_continuous or right.is_continuous):
            return None
        a, b = self.parts(left), self.parts(right)
        if a.has_exp and (shifted := self.without_exp(right, a.exponent)) is not None:
            return self.made(a.fixed, a.top, a.bottom * shifted, _ZERO)
        return self.made(a.fixed / b.fixed, a.top * b.bottom, a.bottom * b.top, a.exponent - b.exponent)

    def without_exp(self, total: Node, exponent: Node) -> Any:
        """A sum over exp(exponent), if that is a factor of one of its terms. So a share of a sum keeps in range."""
        terms = [total]
        while len(terms) < _MOST_TERMS and any(x.operation == "add" for x in terms):
            terms = [part for x in terms for part in (x.operands if x.operation == "add" else [x])]
        products = [self.parts(x) for x in terms]
        if len(terms) == 1 or not any(x.exponent is exponent for x in products):
            return None
        self.may_undefine = True
        return sum(self.made(*x[:3], x.exponent - exponent) for x in products)

    def of_exp(self, x: Node) -> Node:
        return self.made(_ONE, _ONE, _ONE, x)

    def of_square(self, x: Node) -> Node | None:
        a = self.parts(x)
        return self.made(*map(np.square, a[:3]), self.of_multiply(as_node(2), a.exponent)) if a.has_exp else None

    def of_sqrt(self, x: Node) -> Node | None:
        a = self.parts(x)
        if not a.has_exp:
            return None
        self.may_undefine = True
        root = self.parts(self.tidy(np.sqrt(a.factor)))
        return self.made(*root[:3], self.of_multiply(as_node(Fraction(1, 2)), a.exponent))

    def of_log(self, x: Node) -> Node | None:
        a = self.parts(x)
        self.may_undefine |= a.has_exp
        return self.tidy(np.log(a.factor) + a.exponent) if a.has_exp else None


def regrouped(roots: Sequence[Node], lower: Rewriter) -> tuple[dict[Node, Node], bool]:
    """What stands for each node, and whether that may be undefined where the node is not.

    A product that is used twice stays whole, as it is worked out anyway.
    """
    nodes = in_order(roots)
    uses = Counter([*roots, *(x for node in nodes for x in node.operands)])
    regrouping = _Regrouping(lower)
    known: dict[Node, Node] = {}
    for node in nodes:
        known[node] = regrouping.rule(node.on(*[known[x] for x in node.operands]))
        if uses[node] > 1 and not regrouping.parts(known[node]).has_exp:
            regrouping.products.pop(known[node], None)
    return known, regrouping.may_undefine
