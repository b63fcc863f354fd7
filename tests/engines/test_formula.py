"""Formulas agree bit for bit with the slow reference, also at a tie."""

import numpy as np
import pytest

import exactrand
from exactrand._engines.cells.table import NORMAL
from support import reference
from support.reference_runs import DTYPES, compare
from support.tapes import ONES, Tape, awkward, seeded


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("name", ["normal", "laplace"])
def test_floats_agree_with_the_reference(name, dtype, words):
    compare(name, dtype, lambda: Tape(then=words(1)), 250)


@pytest.mark.parametrize("tail", [0, ONES])
def test_a_near_tie_takes_more_words(tail):
    """3 + 2.5 Z lands within 2**-165 of a midpoint of doubles."""
    first = next(word for word in seeded(4) if NORMAL.coarse_outcome(word) is not None and word % 2 == 0)
    for _ in range(64):
        first += 2
        (low, high), _ = reference.cell_variate(Tape([first]), NORMAL, long=False)
        ulp = reference.F(np.spacing(float(3 + 5 * low / 2)))
        tie = (3 + 5 * low / 2) // ulp * ulp + ulp / 2
        if 3 + 5 * low / 2 < tie < 3 + 5 * high / 2:
            break
    digits = int(((tie - 3) * 2 / 5 - low) / (high - low) * 2**115)
    words = [first, digits >> 64 << 13, digits & ONES, tail]
    tape = Tape(words)
    compare("normal", np.float64, lambda: Tape(words), 1)
    exactrand.Generator(tape).normal(3, 2.5)
    assert tape.used == 4
