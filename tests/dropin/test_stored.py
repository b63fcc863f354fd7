import contextlib
import copy
import io
import pickle
from pathlib import Path

import pytest

import exactrand
from support.stored import examples

FIXTURES = sorted((Path(__file__).parent / "pickles").glob("*.pickle"))


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        assert not (module.startswith("exactrand") and "._" in f"{module}.{name}")
        return super().find_class(module, name)


def behaviour(name, thing):
    if isinstance(thing, exactrand.Generator):
        return thing.normal(size=3).tolist(), thing.spawn(1)[0].random()
    if isinstance(thing, exactrand.RandomState):
        return thing.randn(3).tolist()
    if isinstance(thing, exactrand.SystemBits):
        return thing.random_raw() != thing.random_raw()
    if isinstance(thing, exactrand.Coins):
        return thing.used, thing.integer(10**30)
    if name == "frozen law":
        return type(thing.dist), thing.rvs(30, 1).tolist()
    if name == "variable":
        return thing.sample(30, rng=1).tolist()
    if isinstance(thing, exactrand.Rounded):
        return thing, thing.direction
    if isinstance(thing, exactrand.FormulaSampler) or name.endswith("with a parameter"):
        return thing.sample(exactrand.default_rng(1), a=[0.5, 3] * 15).tolist()
    if hasattr(thing, "probabilities"):
        with contextlib.suppress(TypeError):  # of a table from log weights
            return thing.probabilities()
    return thing.sample(exactrand.default_rng(1), 30).tolist()


@pytest.mark.parametrize(
    "load",
    [
        *(lambda path=path: PublicOnly(io.BytesIO(path.read_bytes())).load() for path in FIXTURES),
        lambda: PublicOnly(io.BytesIO(pickle.dumps(examples()))).load(),
        lambda: copy.deepcopy(examples()),
    ],
    ids=[*(path.stem for path in FIXTURES), "now", "deepcopy"],
)
def test_stored_objects_open_whole(load):
    made = examples()
    for name, stored in load().items():
        assert type(stored) is type(made[name])
        assert behaviour(name, stored) == behaviour(name, made[name]), name


def test_each_release_has_a_fixture():
    assert {"0.1.0", "0.2.0", exactrand.__version__} <= {path.stem for path in FIXTURES}


class Labelled(exactrand.Generator):
    pass


def test_a_subclass_keeps_its_class_and_attributes():
    rng = Labelled(exactrand.default_rng(1).bit_generator)
    rng.label = "mine"
    assert type(rng.spawn(1)[0]) is Labelled
    for twin in pickle.loads(pickle.dumps(rng)), copy.deepcopy(rng):
        assert (type(twin), twin.label) == (Labelled, "mine")
