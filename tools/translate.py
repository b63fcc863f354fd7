"""Translate Cython modules to C, for the build. One process does many, as Cython is slow to start.

python tools/translate.py SOURCE... OUTPUT...
"""

import os
import sys
from pathlib import Path

from Cython.Build.Dependencies import create_dependency_tree
from Cython.Compiler.Main import CompilationOptions, Context, compile_single

ROOT = str(Path(__file__).resolve().parents[1])
DIRECTIVES = {"boundscheck": False, "wraparound": False, "cdivision": True, "auto_pickle": False, "binding": False}


def options(output=None):
    return CompilationOptions(language_level=3, include_path=[ROOT], compiler_directives=DIRECTIVES, output_file=output)


def main(sources, outputs):
    tree = create_dependency_tree(Context.from_options(options()))
    failed = False
    for source, output in zip(sources, outputs, strict=True):
        changed = max(map(os.path.getmtime, [__file__, *tree.all_dependencies(source)]))
        if os.path.exists(output) and os.path.getmtime(output) > changed:
            continue
        if compile_single(source, options(output), None).num_errors:
            Path(output).unlink(missing_ok=True)
            failed = True
    sys.exit(failed)


if __name__ == "__main__":
    paths = [os.path.abspath(path) for path in sys.argv[1:]]
    main(paths[: len(paths) // 2], paths[len(paths) // 2 :])
