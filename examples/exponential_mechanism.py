"""Choose a price with differential privacy, by the exponential mechanism (McSherry and Talwar, 2007).

Each price is chosen with a chance in proportion to exp(epsilon * revenue / (2 * sensitivity)). In floats that
underflows, so that a price can be impossible for one set of bids and possible for its neighbour. Here it cannot.
"""

from fractions import Fraction

import exactrand

bids = [3] * 40_000 + [5] * 30_000 + [8] * 20_000 + [10] * 15_000
prices = range(1, 11)
epsilon = Fraction(1, 2)

# One bidder changes the revenue by at most the highest price.
revenues = [price * sum(bid >= price for bid in bids) for price in prices]
scores = [epsilon * revenue / (2 * max(prices)) for revenue in revenues]

rng = exactrand.Generator(exactrand.SystemBits())
print("the price:", rng.choice(prices, log_weights=scores))

# The same law from the throws of a die, for a draw in public.
die = exactrand.Coins.from_digits("3105422513004152" * 4, base=6)
print("and from a die:", prices[exactrand.AliasTable.from_log_weights(scores).sample(die)])
