"""Walking an algorithm's coin tree: feed it every string of digits, shortest first."""

from collections import Counter, deque
from fractions import Fraction

import exactrand


def walk(algorithm, base, budget):
    """The mass of each result on the branches that finished, and the mass of those still open."""
    finished, open_mass, pending = Counter(), Fraction(1), deque([()])
    for _ in range(budget):
        if not pending or len(pending[0]) > 60:
            break
        digits = pending.popleft()
        coins = exactrand.Coins.from_digits(digits, base)
        try:
            result = algorithm(coins)
        except EOFError:
            pending.extend((*digits, digit) for digit in range(base))
        else:
            finished[result] += Fraction(1, base ** len(digits))
            open_mass -= Fraction(1, base ** len(digits))
    return finished, open_mass


def brackets(finished, open_mass, chance, outcomes=()):
    """Whether each true chance lies between what has finished and that plus all that is open."""
    return all(
        float(finished[outcome]) - 1e-15 <= chance(outcome) <= float(finished[outcome] + open_mass) + 1e-15
        for outcome in {*finished, *outcomes}
    )


def mass_by_bin(finished, width):
    """A lazy real is uniform between its bounds, so its mass spreads evenly over them."""
    bins = Counter()
    for (low, high), mass in finished.items():
        for i in range(low // width, -(-high // width)):
            bins[i] += mass * (min(high, (i + 1) * width) - max(low, i * width)) / (high - low)
    return bins
