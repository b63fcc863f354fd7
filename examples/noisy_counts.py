"""Release a histogram with differential privacy. It needs randomgen, for a cryptographic source."""

import secrets
from fractions import Fraction

from randomgen import ChaCha

import exactrand

counts = {"north": 1204, "east": 37, "south": 0, "west": 512}

# The key is secret, and is used once. Whoever knows it can take the noise off again.
rng = exactrand.Generator(ChaCha(key=secrets.randbits(256), rounds=20))

# Adding or removing a person changes one count by 1. So the scale 1 / epsilon gives epsilon-privacy.
# A Fraction keeps epsilon exactly as stated, and the count goes in as loc, so that nothing can overflow.
epsilon = Fraction(3, 10)
noisy = rng.discrete_laplace(list(counts.values()), 1 / epsilon)
print(f"released with epsilon = {epsilon}:", dict(zip(counts, noisy.tolist(), strict=True)))

# The other choice: discrete normal noise gives rho-concentrated privacy, with rho = 1 / (2 scale**2).
noisy = rng.discrete_normal(list(counts.values()), 5)
print(f"or released with rho = {Fraction(1, 2 * 5**2)}:", dict(zip(counts, noisy.tolist(), strict=True)))
