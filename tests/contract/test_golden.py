"""The same everywhere: the same words give the same values on every vector path, compiler and C library."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

PATHS = ["portable", "avx2", "avx512"]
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


def started_with(cap):
    """The path that is chosen, and those whose loops are loaded; or the error."""
    code = """if True:
        import sys
        from exactrand._source.bulk import VECTOR_PATH
        loaded = [x for x in ("portable", "avx2", "avx512") if "exactrand._engines.simd." + x in sys.modules]
        print(VECTOR_PATH, *loaded)
    """
    environment = os.environ | {"EXACTRAND_SIMD": cap}
    return subprocess.run([sys.executable, "-c", code], cwd=HERE, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("cap", [*PATHS, "off"])
def test_the_cap_on_the_vector_path(cap):
    best = started_with("").stdout.split()[0]
    expected = min(best, cap.replace("off", "portable"), key=PATHS.index)
    assert started_with(cap).stdout.split() == [expected, expected]


def test_an_unknown_cap_is_refused():
    assert started_with("sse").stderr.endswith("EXACTRAND_SIMD must be 'avx512', 'avx2' or 'portable', got 'sse'\n")
