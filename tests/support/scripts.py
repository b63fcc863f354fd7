"""Running a script in a process of its own."""

import os
import subprocess
import sys
import textwrap

RUNNER = ("-m", "exactrand")


def run_python(folder, *arguments, stdin=None, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=folder, input=stdin, text=True, capture_output=True, env=os.environ | environment
    )


def run_script(folder, text, *options, **environment):
    """What it prints. It must succeed. The options go before its name."""
    script = folder / "script.py"
    if not script.exists() or script.read_text() != textwrap.dedent(text):  # numba's caches look at its date
        script.write_text(textwrap.dedent(text))
    done = run_python(folder, *options, "script.py", **environment)
    assert done.returncode == 0, done.stderr
    return done.stdout
