"""`python -m exactrand` does what `python` does, but for the samplers."""

import py_compile
import zipfile

import pytest

from support.scripts import RUNNER, run_python, run_script

REPORT = """
import sys
names = {key: value for key, value in globals().items() if key not in ("sys", "__builtins__")}
print(sys.argv, sys.path, sys.modules["__main__"].__dict__ is globals(), type(__builtins__), "numpy" in sys.modules)
print(type(names.pop("__loader__")), getattr(names.pop("__spec__"), "name", None), sorted(names.items()))
"""


def assert_as_python(folder, *arguments, options=(), stdin=None):
    ours, theirs = (run_python(folder, *options, *runner, *arguments, stdin=stdin) for runner in (RUNNER, ()))
    assert (ours.returncode, ours.stdout, ours.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)
    return ours


@pytest.mark.parametrize("options", [(), ("-P",)])
@pytest.mark.parametrize(
    "program",
    [
        "tool/__main__.py",
        "./link.py",
        "tool",
        "tool.zip",
        "tool.pyc",
        "-m tool",
        "-mtool.__main__",
        "-c",
        "-- link.py",
        "-",
        "none.py",
    ],
)
def test_each_kind_of_program(tmp_path, program, options):
    (tmp_path / "tool").mkdir()
    (tmp_path / "tool" / "__main__.py").write_text(REPORT)
    (tmp_path / "link.py").symlink_to(tmp_path / "tool" / "__main__.py")
    py_compile.compile(tmp_path / "tool" / "__main__.py", tmp_path / "tool.pyc")
    with zipfile.ZipFile(tmp_path / "tool.zip", "w") as archive:
        archive.writestr("__main__.py", REPORT)
    arguments = [*program.split(), *[REPORT] * (program == "-c"), "-m", "--help", "a b"]
    done = assert_as_python(tmp_path, *arguments, options=options, stdin=REPORT)
    is_missing = program == "none.py" or (options and program.startswith("-m"))
    assert ("'a b'" in done.stdout) != bool(is_missing)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("raise SystemExit(7)", 7),
        ("raise SystemExit('gone')", 1),
        ("def f():\n    1 / 0\ntry:\n    f()\nfinally:\n    raise KeyError(2)", 1),
        ("def f(:", 1),
        ("raise KeyboardInterrupt", -2),
        ("import sys\nsys.excepthook = lambda *given: print(given[2].tb_lineno)\n1 / 0", 1),
        ("import atexit, pickle\nclass A: ...\natexit.register(lambda: print(pickle.dumps(A())))", 0),
        ("# coding: latin-1\nprint(ascii('\xe9'))", 0),
    ],
)
@pytest.mark.parametrize("form", [["script.py"], ["-m", "script"]], ids=["file", "module"])
def test_endings(tmp_path, form, text, code):
    (tmp_path / "script.py").write_text(text, "latin-1")
    assert assert_as_python(tmp_path, *form).returncode == code


@pytest.mark.parametrize("first", ["numpy", "numpy.random", "scipy.stats", "exactrand", "exactrand.native"])
def test_it_is_exact_whatever_is_imported_first(tmp_path, first):
    script = f"""
        import sys
        print([name for name in ("numpy", "flint", "multiprocessing") if name in sys.modules])
        import {first}
        import numpy as np
        np.random.seed(1)
        value = np.random.randn()
        import exactrand
        print(value == exactrand.RandomState(1).randn(), type(np.__loader__).__name__)
        exactrand.uninstall()
        print(value == np.random.RandomState(1).randn())
    """
    assert run_script(tmp_path, script, "-Bmexactrand") == "[]\nTrue SourceFileLoader\nFalse\n"


@pytest.mark.parametrize(("arguments", "code"), [((), 2), (("--help",), 0), (("-m",), 2), (("-u", "x.py"), 2)])
def test_usage(tmp_path, arguments, code):
    done = run_python(tmp_path, *RUNNER, *arguments)
    assert done.returncode == code
    assert "usage: python -m exactrand" in done.stdout + done.stderr


@pytest.mark.parametrize(("last", "warns"), [("", True), ("import exactrand; exactrand.install()", False)])
def test_a_hook_that_gets_ahead_of_ours_is_told_of(tmp_path, last, warns):
    code = f"import sys, importlib.machinery as m; sys.meta_path.insert(0, m.PathFinder); import numpy; {last}"
    done = run_python(tmp_path, *RUNNER, "-c", code)
    assert (done.returncode, "InexactWarning: another import hook" in done.stderr) == (0, warns)
