"""The staircases, audited in mpmath; and uniforms placed just beside each kind of threshold."""

import itertools
import math
from contextlib import nullcontext
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactrand
from exactrand._engines.counts.table import describe
from support import reference
from support.boundaries import disagreements
from support.counts import LAWS, real
from support.modes import MODES, filters_off, same, state_of
from support.tables import units_by_outcome
from support.tapes import ONES, Tape, awkward, seeded


@pytest.fixture(autouse=True)
def high_precision():
    with mpmath.workprec(400):
        yield


def audit_envelope(name, parameters, narrower=1):
    """The law falls away from its mode, so a step is highest at its inner end or at the mode. False if inverted."""
    sampler, support, log_chance = LAWS[name]
    origin, direction, stairs = sampler().plan(parameters)
    if stairs is None:
        return False
    index, centre, width = stairs
    (peak, units, _), (least, most) = describe(index), support(*parameters)
    heights = [F(own, peak) for own in units[:255]] + [F(units[255], peak << 5 + i // 16) for i in range(64)]
    with mpmath.workprec(256):
        exact = [real(x) for x in parameters]

        def log_at(offset):
            k = origin + direction * (centre + offset)
            return log_chance(k, *exact) if least <= k <= most else -mpmath.inf

        reach = max(2, centre >> 48)  # the mode is within this of the centre
        assert log_at(reach) >= log_at(reach + 1)
        assert log_at(-reach) >= log_at(-reach - 1)
        top, width = log_at(0), width // narrower
        for step, height in enumerate(heights):
            if step < 40 or step % 8 == 7:
                for offset in {step * width, min(step * width + reach // 2, (step + 1) * width - 1)}:
                    assert max(log_at(offset), log_at(~offset)) - top < mpmath.log(real(height))
    return True


@pytest.mark.parametrize(
    ("name", "narrow", "wide"),
    [
        ("poisson", [128.37], [128.37 + 2**-45]),
        ("binomial", [256, 0.5], [257, 0.5]),
        ("binomial", [2**62, 2.0**-62 * 128.36], [2**62, 2.0**-62 * 128.38]),
        ("binomial", [2**60, 1 - 2.0**-53], [2**60 + 2**52, 1 - 2.0**-53]),
        ("negative_binomial", [2.9371, 0.02237], [2.9371, 0.02236]),
        ("negative_binomial", [10**30, 1 - F(127, 10**30)], [10**30, 1 - F(129, 10**30)]),
        ("hypergeometric", [256, 256, 256], [257, 257, 257]),
    ],
)
def test_both_sides_of_the_switch_to_rejection(name, narrow, wide):
    assert not audit_envelope(name, narrow)
    assert audit_envelope(name, wide)


def spread(low, high):
    """Evenly in the logarithm, with every digit in play."""
    return st.integers(0, 10**9).map(lambda i: low * (high / low) ** (i * 0.6180339887498949 % 1) ** 2)


@settings(max_examples=25)
@given(spread(129, 9.2e18))
def test_poisson_envelope(lam):
    assert audit_envelope("poisson", [lam])


@settings(max_examples=25)
@given(spread(129, 4e18), spread(2.001, 1e15), st.booleans())
def test_binomial_envelope(mean, odds, mirrored):
    n = min(int(mean * odds), 2**63 - 1)
    assert audit_envelope("binomial", [n, 1 - F(mean) / n if mirrored else mean / n])


@settings(max_examples=25)
@given(spread(129, 1e18), spread(3, 1e15))
def test_negative_binomial_envelope(mean, n):
    assert audit_envelope("negative_binomial", [n, n / (n + mean)])


@settings(max_examples=25)
@given(spread(600, 1e9 - 1), spread(600, 1e9 - 1), st.floats(0.25, 0.75))
def test_hypergeometric_envelope(good, bad, share):
    assert audit_envelope("hypergeometric", [int(good), int(bad), int(share * (good + bad))])


def test_a_planted_narrow_staircase_fails_the_audit():
    with pytest.raises(AssertionError):
        audit_envelope("poisson", [1e6], narrower=2)


@pytest.mark.parametrize("index", range(5))
def test_staircase_columns_deal_out_the_units(index):
    _, units, columns = describe(index)
    dealt = units_by_outcome(columns, 2**23)
    assert [dealt[step] for step in range(256)] == units
    assert units[255] % 32 == 0


@MODES
@pytest.mark.parametrize("shape", ["scalar", "guide", "array"])
@pytest.mark.parametrize(
    ("name", "parameters"),
    [("poisson", [90.5]), ("binomial", [40, 0.7]), ("negative_binomial", [2.5, 0.3]), ("hypergeometric", [70, 30, 80])],
)
def test_inversion_beside_each_partial_sum(name, parameters, shape, mode):
    sampler, support, log_chance = LAWS[name]
    (least, most), direction = support(*parameters), sampler().plan(parameters)[1]
    values = [*range(least, min(most, 400) + 1)][::direction]
    sums = np.cumsum([mpmath.exp(log_chance(k, *map(real, parameters))) for k in values])
    words, expected = [], []
    for i in [i for i, total in enumerate(sums) if 1e-6 < total / sums[-1] < 1 - 1e-6][::3]:
        edge = int(sums[i] / sums[-1] * 2**64)
        for gap in 1, 2**12, 2**26, 2**29:  # from one word away to just outside the filter's margin
            words += [edge - gap, edge + gap]
            expected += [values[i], values[i + 1]]
        words += [edge, 0, edge, ONES]  # a tie, which the next word breaks
        expected += [values[i], values[i + 1]]
    tape, n = Tape(words), len(expected)
    draw = getattr(exactrand.Generator(tape), name)
    with mode():
        if shape == "scalar":
            found = [draw(*parameters) for _ in range(n)]
        else:
            found = draw(*(parameters if shape == "guide" else [[x] * n for x in parameters]), size=n)
    assert (list(found), tape.used) == (expected, len(words))


def step_word(columns, step):
    """The top 31 bits of a word that chooses the step."""
    own = [(step, 0)] if columns[step][0] else []
    lent = [(i, 2**23 - 1) for i, (threshold, alias) in enumerate(columns) if alias == step and threshold < 2**23]
    column, unit = (own + lent)[0]
    return column << 56 | unit << 33


@MODES
@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("poisson", [200]),
        ("poisson", [1e16]),
        ("binomial", [300, 0.55]),
        ("negative_binomial", [3, 0.01]),
        ("negative_binomial", [40.5, 1e-12]),
        ("hypergeometric", [10000, 20000, 25000]),
    ],
)
def test_rejection_beside_the_law_on_steps_and_in_the_tail(name, parameters, mode):
    sampler, support, log_chance = LAWS[name]
    origin, direction, (index, centre, width) = sampler().plan(parameters)
    (peak, units, columns), (least, most) = describe(index), support(*parameters)
    exact, tried = [real(x) for x in parameters], 0
    # A step, its height, and the words that place it in the tail: there, step 5 of the third flight.
    steps = [(step, F(units[step], peak), []) for step in (0, 1, 3, 7, 15, 30, 50)]
    steps.append((255 + 37, F(units[255], 128 * peak), [1 << 61, 5 << 60]))
    points = [(*step, width // 2) for step in steps]
    # And the least counts, where Stirling's series is at its worst.
    near_zero = [divmod(centre - 1 - k, width) for k in range(4)]
    points += [(step, F(units[step], peak), [], within) for step, within in near_zero if step < 255]
    for step, height, tail, within in points:
        for left in 0, 1:
            offset = step * width + within
            k = origin + direction * (centre + (~offset if left else offset))
            if not least <= k <= most:
                continue
            ratio = mpmath.exp(log_chance(k, *exact) - log_chance(origin + direction * centre, *exact))
            chance = ratio / real(height)
            more = int(-mpmath.log(chance, 2)) // 64 + 1  # words of the uniform after its first 32 bits
            if more > 40:
                continue
            first, place = step_word(columns, min(step, 255)) | left << 32, (2 * within + 1 << 63) // width
            for factor in (1 + F(sign, 2**power) for power in (30, 20, 12) for sign in (-1, 1)):
                u = min(int(mpmath.ldexp(chance * real(factor), 32 + 64 * more)), (1 << 32 + 64 * more) - 1)
                later = [u >> 64 * i & ONES for i in reversed(range(more))]
                tape = Tape([first | u >> 64 * more, place, *tail, *later])
                with mode():
                    found = getattr(exactrand.Generator(tape), name)(*parameters)
                kept = found == k and tape.used <= 2 + len(tail) + more
                assert kept == (factor < 1), (step, left, factor)
                tried += 1
    assert tried >= 32


@pytest.mark.parametrize("lam", [3e4, 1e16])
@pytest.mark.parametrize(
    ("shape", "size", "mode"),
    [((), 1, filters_off), ((), 1, nullcontext), ((), 5000, nullcontext), (40, 40, nullcontext)],
    ids=["exact", "single", "guide", "array"],
)
def test_each_place_in_a_step_has_as_many_words(lam, shape, size, mode):
    """2**64 % width words are left over. They are those whose product with the width has the least lower halves."""
    _, _, (index, _, width) = LAWS["poisson"][0]().plan([lam])
    first, common = step_word(describe(index)[2], 0), math.gcd(width, 2**64)
    left_over = 2**64 % width
    assert left_over > 0

    def draw(words):
        with mode():
            return exactrand.Generator(Tape(words)).poisson(np.full(shape, lam), size)

    for lower_half in left_over - common, left_over:
        place = lower_half // common * pow(width // common, -1, 2**64) % 2**64
        assert same(draw([first, place]), draw([])) == (lower_half < left_over)


@pytest.mark.parametrize("words", [seeded, awkward])
@pytest.mark.parametrize("lam", [4, 37.25])
def test_poisson_agrees_with_the_reference(lam, words):
    theirs, ours = Tape(then=words(2)), Tape(then=words(2))
    expected = [reference.poisson(theirs, lam) for _ in range(60)]
    assert exactrand.Generator(ours).poisson(lam, 60).tolist() == expected
    assert ours.used == theirs.used


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("poisson", [129]),
        ("poisson", [4097.5]),
        ("poisson", [9e18]),
        ("binomial", [258, 0.5]),
        ("binomial", [10**6, 0.9]),
        ("negative_binomial", [3, 0.02]),
        ("negative_binomial", [3.5, 1e-6]),
        ("hypergeometric", [260, 260, 260]),
    ],
)
def test_slices_change_no_value(name, parameters):
    """Only a call of many samples has slices."""
    whole, parts = (getattr(exactrand.default_rng(3), name) for _ in range(2))
    assert same(whole(*parameters, 200_000), np.concatenate([parts(*parameters, 5000) for _ in range(40)]))
    assert state_of(whole.__self__) == state_of(parts.__self__)


@pytest.mark.parametrize("name", ["poisson", "binomial", "negative_binomial"])
def test_scans_side_by_side_agree_with_single_ones(name):
    data = np.random.default_rng(4)
    means, chances = np.exp(data.uniform(-8, 6, 20_000)), data.uniform(0.05, 0.95, 20_000)
    arrays = {"poisson": [means], "binomial": [(2 * means).astype(int), chances]}.get(name, [means, chances])
    whole, single = (getattr(exactrand.default_rng(3), name) for _ in range(2))
    assert whole(*arrays).tolist() == [single(*given) for given in zip(*arrays, strict=True)]


@settings(max_examples=60)
@given(st.integers(1, 300), st.integers(1, 10**8), st.integers(1, 300))
def test_the_first_hypergeometric_chance(good, more, drawn):
    """Words just outside the filter's margin, on each side of P(0)."""
    bad = good + 2 * drawn + more
    first = F(math.comb(bad, drawn), math.comb(good + bad, drawn))
    for gap in -(2**28), 2**28:
        if 0 < (word := int(first * 2**64) + gap) < ONES:
            assert (exactrand.Generator(Tape([word])).hypergeometric(good, bad, drawn) == 0) == (gap < 0)


def test_a_scan_that_is_left_open_has_drawn_no_word_for_later_samples():
    """The first word straddles P(0) = 1/e, so the definition reads a second, and all later samples shift."""
    word = int(mpmath.floor(2**64 / mpmath.e))
    tapes = [[word, *itertools.islice(seeded(seed), 99)] for seed in range(12)]
    assert disagreements(lambda rng: rng.poisson([1.0] + [1000.0] * 19), tapes) == 0
