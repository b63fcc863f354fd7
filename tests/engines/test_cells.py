"""The kernels agree bit for bit with the slow reference, on random tapes and on tapes made for rare branches."""

import itertools
import random
from functools import partial

import numpy as np
import pytest

import exactrand
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL, STRIP_OUTCOME, TAIL_OUTCOME
from support import reference
from support.modes import same
from support.tapes import ONES, Tape, awkward, seeded

FLOATS = {
    "random": (reference.uniform, lambda rng, **k: rng.random(**k)),
    "standard_normal": (
        partial(reference.from_cells, table=NORMAL, signed=True),
        lambda rng, **k: rng.standard_normal(**k),
    ),
    "standard_exponential": (
        partial(reference.from_cells, table=EXPONENTIAL, signed=False),
        lambda rng, **k: rng.standard_exponential(**k),
    ),
    "normal": (
        partial(reference.from_cells, table=NORMAL, signed=True, loc=3, scale=2.5),
        lambda rng, **k: rng.normal(3, 2.5, **k),
    ),
    "laplace": (
        partial(reference.from_cells, table=EXPONENTIAL, signed=True, loc=1, scale=0.1),
        lambda rng, **k: rng.laplace(1, 0.1, **k),
    ),
    "von_neumann": (reference.von_neumann, lambda rng, **k: rng.standard_exponential(method="von_neumann", **k)),
    "karney": (reference.karney, lambda rng, **k: rng.standard_normal(method="karney", **k)),
}
DTYPES = [np.float64, np.float32, np.float16]


def compare(name, dtype, make_tape, count):
    slow, fast = FLOATS[name]
    theirs, ours = make_tape(), make_tape()
    expected = np.array([slow(theirs, dtype) for _ in range(count)], dtype)
    assert same(fast(exactrand.Generator(ours), size=count, dtype=dtype), expected)
    assert ours.used == theirs.used
    return expected


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("name", FLOATS)
def test_floats(name, dtype, words):
    compare(name, dtype, lambda: Tape(then=words(1)), 250)


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize(
    ("slow", "lam", "method"),
    [
        (reference.poisson, 4, "auto"),
        (reference.poisson, 37.25, "auto"),
        (reference.sorted_permutations, 1.3, "sorted_permutations"),
    ],
)
def test_poisson(slow, lam, method, words):
    theirs, ours = Tape(then=words(2)), Tape(then=words(2))
    assert exactrand.Generator(ours).poisson(lam, 60, method=method).tolist() == [slow(theirs, lam) for _ in range(60)]
    assert ours.used == theirs.used


def slow_word(table, digits):
    return next(top << 47 for top in range(2**17) if table.coarse_outcome(top << 47) is None) | digits % 2**47


def fine_word(table, outcome, height):
    """A word that chooses the fine outcome."""
    for column, unit in itertools.product([outcome % 4096, *range(4096)], [0, 2**24 - 1]):
        threshold, alias = table.fine_column(column)
        if (column if unit < threshold else alias) == outcome:
            return column << 52 | unit << 28 | height
    raise LookupError(outcome)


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
        low, high = 0, 2**28
        while high - low > 1:  # the height at which the reference starts to reject
            tape = Tape([first, fine_word(table, outcome, (low + high) // 2)])
            kept = reference.cell_variate(tape, table, long=False)[1] == first
            low, high = ((low + high) // 2, high) if kept else (low, (low + high) // 2)
        for height in max(low - 1, 0), low, min(low + 1, 2**28 - 1):
            words += [first, fine_word(table, outcome, height), *itertools.islice(seeded(height), 3)]
    compare(name, np.float64, lambda: Tape(words), 300)


@pytest.mark.parametrize("tail", [0, ONES])
def test_a_near_tie_takes_more_words(tail):
    """3 + 2.5 Z lands within 2**-180 of a midpoint of doubles."""
    first = next(word for word in seeded(4) if NORMAL.coarse_outcome(word) is not None and word % 2 == 0)
    for _ in range(64):
        first += 2
        (low, high), _ = reference.cell_variate(Tape([first]), NORMAL, long=False)
        ulp = reference.F(np.spacing(float(3 + 5 * low / 2)))
        tie = (3 + 5 * low / 2) // ulp * ulp + ulp / 2
        if 3 + 5 * low / 2 < tie < 3 + 5 * high / 2:
            break
    digits = int(((tie - 3) * 2 / 5 - low) / (high - low) * 2**128)
    tape = Tape([first, digits >> 64, digits & ONES, tail])
    compare("normal", np.float64, lambda: Tape([first, digits >> 64, digits & ONES, tail]), 1)
    exactrand.Generator(tape).normal(3, 2.5)
    assert tape.used == 4
