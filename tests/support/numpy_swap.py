"""A pytest plugin that runs numpy's own tests on other classes, and records each outcome.

SWAP=exactrand puts ours in. SWAP=shifted puts in numpy's own, reading from a few words further on: the tests
that then fail are those that pin numpy's stream.
"""

import json
import os
import types
from pathlib import Path

import numpy as np

import exactrand

WITH_NUMPYS_VALUES = {"integers", "permutation", "permuted", "randint", "shuffle", "spawn"}


def _shifted(numpys, ours):
    """A subclass in which every call of a distribution starts three words late."""

    def late(name):
        def method(self, *args, **kwargs):
            if name != "choice" or kwargs.get("p") is not None or (len(args) > 3 and args[3] is not None):
                self._bit_generator.random_raw(3)
            return getattr(numpys, name)(self, *args, **kwargs)

        return method

    names = [name for name in dir(numpys) if name[0] != "_" and getattr(ours, name) is not getattr(numpys, name)]
    return type(numpys.__name__, (numpys,), {name: late(name) for name in set(names) - WITH_NUMPYS_VALUES})


if os.environ["SWAP"] == "exactrand":
    SWAPPED = exactrand.random
else:
    SWAPPED = types.SimpleNamespace(**vars(np.random))
    SWAPPED.Generator = _shifted(np.random.Generator, exactrand.Generator)
    SWAPPED.RandomState = _shifted(np.random.RandomState, exactrand.RandomState)
    for _name in set(vars(SWAPPED.RandomState)) & set(np.random.__all__):
        setattr(SWAPPED, _name, types.MethodType(getattr(SWAPPED.RandomState, _name), np.random.mtrand._rand))
outcomes = {}


def pytest_pycollect_makeitem(collector):
    """The test modules bind numpy's names when they are imported."""
    names = vars(collector.module)
    for name, value in list(names.items()):
        if value is np.random:
            names[name] = SWAPPED
        elif value is np.random.Generator or value is np.random.RandomState:
            names[name] = getattr(SWAPPED, value.__name__)
        elif type(value) is np.random.Generator:
            names[name] = SWAPPED.Generator(value.bit_generator)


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
