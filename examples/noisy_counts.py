"""Release a histogram with differential privacy."""

from fractions import Fraction

import exactrand

counts = {"north": 1204, "east": 37, "south": 0, "west": 512}

# Whoever can predict the source can take the noise off again. So it is the system's secure one, with no seed.
rng = exactrand.Generator(exactrand.SystemBits())

# Adding or removing a person changes one count by 1. So the scale 1 / epsilon gives epsilon-privacy.
# A Fraction keeps epsilon exactly as stated, and the count goes in as loc, so that nothing can overflow.
epsilon = Fraction(3, 10)
noisy = rng.discrete_laplace(list(counts.values()), 1 / epsilon)
print(f"released with epsilon = {epsilon}:", dict(zip(counts, noisy.tolist(), strict=True)))

# The other choice: discrete normal noise gives rho-concentrated privacy, with rho = 1 / (2 scale**2).
noisy = rng.discrete_normal(list(counts.values()), 5)
print(f"or released with rho = {Fraction(1, 2 * 5**2)}:", dict(zip(counts, noisy.tolist(), strict=True)))
