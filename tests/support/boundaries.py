"""Words that put a sample just beside a change of its value, where a bound that is too small would show."""

import contextlib
import itertools

import exactrand
from support.modes import filters_off, same, singles_off
from support.tapes import ONES, Tape, seeded

GAPS = [sign << power for power in (0, 1, *range(16, 56, 4)) for sign in (-1, 1)]


def beside_boundaries(draw, place, seeds, start=()):
    """Lists of words. In each, the word at `place` is some way from one at which `draw(rng)` changes."""
    for seed in seeds:
        words = [*start, *itertools.islice(seeded(seed), 60)]

        def with_word(word, words=words):
            return [*words[:place], word, *words[place + 1 :]]

        def value(word):
            return draw(exactrand.Generator(Tape(with_word(word))))

        low, high = words[place] >> 1, words[place] | ONES >> 1
        first = value(low)
        if same(value(high), first):
            continue
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if same(value(middle), first) else (low, middle)
        yield from (with_word(low + gap) for gap in GAPS if 0 <= low + gap <= ONES)


def disagreements(draw, tapes):
    """How many tapes give another value, or another count of words, than the definition does: alone, or in a block."""
    count = 0
    for words in tapes:
        outcomes = []
        for mode in filters_off, contextlib.nullcontext, singles_off:
            with mode():
                outcomes.append((draw(exactrand.Generator(tape := Tape(words))), tape.used))
        (exact, used), *filtered = outcomes
        count += any(not same(value, exact) or own_used != used for value, own_used in filtered)
    return count
