"""numpy's own tests of its Generator, from the installed numpy, with our class swapped in."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

MODULES = ["test_smoke", "test_generator_mt19937", "test_generator_mt19937_regressions"]

# Each is explained in docs/moving-from-numpy.md.
DELIBERATE = {
    "test_random_distribution_of_lsb[float32-uint32]",
    "test_random_distribution_of_lsb[float64-uint64]",
    "test_uniform_range_bounds",
    "test_zipf_a_near_1",
}

# It pins numpy's stream to the values [1, 1, 1], which the shifted stream happens to give too.
PINNED_TO_LIKELY_VALUES = {"test_generator_mt19937.py::TestBroadcast::test_logseries"}


def outcomes(swap, names, folder):
    tests, report = Path(np.random.__file__).parent / "tests", folder / f"{swap}.json"
    (folder / "pytest.ini").touch()
    options = ["-q", "--tb=short", "-p", "support.numpy_swap", "-p", "no:cacheprovider", "-c", "pytest.ini"]
    options += ["--noconftest", f"--rootdir={tests}"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, *(f"{tests}/{name}" for name in names)],
        cwd=folder,
        env=os.environ
        | {"SWAP": swap, "SWAP_REPORT": str(report), "PYTHONPATH": str(Path(__file__).parents[1])},
        capture_output=True,
        text=True,
    )
    assert done.returncode in (0, 1), done.stdout + done.stderr
    return json.loads(report.read_text())


def test_numpys_tests_pass_unless_they_pin_its_stream(tmp_path):
    ours = outcomes("exactrand", [f"{name}.py" for name in MODULES], tmp_path)
    failed = {name for name, outcome in ours.items() if outcome == "failed"} - PINNED_TO_LIKELY_VALUES
    unpinned = {
        name for name, outcome in outcomes("shifted", sorted(failed), tmp_path).items() if outcome == "passed"
    }
    assert {name.rpartition("::")[2] for name in unpinned} <= DELIBERATE
    assert list(ours.values()).count("passed") > 0.85 * len(ours) > 500
