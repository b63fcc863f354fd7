"""Print the benchmark's tables and draw its chart. All of it takes about eight minutes and 4 GB."""

import argparse
import os
import platform
import sys
from pathlib import Path

import against_numpy
import bits
import numpy as np
import peers
from timing import processor

from exactrand._source.words import VECTOR_PATH

DOCS = Path(__file__).parents[1] / "docs"
MARK = "<!-- bench/run.py --write-docs writes all that follows. -->\n"


def limits():
    from limits import limits

    return limits() if sys.platform == "linux" else "Memory and latency are measured only on Linux.\n"


SECTIONS = {
    "numpy": [against_numpy.distributions, against_numpy.other_parameters, against_numpy.arrays, against_numpy.float32],
    "methods": [against_numpy.additions],
    "sources": [against_numpy.bit_generators, against_numpy.vector_paths],
    "sizes": [against_numpy.sizes, against_numpy.small_calls],
    "peers": [peers.peers, peers.precision, peers.own_laws],
    "bits": [bits.tolls, bits.counts, bits.finite_methods],
    "limits": [limits],
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="the sections to run")
    parser.add_argument(
        "--chart", type=Path, default=Path("benchmark.png"), help="where the numpy section's chart goes"
    )
    parser.add_argument(
        "--write-docs", action="store_true", help="run all, and rewrite docs/performance.md and its chart"
    )
    options = parser.parse_args()
    machine = f"{processor()}, {os.cpu_count()} cores, {VECTOR_PATH} path; "
    machine += f"Python {platform.python_version()}, numpy {np.__version__}"
    parts = [f"Measured on: {machine}.\n"]
    print(parts[0])
    for name in SECTIONS if options.write_docs else options.only:
        for section in SECTIONS[name]:
            parts.append(section())
            print(parts[-1], flush=True)
        if name == "numpy":
            path = DOCS / "performance.png" if options.write_docs else options.chart
            try:
                import chart
            except ModuleNotFoundError:
                print("No chart: matplotlib is missing.\n")
            else:
                chart.draw(path, machine)
                print(f"The chart is in {path}.\n")
    if options.write_docs:
        page = DOCS / "performance.md"
        page.write_text(page.read_text("utf-8").partition(MARK)[0] + MARK + "\n" + "\n".join(parts), "utf-8")


if __name__ == "__main__":
    main()
