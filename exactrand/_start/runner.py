"""`python -m exactrand`: run a program as `python` would, with `install()` called once it imports numpy."""

import builtins
import io
import os
import runpy
import sys
from importlib.machinery import BuiltinImporter, SourceFileLoader, SourcelessFileLoader
from pkgutil import get_importer
from types import ModuleType, TracebackType
from typing import Any, NoReturn

from exactrand._start.workers import install_with_numpy

_USAGE = """\
usage: python -m exactrand (script.py | -m module | -c command | -) [argument ...]

Run a program with numpy's samplers made exact. Python's own options go before -m exactrand."""

_BAD_COMMAND = 2  # Python's exit code for that


def _refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(_BAD_COMMAND)


def _set_first_path(entry: str, always: bool = False) -> None:
    """Python has put the current folder there, unless it was told to add nothing."""
    if not sys.flags.safe_path:
        sys.path[0] = entry
    elif always:
        sys.path.insert(0, entry)


def _run_module(name: str, sets_argv: bool) -> None:
    """This is the function that Python itself calls."""
    runpy._run_module_as_main(name, sets_argv)  # type: ignore[attr-defined]


def _run_file(script: str, names: dict[str, Any]) -> None:
    path = os.getcwd() if script == "." else os.path.join(os.getcwd(), script)
    if get_importer(path) is not None:  # a folder or a zip file
        _set_first_path(path, always=True)
        _run_module("__main__", False)
        return
    try:
        with io.open_code(path) as file:
            source = file.read()
    except OSError as error:
        _refuse(f"{sys.orig_argv[0]}: can't open file {path!r}: [Errno {error.errno}] {error.strerror}")
    _set_first_path(os.path.dirname(os.path.realpath(path)))
    is_compiled = path.endswith(".pyc")
    loader = (SourcelessFileLoader if is_compiled else SourceFileLoader)("__main__", path)
    names.update(__file__=path, __cached__=None, __loader__=loader)
    code: Any = loader.get_code("__main__") if is_compiled else compile(source, path, "exec", dont_inherit=True)
    exec(code, names)


def _run(arguments: list[str], names: dict[str, Any]) -> None:
    first, *rest = arguments
    if first == "--" and rest:
        sys.argv[:] = rest
        _run_file(rest[0], names)
    elif first[:2] in ("-m", "-c"):
        if not (first[2:] or rest):
            _refuse(f"Argument expected for the {first} option\n{_USAGE}")
        value = first[2:] or rest.pop(0)
        sys.argv[:] = [first[:2], *rest]
        if first[:2] == "-m":
            _run_module(value, True)
        else:
            _set_first_path("")
            exec(compile(value, "<string>", "exec", dont_inherit=True), names)
    elif first == "-":
        sys.argv[:] = arguments
        _set_first_path("")
        names.update(__file__="<stdin>", __cached__=None)
        exec(compile(sys.stdin.buffer.read(), "<stdin>", "exec", dont_inherit=True), names)
    elif first.startswith("-"):
        _refuse(f"Unknown option: {first}\n{_USAGE}")
    else:
        sys.argv[:] = arguments
        _run_file(first, names)


def _hide_own_frames(traceback: TracebackType | None) -> None:
    """The error goes on to Python, which ends as it always does, but shows it from the program's first frame."""
    while traceback is not None and traceback.tb_frame.f_globals is globals():
        traceback = traceback.tb_next
    programs_hook = sys.excepthook

    def hook(kind: type[BaseException], error: BaseException, _: Any) -> None:
        sys.excepthook = programs_hook
        sys.last_traceback = traceback
        programs_hook(kind, error.with_traceback(traceback), traceback)

    sys.excepthook = hook


def main() -> None:
    arguments = sys.argv[1:]
    if arguments[:1] in (["-h"], ["--help"]):
        print(_USAGE)
        return
    if not arguments:
        _refuse(_USAGE)
    if "install" not in vars(sys.modules["exactrand"]):
        del sys.modules["exactrand"]  # only its first lines have run, and an import is to run them all
    install_with_numpy()
    module = sys.modules["__main__"] = ModuleType("__main__")
    vars(module).update(__builtins__=builtins, __loader__=BuiltinImporter)
    if sys.version_info < (3, 14):
        module.__annotations__ = {}
    try:
        _run(arguments, vars(module))
    except SystemExit:
        raise
    except BaseException as error:
        _hide_own_frames(error.__traceback__)
        raise
