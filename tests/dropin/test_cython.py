"""The example of the `cimport` API builds, and gives the values of the same loop in Python."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import exactrand
from support.boundaries import beside_boundaries
from support.modes import state_of
from support.tapes import Tape, awkward


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    folder = shutil.copytree(
        Path(__file__).parents[2] / "examples" / "cython", tmp_path_factory.mktemp("cython") / "walk"
    )
    subprocess.run([sys.executable, "setup.py", "build_ext", "--inplace"], cwd=folder, check=True, capture_output=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        return importlib.import_module("walk").walk


def walk_in_python(rng, steps, rate):
    place = 0.0
    for _ in range(steps):
        place = rng.normal(place, 0.5)
        for _ in range(rng.poisson(rate)):
            place += rng.gamma(2.5, 0.1)
    return place


def test_the_example(walk):
    compiled, plain = exactrand.default_rng(1), exactrand.default_rng(1)
    assert walk(compiled, 20_000, 1.5) == walk_in_python(plain, 20_000, 1.5)
    assert state_of(compiled) == state_of(plain)

    first, second = Tape(then=awkward(1)), Tape(then=awkward(1))  # these reach the exact path
    assert walk(exactrand.Generator(first), 300, 1.5) == walk_in_python(exactrand.Generator(second), 300, 1.5)
    assert first.used == second.used

    with pytest.raises(ValueError, match=r"lam must be at least 0.*-1\.0"):
        walk(compiled, 1, -1)


def test_a_normal_beside_a_rounding_boundary(walk):
    """The word that is varied has the last digits of the second normal, which is the first to be shifted."""
    one_step = Tape()
    walk_in_python(exactrand.Generator(one_step), 1, 0.0)
    tapes = list(beside_boundaries(lambda rng: walk_in_python(rng, 2, 0.0), one_step.used + 1, range(100)))
    assert len(tapes) > 100
    for words in tapes:
        first, second = Tape(words), Tape(words)
        assert walk(exactrand.Generator(first), 2, 0.0) == walk_in_python(exactrand.Generator(second), 2, 0.0)
        assert first.used == second.used
