"""The check at import: its answers are the definitions' own, it reaches every block loop, and it can fail."""

import ctypes
import os
import re
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from exactrand._api import known_answers
from exactrand._api.copulas import GAUSSIAN_ANSWER
from exactrand._api.custom.density import DENSITY_ANSWER
from exactrand._api.stats.multivariate import MATRIX_ANSWER
from support.modes import BUILDS, filters_off

ANSWERS = {**known_answers.ANSWERS, "copula": GAUSSIAN_ANSWER, "density": DENSITY_ANSWER, "matrices": MATRIX_ANSWER}
ENGINES = Path(__file__).parents[2] / "exactrand" / "_engines"


@pytest.mark.parametrize("kind", ANSWERS)
def test_each_answer_is_what_the_definitions_give(kind):
    draws, answer = ANSWERS[kind]
    with filters_off():
        assert known_answers.checksum(draws) == answer


def block_loops():
    """The name of each capsule, with the place and the name of each function in its struct."""
    declarations = "".join(path.read_text("utf-8") + "\n\n" for path in ENGINES.rglob("*.pxd"))
    for path in sorted(ENGINES.rglob("*.pxi")):
        for struct, capsule in re.findall(r'cdef (\w+Loops) \w+.*?offer\("(\w+)"', path.read_text("utf-8"), re.S):
            body = re.search(rf"cdef struct {struct}:(.*?)\n\n", declarations, re.S)[1]
            yield from ((capsule, place, name) for place, name in enumerate(re.findall(r"\(\*(\w+)\)", body)))


def test_every_kind_of_loop_is_listed():
    assert {capsule for capsule, _, _ in block_loops()} == set(BUILDS[-1].capsules)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX")
@pytest.mark.parametrize(("capsule", "place", "name"), [x for x in block_loops() if x[2] != "of_words"])
def test_the_check_reaches_each_loop(capsule, place, name):
    """In a child, the loop is swapped for one that ends the process. `of_words` is `one`, for compiled callers."""
    get_pointer = ctypes.PYFUNCTYPE(ctypes.POINTER(ctypes.c_void_p), ctypes.py_object, ctypes.c_char_p)
    loops = get_pointer(("PyCapsule_GetPointer", ctypes.pythonapi))(BUILDS[-1].capsules[capsule], None)
    trap = ctypes.CFUNCTYPE(None)(lambda: os.kill(os.getpid(), signal.SIGKILL))
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of fork beside threads
        child = os.fork()
    if child == 0:
        try:
            loops[place] = ctypes.cast(trap, ctypes.c_void_p)
            for draws, _ in ANSWERS.values():
                known_answers.checksum(draws)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL


@pytest.mark.parametrize(
    ("before", "after", "kind"),
    [
        ("", "import exactrand", "words"),
        ("import exactrand", "exactrand.Copula.gaussian(0)", "the Gaussian copula"),
        ("import exactrand", "exactrand.DensitySampler(abs, (1, 2))", "densities"),
        ("import exactrand", "from exactrand import stats", "matrices"),
    ],
)
def test_a_wrong_answer_is_refused(before, after, kind):
    code = f"{before}\nimport zlib; zlib.crc32 = lambda data: 0\n{after}"
    done = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True)
    assert re.search(f"ImportError: this build of exactrand is faulty: .* loops for {kind} give", done.stderr)
