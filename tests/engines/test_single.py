"""Straight-line code gives the values of the general path, and reads its words."""

import ctypes
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactrand
from exactrand._api.laws import LAWS, SINGLES
from exactrand._fill.driver import sample
from support.boundaries import beside_boundaries, disagreements
from support.float_modes import MODES, float_mode
from support.laws import ORDINARY
from support.modes import same, singles_off, state_of
from support.tapes import ONES, Tape, awkward

pytestmark = pytest.mark.skipif(not SINGLES, reason="this vector path has no straight-line code")

ROOT = Path(__file__).parents[2]
ROWS = [row for row in ORDINARY if row.method in SINGLES and not row.options]
EDGES = [0.0, -0.0, 1.0, 2.0, 0.5, 1 - 2.0**-53, 1 + 2.0**-52, 0.9995, 1.0005, 2.0**-256, 2.0**256, 2.0**52, 128.0, 1e9]
REALS = st.one_of(
    st.sampled_from(EDGES),
    st.floats(-8, 8).map(math.exp),
    st.floats(-200, 200).map(math.exp),
    st.floats(-5, 1),
    st.integers(0, 2**54),
)

_pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
_Single = ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_void_p] * 3, *[ctypes.c_double] * 3)


def bare_draw(name, seed):
    """A call of the code alone, at ordinary parameters."""
    values = next(row.args for row in ROWS if row.method == name.partition("/")[0])
    single, source = _Single(_pointer_in(SINGLES[name], None)), np.random.PCG64(seed)
    given = (ctypes.c_uint64 * 64)(), *map(float, (*values, 0, 0, 0)[:3])
    return lambda: single(source.ctypes.state, source.ctypes.next_uint64, *given)


def outcome(name, source, values, calls):
    try:
        return [sample(LAWS[name], source, values, None, None, None) for _ in range(calls)]
    except (ValueError, OverflowError, TypeError) as error:
        return np.array(repr(error), object)


def test_the_written_code_is_current():
    tool = runpy.run_path(ROOT / "tools" / "write_single.py")
    assert tool["text"]() == tool["PATH"].read_text("utf-8")


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", sorted(SINGLES))
@settings(max_examples=60, derandomize=True, deadline=None)
@given(data=st.data())
def test_any_parameters(name, data):
    values = tuple(data.draw(REALS) for _ in LAWS[name].parameters)
    kind = data.draw(st.sampled_from([np.random.PCG64, np.random.SFC64]))
    ours, general = exactrand.Generator(kind(1)), exactrand.Generator(kind(1))
    found = outcome(name, ours.bit_generator, values, 30)
    with singles_off():
        assert same(found, outcome(name, general.bit_generator, values, 30))
    assert state_of(ours) == state_of(general)


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_rare_branches(row):
    """Many draws meet slow cells, rejections and open lanes. Awkward words meet more."""
    ours, general = exactrand.default_rng(1), exactrand.default_rng(1)
    assert same([row.draw(ours, 4) for _ in range(2000)], row.draw(general, (2000, 4)))
    assert state_of(ours) == state_of(general)
    ours, general = Tape(then=awkward(1)), Tape(then=awkward(1))
    assert same(
        [row.draw(exactrand.Generator(ours), 1) for _ in range(40)], row.draw(exactrand.Generator(general), (40, 1))
    )
    assert ours.used == general.used


@pytest.mark.parametrize(
    ("name", "values", "place"),
    [
        ("normal", (1.5, 0.3), 1),
        ("uniform", (-1.0, 3.0), 0),
        ("lognormal", (0.5, 2.0), 1),
        ("gamma", (2.5, 3.0), 1),
        ("gamma", (1.1, 3.0), 2),
        ("beta", (0.5, 2.5), 4),
        ("poisson", (60.0,), 0),
        ("binomial", (100, 0.9), 0),
        ("negative_binomial", (3.5, 0.2), 0),
    ],
)
def test_words_beside_a_boundary(name, values, place):
    def draw(rng):
        return getattr(rng, name)(*values)

    tapes = list(beside_boundaries(draw, place, range(40 if place == 2 else 3)))
    assert tapes
    assert disagreements(draw, tapes) == 0


@pytest.mark.parametrize("name", sorted(SINGLES))
def test_ordinary_parameters_are_nearly_always_settled(name):
    """Else the tests above would compare the general path with itself."""
    assert np.isnan([bare_draw(name, seed)() for seed in range(500)]).mean() < 0.02


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", sorted(SINGLES))
def test_in_another_floating_point_mode_it_gives_up_or_agrees(name, mode):
    draws = [bare_draw(name, seed) for seed in range(20)]
    with float_mode(mode):
        found = [draw() for draw in draws]
    assert all(math.isnan(value) or value == bare_draw(name, seed)() for seed, value in enumerate(found))


@pytest.mark.parametrize("name", ["vonmises", "zipf"])
def test_arrays_that_meet_rejections_go_on_after_an_odd_entry(name):
    shapes = np.geomspace(1.2, 30, 3000)
    shapes[::7] = [1e100, 1 + 2.0**-20][name == "zipf"]
    values = (shapes,) if name == "zipf" else (np.where(shapes > 20, np.nan, 1), shapes)
    ours, general = exactrand.default_rng(1), exactrand.default_rng(1)
    with pytest.warns(RuntimeWarning, match="saturates") if name == "zipf" else np.errstate():
        found = getattr(ours, name)(*values)
        with singles_off():
            assert same(found, getattr(general, name)(*values))
    assert state_of(ours) == state_of(general)


def test_a_source_that_is_always_rejected_raises():
    with pytest.raises(RuntimeError, match="stuck"):
        exactrand.Generator(Tape(then=ONES)).gamma(2.5)
