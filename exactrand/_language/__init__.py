"""The one language of formulas, densities and guards: plain numpy, run on symbols.

symbols.py      takes numpy's functions and Python's operators; `terms.py` takes arrays of data
graph.py        what they record
operations.py   the table of operations: for each its exact enclosure, or its form in others (`forms.py`)
lowering.py     rewrites a graph in the operations that have enclosures; `products.py` then regroups a formula's
ranges.py       the exact range of a lowered graph; `sharpening.py` finds more terms that cancel
ideals.py       such a graph as a real to decide about
paths.py        follows each way through a function's `if`s
steps.py        a graph as plain data, for pickles
calculus/       logarithms, slopes and limits of a function of x
"""

from exactrand._language import operations, terms  # noqa: F401  (no symbol works until they have filled its tables)
