"""Print the benchmark's tables and draw its chart. All of it takes about ten minutes and 4 GB."""

import argparse
import os
import platform
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy is loaded

import against_numpy
import bits
import call_forms
import cliffs
import compiled
import densities
import formulas
import integers
import legacy
import numpy as np
import peers
import scipys_laws
import scipys_vectors
import scripts
import vectors
from timing import processor

from exactrand._source.bulk import VECTOR_PATH

DOCS = Path(__file__).parents[1] / "docs"
MARK = "<!-- bench/run.py --write-docs writes all that follows. -->\n"


def limits():
    from limits import limits

    return limits() if sys.platform == "linux" else "Memory and latency are measured only on Linux.\n"


# The sections of each page of the docs.
PAGES = {
    "performance.md": {
        "scripts": [scripts.scripts, call_forms.call_forms],
        "integers": [integers.single_calls, integers.integer_scripts],
        "legacy": [legacy.legacy_scripts],
        "bulk": [against_numpy.distributions, against_numpy.other_parameters, peers.fastest_peer],
        "vectors": [
            vectors.gaussians,
            vectors.precisions,
            vectors.dirichlets,
            vectors.counts,
            vectors.batches,
            vectors.without_replacement,
        ],
        "stats": [scipys_laws.laws, scipys_vectors.laws],
        "formulas": [formulas.formulas],
        "densities": [
            densities.densities,
            densities.masses,
            densities.new_parameters,
            densities.gibbs,
            densities.of_data,
        ],
        "numba": [compiled.in_numba, compiled.draws_in_numba],
        "cliffs": [cliffs.sweep, cliffs.odd_entries],
        "limits": [limits],
    },
    "more-figures.md": {
        "awkward": [cliffs.cliffs, vectors.slowest_calls],
        "sizes": [against_numpy.sizes, against_numpy.float32],
        "sources": [against_numpy.bit_generators, compiled.system_source, against_numpy.vector_paths],
        "methods": [against_numpy.additions],
        "peers": [peers.peers, peers.precision, peers.own_laws],
        "bits": [bits.tolls, bits.counts, bits.finite_methods],
    },
}
SECTIONS = {name: tables for sections in PAGES.values() for name, tables in sections.items()}


def draw_chart(path, machine):
    try:
        import chart
    except ModuleNotFoundError:
        print("No chart: matplotlib is missing.\n")
    else:
        chart.draw(path, machine)
        print(f"The chart is in {path}.\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="the sections to run")
    parser.add_argument("--chart", type=Path, default=Path("benchmark.png"), help="where the bulk section's chart goes")
    parser.add_argument("--write-docs", action="store_true", help="run all, and rewrite the docs' tables and chart")
    options = parser.parse_args()
    machine = f"{processor()}, {os.cpu_count()} cores, {VECTOR_PATH} path; "
    machine += f"Python {platform.python_version()}, numpy {np.__version__}"
    heading = f"Measured on: {machine}.\n"
    print(heading)
    for page, sections in PAGES.items():
        parts = [heading]
        for name in [name for name in sections if options.write_docs or name in options.only]:
            for section in sections[name]:
                parts.append(section())
                print(parts[-1], flush=True)
            if name == "bulk":
                draw_chart(DOCS / "performance.png" if options.write_docs else options.chart, machine)
        if options.write_docs:
            head = (DOCS / page).read_text("utf-8").partition(MARK)[0]
            (DOCS / page).write_text(head + MARK + "\n" + "\n".join(parts), "utf-8")


if __name__ == "__main__":
    main()
