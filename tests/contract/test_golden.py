"""Rule 5: the same words give the same values on every vector path, compiler and C library."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "environment",
    [{}, {"EXACTRAND_SIMD": "avx2"}, {"EXACTRAND_SIMD": "portable", "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-AVX2"}],
    ids=["best", "avx2", "portable"],
)
def test_golden_streams(environment):
    command = [sys.executable, "-m", "support.golden"]
    printed = subprocess.check_output(command, cwd=HERE.parent, env=os.environ | environment)
    assert json.loads(printed) == json.loads((HERE / "golden_streams.json").read_text())


@pytest.mark.parametrize(
    ("cap", "printed"), [("portable", "portable"), ("off", "portable"), ("sse", "EXACTRAND_SIMD must be")]
)
def test_the_cap_on_the_vector_path(cap, printed):
    command = [sys.executable, "-c", "from exactrand._source.bulk import VECTOR_PATH; print(VECTOR_PATH)"]
    done = subprocess.run(command, cwd=HERE, env=os.environ | {"EXACTRAND_SIMD": cap}, capture_output=True, text=True)
    assert printed in done.stdout + done.stderr
