"""Every table and envelope, audited in mpmath. Planted faults show that each audit can fail."""

import math
from collections import Counter
from fractions import Fraction as F
from types import SimpleNamespace

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import iv

from exactrand._engines.counts import filter as counts
from exactrand._engines.cells.table import EXPONENTIAL, NORMAL, STRIP_OUTCOME, TAIL_OUTCOME
from exactrand._engines.counts.table import describe

iv.prec = 128


def interval(x):
    return iv.mpf(x.numerator) / x.denominator


def units_by_outcome(columns, capacity):
    units = Counter()
    for own, (threshold, alias) in enumerate(columns):
        units[own] += threshold
        units[alias] += capacity - threshold
    return units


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


def real(x):
    return mpmath.mpf(F(x).numerator) / F(x).denominator


def log_factorial(x):
    return mpmath.loggamma(x + 1)


def log_choose(n, k):
    return log_factorial(n) - log_factorial(k) - log_factorial(n - k)


# Each law's sampler, its support, and its log-probability up to a constant.
LAWS = {
    "poisson": (counts.Poisson, lambda lam: (0, math.inf), lambda k, lam: k * mpmath.log(lam) - log_factorial(k)),
    "binomial": (counts.Binomial, lambda n, p: (0, n), lambda k, n, p: log_choose(n, k) + k * mpmath.log(p / (1 - p))),
    "negative_binomial": (
        counts.NegativeBinomial,
        lambda n, p: (0, math.inf),
        lambda k, n, p: log_choose(n + k - 1, k) + k * mpmath.log(1 - p),
    ),
    "hypergeometric": (
        counts.Hypergeometric,
        lambda good, bad, n: (max(0, n - bad), min(good, n)),
        lambda k, good, bad, n: log_choose(good, k) + log_choose(bad, n - k),
    ),
}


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
        ("poisson", [128], [128 + 2**-45]),
        ("binomial", [256, 0.5], [257, 0.5]),
        ("binomial", [2**62, 2.0**-55], [2**62, 2.0**-55 * 1.001]),
        ("binomial", [2**60, 1 - 2.0**-53], [2**60 + 2**20, 1 - 2.0**-53]),
        ("negative_binomial", [3, 0.023], [3, 0.0229]),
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
