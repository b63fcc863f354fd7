"""numpy's own tests of its Generator and RandomState, from the installed numpy, with ours swapped in."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

MODULES = ["test_smoke", "test_generator_mt19937", "test_generator_mt19937_regressions"]
MODULES += ["test_randomstate", "test_randomstate_regression"]

# Each is explained in docs/moving-from-numpy.md.
DELIBERATE = {
    "test_dirichlet_bad_alpha",
    "test_pickle",
    "test_random_distribution_of_lsb[float32-uint32]",
    "test_random_distribution_of_lsb[float64-uint64]",
    "test_uniform_range_bounds",
    "test_vonmises_large_kappa[1000000000000000.0]",
    "test_zipf_a_near_1",
}

# It pins numpy's stream to the values [1, 1, 1], which the shifted stream happens to give too.
PINNED_TO_LIKELY_VALUES = {"test_generator_mt19937.py::TestBroadcast::test_logseries"}

# These two take half of the time, on tens of millions of samples.
LONG = "test_integers_small_dtype_chisquared or test_dirichlet_moderately_small_alpha"


def outcomes(swap, folder, keywords, only=()):
    tests, report = Path(np.random.__file__).parent / "tests", folder / f"{swap}.json"
    (folder / "pytest.ini").touch()
    options = ["-q", "--tb=no", "--assert=plain", "-c", "pytest.ini", "--noconftest", f"--rootdir={tests}"]
    options += ["-p", "support.numpy_swap", "-p", "no:cacheprovider", "-k", keywords]
    settings = {"SWAP": swap, "SWAP_REPORT": str(report), "SWAP_ONLY": json.dumps(sorted(only))}
    settings |= {"PYTHONPATH": str(Path(__file__).parents[1]), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", *options, *(tests / f"{name}.py" for name in MODULES)]
    done = subprocess.run(command, cwd=folder, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stdout + done.stderr
    return json.loads(report.read_text())


@pytest.mark.parametrize("keywords", [f"not ({LONG})", pytest.param("", marks=pytest.mark.slow)], ids=["quick", "all"])
def test_numpys_tests_pass_unless_they_pin_its_stream(tmp_path, keywords):
    ours = outcomes("exactrand", tmp_path, keywords)
    failed = {name for name, outcome in ours.items() if outcome == "failed"} - PINNED_TO_LIKELY_VALUES
    shifted = outcomes("shifted", tmp_path, keywords, failed)
    assert {name.rpartition("::")[2] for name in failed if shifted[name] == "passed"} <= DELIBERATE
    assert list(ours.values()).count("passed") > 0.75 * len(ours) > 600
