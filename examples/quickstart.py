"""Change one line, and every variate is the ideal one, rounded once."""

from fractions import Fraction

import numpy as np

import exactrand

rng = exactrand.default_rng(2026)  # in place of np.random.default_rng(2026)

print("normals:", rng.normal(3, 2.5, size=3))
print("in float16, from an exact mean of 1/3:", rng.normal(Fraction(1, 3), 1, size=3, dtype=np.float16))

ours, numpys = (generator.poisson(1e16, size=10**6) % 2 for generator in (rng, np.random.default_rng(2026)))
print(f"Poisson at 1e16: {ours.mean():.1%} are odd, where numpy has {numpys.mean():.1%}")

table = exactrand.AliasTable([1, 2, 3])
print("an alias table with chances", *table.probabilities(), "gives", table.sample(rng, 10))

print("a normal to 50 places:", exactrand.Coins(2026).normal().decimal(50))
