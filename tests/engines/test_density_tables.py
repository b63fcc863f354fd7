"""The tables of densities and mass functions, audited in mpmath, and points put just beside their curves."""

import itertools
import math
from fractions import Fraction as F
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from scipy import special

import exactrand
from exactrand._engines.density.table import COARSE_BITS, FINE_BITS, HEIGHT_BITS, PLACE_BITS
from support.counts import real
from support.curves import HALF_LINE, LINE, table_for, word_for
from support.modes import MODES
from support.tables import units_by_outcome
from support.tapes import ONES, Tape

mp, inf = mpmath, math.inf
NUMPY = SimpleNamespace(**vars(np), gamma=special.gamma, i1=special.i1, k0=special.k0)
MPMATH = SimpleNamespace(**vars(mp), i1=lambda x: mp.besseli(1, x), k0=lambda x: mp.besselk(0, x))

# Each has its formula, its support, and whether it is of whole numbers.
CURVES = {
    "a gamma over a root": ("x**2 * M.exp(-x) / (1 + M.sqrt(x))", HALF_LINE, False),
    "waves": ("(2 + M.sin(3 * x)) * M.log(2 + x**2)", (-4, 3), False),
    "a pole": ("x**-0.75 * M.exp(-x)", HALF_LINE, False),
    "kinks and steps": ("M.exp(-abs(x - 0.3)) * (1 + (x > 1.1) + M.floor(3 * x) % 2)", (-5, 5), False),
    "bessel": ("M.i1(x) * M.k0(2 * x)", (0.01, 20), False),
    "a ratio of gammas": ("M.gamma(x + 0.5) / M.gamma(x + 2.25)", HALF_LINE, True),
    "both signs": ("M.exp(-abs(x - 20) / 3e4)", (-(10**6), 10**5), True),
}


def both_ways(name):
    formula, support, is_whole = CURVES[name]
    ours, theirs = (eval(f"lambda x: {formula}", {"M": library}) for library in (NUMPY, MPMATH))
    return ours, (lambda x: theirs(mp.floor(x))) if is_whole else theirs, support, is_whole


def height_at(table, outcome, mass):
    """As a share of a box's fine units."""
    units = mass * mp.ldexp(table.scale, table.exponent) - int(table.floors[outcome])
    return units / (int(table.units[outcome]) * mp.mpf(table.fine_unit))


def height_in_box(table, box, pdf, place):
    low, high = table.extent(box)
    x = low + (high - low) * place if high > 0 else high - (high - low) * place
    return height_at(table, box, pdf(real(x)) * real(high - low))


def faults_in(table, pdf, boxes):
    """Those whose floor, lines or top are on the wrong side of the density, at some of its points."""
    faults = set()
    for box, place in itertools.product(boxes, [F(1, 2**40), F(3, 7), 1 - F(1, 2**40)]):
        height = height_in_box(table, box, pdf, place) * 2**HEIGHT_BITS
        lines = table.under[box].tolist(), table.over[box].tolist()
        under, over = (start + (rise * int(place * 2**PLACE_BITS) >> PLACE_BITS) for start, rise in lines)
        if not max(under, 0) <= height <= min(over, 2**HEIGHT_BITS):
            faults.add(box)
    return faults


@pytest.mark.parametrize("name", CURVES)
def test_each_box_holds_its_curve(name):
    ours, theirs, support, is_whole = both_ways(name)
    table = table_for(ours, support, is_whole)
    boxes = [box for box in range(0, len(table.boxes.starts), 5) if max(map(abs, table.extent(box))) < 1e30]
    low_top, high_floor, high_line, low_line = sorted(boxes, key=lambda box: -table.floors[box])[:4]
    table.units[low_top] -= table.units[low_top] // 20 + 1
    table.floors[high_floor] += 1
    table.under[high_line, 0] += 2**HEIGHT_BITS // 20
    table.over[low_line, 0] -= 2**HEIGHT_BITS // 20
    with mp.workprec(250):
        assert faults_in(table, theirs, boxes) == {low_top, high_floor, high_line, low_line}


def test_whole_boxes_are_proved_in_mpmaths_intervals(monkeypatch):
    """Of a falling density, whose plain intervals are as tight as the table's own bounds."""
    monkeypatch.setattr(iv := mp.iv, "prec", 100)
    table = table_for(lambda x: np.exp(-x * x) + 1 / (1 + x**4), (0, 6))
    unit = iv.mpf(table.scale) * iv.mpf(2) ** table.exponent
    for box in table.floored:
        low, high = map(float, table.extent(box))
        x = iv.mpf([low, high])
        units = (iv.exp(-x * x) + 1 / (1 + x**4)) * (high - low) * unit - int(table.floors[box])
        assert units.a >= 0 and units.b <= int(table.units[box]) * table.fine_unit


@pytest.mark.parametrize("name", CURVES)
def test_the_boxes_tile_the_support_and_are_dealt_their_units(name):
    ours, _, (low, high), is_whole = both_ways(name)
    table = table_for(ours, (low, high), is_whole)
    extents = [table.extent(box) for box in range(len(table.units)) if table.tail(box) is None]
    for tail in filter(None, map(table.tail, range(len(table.units)))):
        extents.append(tuple(sorted([tail.anchor + tail.distance, tail.anchor if tail.is_pole else inf])))
    extents.sort()
    assert all(before[1] == after[0] for before, after in itertools.pairwise(extents))
    assert (extents[0][0], extents[-1][1]) == (low, high + is_whole)

    for columns, units in (table.coarse, table.floors[table.floored]), (table.fine, table.units):
        dealt = units_by_outcome([divmod(x, 2**32)[::-1] for x in columns.columns.tolist()], 2**columns.unit_bits)
        assert [dealt[outcome] for outcome in range(len(units))] == units.tolist()
    assert int(table.floors.sum()) + F(table.fine_unit) * 2**FINE_BITS == 2**COARSE_BITS


def test_the_largest_table_keeps_the_fields_of_a_word_apart():
    table = table_for(lambda x: 2 + np.sin(x), (0.0, 30_000.0))
    assert len(table.units) > 50_000
    assert table.coarse.column_bits + table.coarse.unit_bits + int(table.boxes.shifts[table.floored].max()) + 1 <= 64


def drawn_at(sampler, table, outcome, place, height):
    """From words for a point at that height above the floor. If it is not kept, those after them give another."""
    digits = int(mp.ldexp(height, HEIGHT_BITS + 192))
    first = [word_for(table.coarse, None), word_for(table.fine, outcome) | digits >> 192, int(place * 2**64)]
    tape = Tape([*first, digits >> 128 & ONES, 0, digits >> 64 & ONES, 0, digits & ONES])
    return sampler.sample(exactrand.Generator(tape)), tape.used


@MODES
@pytest.mark.parametrize("name", ["a pole", "a ratio of gammas"])
def test_points_beside_the_curve(name, mode):
    """The height is put just under and just over the density that mpmath gives, in boxes of every kind."""
    ours, theirs, support, is_whole = both_ways(name)
    table, tried = table_for(ours, support, is_whole), 0
    sampler = (exactrand.MassSampler if is_whole else exactrand.DensitySampler)(ours, support)
    for box in [box for box in range(0, len(table.boxes.starts), 150) if 0 < table.extent(box)[0] < 2**40]:
        low, high = table.extent(box)
        x = low + (high - low) * F(5, 16)
        with mp.workprec(300):
            for factor in (
                1 - F(1, 2**6),
                1 + F(1, 2**6),
                1 - F(1, 2**20),
                1 + F(1, 2**20),
                1 + F(1, 2**55),
                1 - F(1, 2**55),
            ):
                if 2.0**-40 < (height := height_in_box(table, box, theirs, F(5, 16)) * real(factor)) < 1:
                    with mode():
                        found, _ = drawn_at(sampler, table, box, F(5, 16), height)
                    assert (found == (math.floor(x) if is_whole else float(x))) == (factor < 1), (box, factor)
                    tried += 1
    assert tried > 30


TAILS = {
    "heavy": ("x**-1.01", (1, inf)),
    "pole at 0": ("x**-0.99 * M.exp(-x)", HALF_LINE),
    "pole at 1": ("(1 - x * x)**-0.875", (-1, 1)),
    "with a logarithm": ("M.log(x)**2 * x**-1.125", (1, inf)),
    "wavy": ("(2 + M.sin(M.log(x))) * x**-1.0625", (1, inf)),
    "both ways": ("1 / (1 + x * x)", LINE),
    "0/0": ("M.sin(x)**2 / M.expm1(x)", HALF_LINE),
    "two powers": ("(x**0.25 + x**0.3125)**-3.5", HALF_LINE),
}


def height_in_tail(table, outcome, pdf, u):
    tail = table.tail(outcome)
    distance = real(tail.distance) * real(u) ** real(tail.power)
    return height_at(table, outcome, pdf(real(tail.anchor) + distance) * abs(distance) / real(u * tail.decay)), distance


@pytest.mark.parametrize("name", TAILS)
def test_each_tail_holds_its_curve(name):
    ours, theirs = (eval(f"lambda x: {TAILS[name][0]}", {"M": library}) for library in (np, mp))
    table = table_for(ours, TAILS[name][1])
    outcomes = [outcome for outcome in range(len(table.units)) if table.tail(outcome)]
    assert outcomes and not table.assumed
    with mp.workprec(3000):
        for outcome, u in itertools.product(outcomes, [1 - F(1, 2**30), F(2, 3), F(1, 5), F(1, 1000), F(1, 2**64)]):
            if name != "0/0" or table.tail(outcome).is_pole:
                assert table.under[outcome, 0] / 2**HEIGHT_BITS <= height_in_tail(table, outcome, theirs, u)[0] <= 1


@MODES
@pytest.mark.parametrize("name", ["heavy", "pole at 0", "pole at 1", "wavy"])
@pytest.mark.parametrize("u", [F(63, 64), F(1, 4)])
def test_points_beside_the_curve_in_a_tail(name, u, mode):
    ours, theirs = (eval(f"lambda x: {TAILS[name][0]}", {"M": library}) for library in (np, mp))
    table, sampler = table_for(ours, TAILS[name][1]), exactrand.DensitySampler(ours, TAILS[name][1])
    outcome = max((outcome for outcome in range(len(table.units)) if table.tail(outcome)), key=table.units.__getitem__)
    with mp.workprec(600):
        height, distance = height_in_tail(table, outcome, theirs, u)
        x = real(table.tail(outcome).anchor) + distance
        x = inf if x > 2**1024 else float(F(*mp.libmp.to_rational(x._mpf_)))
        for factor in 0.5, 1 - F(1, 2**50), 1 + F(1, 2**50):
            with mode():
                assert (drawn_at(sampler, table, outcome, u, height * real(F(factor)))[0] == x) == (factor < 1)
