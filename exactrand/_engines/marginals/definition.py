"""Each category in turn takes its share of the items that the earlier ones left, until none is left.

A category reads no word if its share is certain because it is empty, or because all later ones are.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

from exactrand._arithmetic.exact.prefix import precision_for, until_accepted
from exactrand._engines.counts.definition import Plan, hypergeometric, weighted_binomial
from exactrand._engines.weights.exact_rows import ExactRow
from exactrand._source.words import Stream

Share = Callable[[int, int], int]  # from a category, and the items left


def draw(categories: int, items: int, share: Share) -> list[int]:
    counts = [0] * categories
    for category in range(categories - 1):
        if items == 0:
            break
        counts[category] = share(category, items)
        items -= counts[category]
    counts[-1] = items
    return counts


def draw_items(colors: Sequence[int], items: int, stream: Stream) -> list[int]:
    """For few items among many colours: they are drawn one by one, or else those that are left out are.

    All items stand in a row by colour, and those that have been taken are the first of theirs. An attempt picks one
    by Lemire's product on a word, and is rejected if that is taken.
    """
    starts = [0, *accumulate(colors)]
    total, counts = starts[-1], [0] * len(colors)

    def attempt() -> int | None:
        item, rest = divmod(stream.word() * total, 2**64)
        color = bisect_right(starts, item) - 1
        return color if rest >= 2**64 % total and item - starts[color] >= counts[color] else None

    for _ in range(min(items, total - items)):
        counts[until_accepted(attempt)] += 1
    return counts if items <= total - items else [own - count for own, count in zip(colors, counts, strict=True)]


def multinomial_share(stream: Stream, row: ExactRow, category: int, items: int, plan: Callable[..., Plan]) -> int:
    """A binomial, by the category's weight against that of all later ones. `plan` gets those two, roughly."""
    own = partial(row.total, category, category + 1, origin=category)
    later = partial(row.total, category + 1, len(row), origin=category)
    most_own, most_later = own(precision_for(0))[1], later(precision_for(0))[1]
    if most_own == 0 or most_later == 0:
        return items if most_own else 0
    return weighted_binomial(stream, plan(most_own, most_later), items, own, later)


def hypergeometric_share(stream: Stream, own: int, later: int, items: int, plan: Callable[[], Plan]) -> int:
    if own == 0 or later == 0:
        return items if own else 0
    return hypergeometric(stream, plan(), own, later, items)
