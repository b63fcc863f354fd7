"""The cell tables, audited in mpmath; and draws from them beside the slow reference, on tapes for rare branches."""

import itertools
import random
from bisect import bisect_left
from collections import Counter
from fractions import Fraction as F
from functools import partial
from operator import methodcaller
from types import SimpleNamespace

import numpy as np
import pytest
from mpmath import iv

import exactrand
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL, STRIP_OUTCOME, TAIL_OUTCOME
from support import reference
from support.boundaries import disagreements
from support.modes import filters_off
from support.reference_runs import DTYPES, compare
from support.tables import units_by_outcome
from support.tapes import Tape, awkward, seeded

iv.prec = 128


def interval(x):
    return iv.mpf(x.numerator) / x.denominator


def read_cells(table):
    """What the sampler's own look-ups give each outcome, beside what its acceptance test assumes."""
    return SimpleNamespace(
        coarse=Counter(table.coarse_outcome(top << 47) for top in range(2**17)),
        fine=units_by_outcome(map(table.fine_column, range(4096)), 2**24),
        pieces=[table.piece(outcome) for outcome in range(TAIL_OUTCOME + 1)],
    )


def audit_cells(table, data, outcomes=range(TAIL_OUTCOME + 1)):
    def curve(x):
        return table.height * iv.exp(-interval(x * x / 2 if table.gaussian else x))

    assert table.fine_unit * 2**36 == data.coarse[None]
    assert sum(data.coarse.values()) == 2**17
    for outcome in outcomes:
        sure, doubtful = data.pieces[outcome]
        assert (sure, doubtful) == (data.coarse[outcome], data.fine[outcome])
        box = interval(sure + doubtful * table.fine_unit)
        if outcome == STRIP_OUTCOME:
            assert box > curve(F(0)) * interval(table.edge(0))
        elif outcome == TAIL_OUTCOME:  # the density is log-concave, so it goes on halving at each step
            start = table.edge(STRIP_OUTCOME)
            assert box / 2 > curve(start) > 2 * curve(start + 1)
        else:
            left, right = table.edge(outcome), table.edge(outcome + 1)
            assert sure < curve(right) * interval(right - left) < curve(left) * interval(right - left) < box


@pytest.mark.parametrize("table", [NORMAL, EXPONENTIAL])
def test_cell_tables(table):
    audit_cells(table, read_cells(table))


@pytest.mark.parametrize(
    ("outcome", "sure", "doubtful", "dealt"),
    [(3500, 1, 0, True), (3500, 0, -1, True), (3500, 1, 0, False), (TAIL_OUTCOME, 0, -1, True)],
    ids=["sure box one too high", "envelope one too low", "alias off by one", "tail dropped"],
)
def test_a_planted_fault_fails_the_audit(outcome, sure, doubtful, dealt):
    data = read_cells(NORMAL)
    audit_cells(NORMAL, data, [outcome])
    data.pieces[outcome] = data.pieces[outcome][0] + sure, data.pieces[outcome][1] + doubtful
    if dealt:
        data.coarse.update({outcome: sure, 3499: -sure})
        data.fine[outcome] += doubtful
    with pytest.raises(AssertionError):
        audit_cells(NORMAL, data, [outcome])


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("name", ["standard_normal", "standard_exponential"])
def test_floats_agree_with_the_reference(name, dtype, words):
    compare(name, dtype, lambda: Tape(then=words(1)), 250)


def slow_word(table, digits):
    return next(top << 47 for top in range(2**17) if table.coarse_outcome(top << 47) is None) | digits % 2**47


def fine_word(table, outcome, height):
    """A word that chooses the fine outcome."""
    for column, unit in itertools.product([outcome % 4096, *range(4096)], [0, 2**24 - 1]):
        threshold, alias = table.fine_column(column)
        if (column if unit < threshold else alias) == outcome:
            return column << 52 | unit << 28 | height
    raise LookupError(outcome)


def last_height_kept(table, first, outcome, *later):
    """Where the reference starts to reject."""
    low, high = 0, 2**28
    while high - low > 1:
        tape = Tape([first, fine_word(table, outcome, (low + high) // 2), *later])
        kept = reference.cell_variate(tape, table, long=False)[1] == first
        low, high = ((low + high) // 2, high) if kept else (low, (low + high) // 2)
    return low


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(("name", "table"), [("standard_normal", NORMAL), ("standard_exponential", EXPONENTIAL)])
def test_no_tail_is_cut_and_zero_is_approached(name, table, dtype):
    far = [slow_word(table, 2**46), fine_word(table, TAIL_OUTCOME, 0), 1 << 53, *[0] * 30]
    assert compare(name, dtype, lambda: Tape(far), 1)[0] == table.edge(STRIP_OUTCOME) + 10.5
    near = [slow_word(table, 0), fine_word(table, STRIP_OUTCOME, 0), 0, 0, 0, 2**63]
    assert compare(name, dtype, lambda: Tape(near), 1)[0] == dtype(float(table.edge(0)) * 2.0**-239)


@pytest.mark.parametrize(("name", "table"), [("standard_normal", NORMAL), ("standard_exponential", EXPONENTIAL)])
def test_points_beside_the_curve_and_spare_mass(name, table):
    chance, words = random.Random(3), []
    for outcome in [4096, 0, 1919, 1920, 3967, *chance.sample(range(3968), 20)]:
        first = slow_word(table, chance.getrandbits(47))
        low = last_height_kept(table, first, outcome)
        for height in max(low - 1, 0), low, min(low + 1, 2**28 - 1):
            words += [first, fine_word(table, outcome, height), *itertools.islice(seeded(height), 3)]
    compare(name, np.float64, lambda: Tape(words), 300)


@pytest.mark.parametrize(("name", "table"), [("standard_normal", NORMAL), ("standard_exponential", EXPONENTIAL)])
def test_the_curve_at_the_very_edge_of_a_heights_range(name, table):
    """x is moved to where two words no longer keep the point. There only the bound on exp's error can tell."""
    draw, slow = methodcaller(name), slow_word(table, 0)
    for outcome in range(3200, 3968, 24):
        fine = fine_word(table, outcome, last_height_kept(table, slow | 2**46, outcome))

        def needs_more(digits, fine=fine):
            tape = Tape([slow | digits, fine])
            with filters_off():
                draw(exactrand.Generator(tape))
            return tape.used > 2

        edge = bisect_left(range(2**47), True, key=needs_more)
        assert 0 < edge < 2**47 - 2**12
        assert disagreements(draw, [[slow | edge + gap, fine] for gap in (-4, 0, 2**4, 2**8, 2**12)]) == 0


@pytest.mark.parametrize("outcome", [STRIP_OUTCOME, TAIL_OUTCOME])
@pytest.mark.parametrize(("name", "table"), [("standard_normal", NORMAL), ("standard_exponential", EXPONENTIAL)])
def test_points_beside_the_curve_in_the_strip_and_the_tail(name, table, outcome):
    first = slow_word(table, 2**44)
    for step in 2**63, 2**62:
        edge = last_height_kept(table, first, outcome, step)
        assert 0 < edge < 2**28 - 1
        for height in edge - 1, edge, edge + 1:
            compare(name, np.float64, partial(Tape, [first, fine_word(table, outcome, height), step]), 1)
