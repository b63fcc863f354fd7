"""An object whose constructor never ran raises. A crash here ends the test process, which fails the run."""

import contextlib
import copy
import inspect
import operator
import pickle
import statistics
from fractions import Fraction as F

import numpy as np
import pytest

import exactrand
import exactrand.dask
import exactrand.finite

CLASSES = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (exactrand, exactrand.finite, exactrand.dask, exactrand.threaded)
    for name in module.__all__
    if inspect.isclass(getattr(module, name)) and name not in ("Rounded", "SFC64x8", "SystemBits")
}
OPERATIONS = [repr, str, float, len, copy.copy, pickle.dumps, lambda x: x < 1, lambda x: x < exactrand.Coins().normal()]


def half_made(kind):
    forgetful = type("Forgetful", (kind,), {"__init__": lambda self: None})
    return [kind.__new__(kind), forgetful()]


@pytest.mark.filterwarnings("ignore:This function is deprecated")
@pytest.mark.parametrize("name", CLASSES)
def test_no_method_of_a_half_made_object_gives_a_sample(name):
    rng, coins = exactrand.default_rng(1), exactrand.Coins(1)
    arguments = [(), (3,), (0.5,), (3, 0.5), (3, 3, 3), ([1, 2],), ([0], [[1]]), (rng,), (coins,)]
    for thing in half_made(CLASSES[name]):
        for operation in OPERATIONS:
            with contextlib.suppress(TypeError, AttributeError, pickle.PicklingError):
                operation(thing)
        for method in [key for key, _ in inspect.getmembers(type(thing), inspect.isroutine) if key[0] != "_"]:
            if not isinstance(inspect.getattr_static(type(thing), method), classmethod):
                for given in arguments:
                    with pytest.raises((TypeError, AttributeError, ValueError, IndexError, NotImplementedError)):
                        getattr(thing, method)(*given)


def test_half_made_objects_as_arguments():
    for source in half_made(exactrand.Coins) + half_made(exactrand.Generator):
        for sampler in exactrand.AliasTable([1, 2]), exactrand.finite.Scan([1, 2]), exactrand.ODESampler(abs, 1):
            with pytest.raises((TypeError, AttributeError)):
                sampler.sample(source)
    for real in half_made(exactrand.LazyReal):
        with pytest.raises(TypeError, match="comes from Coins"):
            operator.lt(exactrand.Coins(1).normal(), real)


def test_a_hand_made_rounded_claims_nothing():
    with pytest.raises(ValueError, match="did not come from"):
        _ = exactrand.Rounded(1, 3).man_exp
    with pytest.raises(AttributeError, match="did not come from"):
        _ = exactrand.Rounded(1, 4).direction
    assert pickle.loads(pickle.dumps(exactrand.Rounded(1, 3))) == F(1, 3)
    assert statistics.mean(exactrand.Rounded(n, 4) for n in (1, 1, 2)) == F(1, 3)
    assert exactrand.default_rng(1).normal(exactrand.Rounded(1, 3), 0) == np.float64(1) / 3


@pytest.mark.parametrize("position", [(0, 0, 65), (0, 0, -1), (0, 1, 3)])
def test_coins_refuse_an_impossible_position(position):
    with pytest.raises(ValueError, match="position"):
        exactrand.Coins(1).__setstate__({"position": position})
