"""Reading an alias table."""

from collections import Counter


def units_by_outcome(columns, capacity):
    units = Counter()
    for own, (threshold, alias) in enumerate(columns):
        units[own] += threshold
        units[alias] += capacity - threshold
    return units
