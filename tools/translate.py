"""Translate Cython modules to C, for the build. One process does many, as Cython is slow to start.

python tools/translate.py SOURCE... OUTPUT...
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build.Dependencies import create_dependency_tree
from Cython.Compiler.Main import CompilationOptions, Context, compile_single

ROOT = str(Path(__file__).resolve().parents[1])
DIRECTIVES = {"boundscheck": False, "wraparound": False, "cdivision": True, "auto_pickle": False, "binding": False}


def options(output=None):
    return CompilationOptions(language_level=3, include_path=[ROOT], compiler_directives=DIRECTIVES, output_file=output)


def dependencies_of(source, tree):
    """Cython's own search misses a module that is cimported by `from package cimport module`."""
    found, pending = set(), [source]
    while pending:
        for path in set(tree.all_dependencies(pending.pop())) - found:
            found.add(path)
            for package, name in re.findall(r"^from (\S+) cimport (\w+)$", Path(path).read_text("utf-8"), re.M):
                module = Path(ROOT, *package.split("."), f"{name}.pxd")
                pending += [str(module)] if module.exists() else []
    return found


def is_up_to_date(output, source, dependencies):
    """Outputs are numbered, so after a new module is added one may be that of another source."""
    changed = max(map(os.path.getmtime, [__file__, *dependencies]))
    name = source.resolve().relative_to(ROOT).as_posix()
    return output.exists() and output.stat().st_mtime > changed and name.encode() in output.read_bytes()


def main(sources, outputs):
    tree = create_dependency_tree(Context.from_options(options()))
    failed = False
    for source, output in zip(sources, outputs, strict=True):
        if is_up_to_date(Path(output), Path(source), dependencies_of(source, tree)):
            continue
        if compile_single(source, options(output), None).num_errors:
            Path(output).unlink(missing_ok=True)
            failed = True
    sys.exit(failed)


if __name__ == "__main__":
    paths = [os.path.abspath(path) for path in sys.argv[1:]]
    main(paths[: len(paths) // 2], paths[len(paths) // 2 :])
