"""A pytest plugin that runs numpy's own tests on another Generator class, and records each outcome.

SWAP=exactrand puts ours in. SWAP=shifted puts in numpy's own, reading from a few words further on: the tests
that then fail are those that pin numpy's stream.
"""

import json
import os
from pathlib import Path

import numpy as np

import exactrand


class Shifted(np.random.Generator):
    """Every call of a distribution starts three words late."""


def _shifted(name):
    def method(self, *args, **kwargs):
        if name != "choice" or kwargs.get("p") is not None or (len(args) > 3 and args[3] is not None):
            self.bit_generator.random_raw(3)
        return getattr(super(Shifted, self), name)(*args, **kwargs)

    return method


for _name in dir(np.random.Generator):
    if _name[0] != "_" and _name != "spawn" and getattr(exactrand.Generator, _name) is not getattr(Shifted, _name):
        setattr(Shifted, _name, _shifted(_name))

SWAPPED = exactrand.Generator if os.environ["SWAP"] == "exactrand" else Shifted
outcomes = {}


def pytest_pycollect_makeitem(collector):
    """The test modules bind numpy's names when they are imported."""
    names = vars(collector.module)
    names["Generator"] = SWAPPED
    for name, value in list(names.items()):
        if type(value) is np.random.Generator:
            names[name] = SWAPPED(value.bit_generator)


def name_of(test):
    return test.nodeid.rpartition("/")[2]


def pytest_collection_modifyitems(items):
    """SWAP_ONLY, a JSON list, picks tests by name."""
    if only := json.loads(os.environ["SWAP_ONLY"]):
        items[:] = [item for item in items if name_of(item) in only]


def pytest_runtest_logreport(report):
    if report.when == "call" or report.outcome != "passed":
        outcomes[name_of(report)] = report.outcome


def pytest_sessionfinish():
    Path(os.environ["SWAP_REPORT"]).write_text(json.dumps(outcomes))
