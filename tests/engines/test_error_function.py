"""The sums that stand for erfc in the filters."""

import contextlib

import mpmath as mp
import numpy as np
import pytest
from scipy import special

import exactrand
from exactrand._engines.density.curve import X
from exactrand._language.calculus import error_function
from exactrand._language.calculus.error_function import COARSE, FINE
from exactrand._language.graph import Rewriter, as_node
from support.boundaries import beside_boundaries, disagreements
from support.modes import fallbacks_of, filters_off, fused_tier_off, same, state_of
from support.probing import function_of


def worst_error(rule):
    """Relative, on a grid that has the point where the poles are dropped."""
    exact = Rewriter(lambda node: as_node(node.leaf) if node.operation == "near" else node)
    form = function_of(exact(error_function.erfc(abs(X), rule)))
    with mp.workdps(60):
        edge = mp.pi / rule.step.numerator * rule.step.denominator
        points = [
            *mp.linspace(0, 3 * edge, 200),
            edge - 1e-30,
            edge + 1e-30,
            *map(mp.mpf, np.geomspace(1e-40, 1e18, 99)),
        ]
        return max(abs(form(x=y) / mp.erfc(y) - 1) for y in points)


@pytest.mark.parametrize("rule", [FINE, COARSE], ids=["fine", "coarse"])
def test_a_rule_is_within_its_bound(rule):
    step = mp.mpf(rule.step.numerator) / rule.step.denominator
    assert 2**6 * mp.exp(-((mp.pi / step) ** 2)) + mp.exp(-(((rule.points + 0.5) * step) ** 2)) < rule.error
    assert worst_error(rule) < rule.error
    assert worst_error(rule._replace(points=rule.points - 2)) > rule.error


def placed(draw, a, b):
    z = a + b * draw.normal()
    draw.require(draw.uniform() < special.ndtr(z) + 0.25)
    return special.erfc(z) + special.erf(z / 2) / 4 if a < 5 else special.erfc(z)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(("a", "b"), [(0, 1), (0, 1e-9), (-4, 3), (9, 0.5), (24, 2), (1e30, 1), (np.inf, 1)])
def test_the_tiers_agree(a, b, dtype):
    sampler, outcomes = exactrand.FormulaSampler(placed), []
    for mode in contextlib.nullcontext, fused_tier_off, filters_off:
        with mode():
            outcomes.append((sampler.sample(rng := exactrand.default_rng(1), 60, a=a, b=b, dtype=dtype), state_of(rng)))
    assert all(same(values, outcomes[0][0]) and state == outcomes[0][1] for values, state in outcomes)


def test_the_tiers_agree_beside_a_rounding_boundary():
    sampler = exactrand.FormulaSampler(lambda draw: special.erfc(12 * draw.uniform() - 2))
    assert not disagreements(sampler.sample, beside_boundaries(sampler.sample, 1, range(12)))
    assert fallbacks_of(lambda: sampler.sample(exactrand.default_rng(1), 10**5)) == 0
