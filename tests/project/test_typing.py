import re
import runpy
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

SCRIPT = """
from fractions import Fraction
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import exactrand

rng = exactrand.default_rng(1)
base: np.random.Generator = rng
assert_type(rng.normal(), float)
assert_type(rng.normal(Fraction(1, 3), scale=2), float)
assert_type(rng.normal(size=3), NDArray[np.float64])
assert_type(rng.gamma([1, 2]), NDArray[np.float64])
assert_type(rng.gamma(np.ones(3)), NDArray[np.float64])
assert_type(rng.random(3, dtype=np.float32), NDArray[np.float32])
assert_type(rng.poisson(4), int)
assert_type(rng.binomial(5, 0.5, (2, 3)), NDArray[np.int64])
assert_type(rng.dirichlet([1, 2]), NDArray[np.float64])
assert_type(rng.choice(3, weights=[1, 2, 3]), int)
assert_type(rng.spawn(2)[0].discrete_laplace(), int)
assert_type(exactrand.AliasTable([1, 2]).sample(rng), int)
assert_type(exactrand.AliasTable([1, 2]).sample(rng, 5), NDArray[np.int64])
assert_type(exactrand.Coins(1).normal(), exactrand.LazyReal)
assert_type(exactrand.RandomState(1).randn(), float)
assert_type(exactrand.random.default_rng().normal(), float)
assert_type(exactrand.random.rand(), float)
exactrand.install()
rng.normal(sigma=1)  # type: ignore[call-overload]
"""


def test_mypy_sees_scalars_and_arrays(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


def test_the_stub_is_up_to_date():
    assert (
        runpy.run_path(ROOT / "tools" / "write_stub.py")["stub"]() == (ROOT / "exactrand" / "__init__.pyi").read_text()
    )


def stubtest(folder, *modules):
    """What mypy finds amiss in stubs. Cython hides the signatures of constructors, and the finality of classes."""
    command = [sys.executable, "-m", "mypy.stubtest", "--concise", "--ignore-missing-stub", "--ignore-disjoint-bases"]
    lines = subprocess.run([*command, *modules], cwd=folder, capture_output=True, text=True).stdout.splitlines()
    return [line for line in lines if not re.search(r"\.__init__ is inconsistent|@final|^Success", line)]


def test_each_stub_matches_its_compiled_module(tmp_path):
    stubs = [path for path in (ROOT / "exactrand").rglob("*.pyi") if path.with_suffix(".pyx").exists()]
    assert len(stubs) > 40
    assert stubtest(tmp_path, *(".".join(path.relative_to(ROOT).with_suffix("").parts) for path in stubs)) == []


def test_a_stub_that_has_drifted_is_caught(tmp_path):
    (tmp_path / "drifted.py").write_text("def kept(a): ...")
    (tmp_path / "drifted.pyi").write_text("def kept(a: int, b: int) -> None: ...\ndef gone() -> None: ...")
    assert len(stubtest(tmp_path, "drifted")) == 2
