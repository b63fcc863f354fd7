"""`exactrand.RandomState` and `exactrand.random`, beside numpy's."""

import copy
import inspect
import pickle
import warnings
from fractions import Fraction

import dask.array as da
import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactrand
from exactrand import RandomState, random
from support.laws import ORDINARY
from support.modes import MODES, same
from support.tapes import Tape

NAMES = [name for name in dir(np.random.RandomState) if name[0] != "_"]
NUMPYS_OWN = {"bytes", "get_state", "random_integers", "seed", "set_state", "tomaxint"}
ROWS = [row for row in ORDINARY if row.method in NAMES and not row.options]


@pytest.fixture(autouse=True)
def global_state():
    source, state = np.random.get_bit_generator(), np.random.get_state()
    yield
    np.random.set_bit_generator(source)
    np.random.set_state(state)


def test_every_method_that_draws_a_variate_is_ours():
    assert set(NAMES) - set(vars(RandomState)) == NUMPYS_OWN
    assert [name for name in dir(RandomState) if name[0] != "_"] == NAMES
    assert not hasattr(RandomState(), "bit_generator")  # Dask tells the two classes apart by it


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.2.0", reason="numpy hides its signatures")
@pytest.mark.parametrize("name", NAMES)
def test_signatures_are_numpys(name):
    def described(kind):
        return [(x.name, x.kind, x.default) for x in inspect.signature(getattr(kind, name)).parameters.values()]

    assert described(RandomState) == described(np.random.RandomState)


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_each_law_gives_the_generators_values_in_numpys_types(row):
    for size in None, 3, (2, 20):
        try:
            numpys = getattr(np.random.RandomState(1), row.method)(*row.args, size=size)
        except (ValueError, TypeError):  # a batch, or another addition of ours
            continue
        sources = np.random.MT19937(1), np.random.MT19937(1)
        ours = getattr(RandomState(sources[0]), row.method)(*row.args, size=size)
        assert same(ours, getattr(exactrand.Generator(sources[1]), row.method)(*row.args, size=size))
        assert repr(sources[0].state) == repr(sources[1].state)
        assert (type(ours), np.shape(ours), np.asarray(ours).dtype) == (
            type(numpys),
            np.shape(numpys),
            np.asarray(numpys).dtype,
        )


def test_the_shared_rows_reach_every_law():
    others = {"choice", "permutation", "rand", "randint", "randn", "random_sample", "shuffle"}
    assert set(NAMES) - NUMPYS_OWN - {row.method for row in ROWS} <= others


@given(st.lists(st.integers(0, 3), max_size=4))
def test_lengths_are_a_size(lengths):
    size = tuple(lengths) or None
    assert same(RandomState(1).rand(*lengths), RandomState(1).random_sample(size))
    assert same(RandomState(1).rand(*lengths), exactrand.default_rng(np.random.RandomState(1)).random(size))
    assert same(RandomState(1).randn(*lengths), RandomState(1).standard_normal(size))


@pytest.mark.parametrize("seed", [0, 2**32 - 1, [1, 2, 3], np.arange(700), np.uint8(3)])
def test_seeds_and_states_are_numpys(seed):
    ours, theirs = RandomState(seed), np.random.RandomState(seed)
    assert repr(ours.get_state()) == repr(theirs.get_state())
    first = ours.randn(3)
    assert ours.get_state()[3:] == (0, 0)
    ours.seed(seed)
    assert same(ours.randn(3), first)
    ours.set_state(theirs.get_state())
    assert same(ours.randn(3), first)


def test_a_normal_that_numpy_has_saved_is_never_given():
    theirs, ours = np.random.RandomState(1), RandomState()
    theirs.randn()
    ours.set_state(theirs.get_state())
    assert ours.get_state()[3] == 1
    assert ours.randn() != theirs.randn()


class Labelled(RandomState):
    def __init__(self, source, seed):
        super().__init__(source(seed))


@pytest.mark.parametrize("source", [np.random.MT19937, np.random.PCG64, exactrand.SFC64x8])
@pytest.mark.parametrize("twin_of", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies_keep_the_class_the_attributes_and_the_place(source, twin_of):
    rng = Labelled(source, 1)
    rng.label = rng.randint(9)
    twin = twin_of(rng)
    assert (type(twin), twin.label) == (Labelled, rng.label)
    assert (twin.randint(99), twin.randn()) == (rng.randint(99), rng.randn())
    assert twin_of(rng.normal)(2, 3) == rng.normal(2, 3)
    assert type(twin_of(RandomState(exactrand.SystemBits())).rand()) is float


@MODES
@pytest.mark.parametrize("bounds", [(1, -1), (100, 1.0), (1e300, -1e300), (3e-320, 0), (1 + 2**-50, 1)])
def test_uniform_with_its_bounds_reversed(bounds, mode):
    """low + (high - low) U, rounded down, for the U of two words."""
    tape, (low, high) = Tape(), map(Fraction, bounds)
    with mode():
        values = RandomState(tape).uniform(*bounds, 50)
    assert tape.used == 100
    for value, first, second in zip(values, tape.played[::2], tape.played[1::2], strict=True):
        assert value <= low + (high - low) * Fraction(first << 64 | second, 2**128) < np.nextafter(value, np.inf)


def test_bounds_in_both_orders_in_one_array():
    lows = np.linspace(-2, 4, 301)
    rng = RandomState(1)
    assert same(RandomState(1).uniform(lows), [rng.uniform(low) for low in lows])


class OnlyFloat:
    def __float__(self):
        return 0.25


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("normal", lambda x: (x, x)),
        ("normal", lambda x: ([x, Fraction(1, 3)], [[x], [1]])),
        ("uniform", lambda x: (x,)),
        ("binomial", lambda x: (50, x, 3)),
        ("choice", lambda x: (2, 9, True, [x, 0.75])),
        ("dirichlet", lambda x: ([x, 2],)),
        ("multinomial", lambda x: (9, [x, 0.75])),
        ("multivariate_normal", lambda x: ([x], [[x]])),
    ],
)
def test_an_object_that_only_float_can_read(name, arguments):
    assert same(getattr(RandomState(1), name)(*arguments(OnlyFloat())), getattr(RandomState(1), name)(*arguments(0.25)))
    with pytest.raises(TypeError, match="real number"):
        getattr(exactrand.default_rng(1), name)(*arguments(OnlyFloat()))


def test_strings_and_balls():
    assert same(RandomState(1).normal(["1", "2.5"]), RandomState(1).normal([1, 2.5]))
    with pytest.raises(TypeError):
        RandomState(1).normal("1")
    with pytest.warns(exactrand.InexactWarning, match="loc is a ball"):
        assert RandomState(1).normal(flint.arb(10, 9)) == RandomState(1).normal(10)


@pytest.mark.parametrize(("n", "p"), [(1, 0), (5.5, 0), (1, 1e-40), (50, 1e-30), (1e300, 1e-300), (1e30, 0.5)])
def test_a_negative_binomial_that_the_generator_refuses_saturates(n, p):
    with pytest.warns(RuntimeWarning, match="saturates"):
        assert RandomState(1).negative_binomial([n, 3], [p, 1]).tolist() == [2**63 - 1, 0]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("multinomial", (5, [])),
        ("multinomial", (5, [], (2, 3))),
        ("multinomial", (-5, [])),
        ("multinomial", ([5], [1])),
        ("multinomial", (5, 1)),
        ("multinomial", (5, [[1]])),
        ("dirichlet", ([],)),
        ("dirichlet", ([1, 0],)),
        ("dirichlet", ([[1, 2]],)),
        ("dirichlet", (1,)),
        ("hypergeometric", (3, 3, 0)),
        ("multivariate_normal", ([[0]], [[1]])),
        ("multivariate_normal", ([0], [[[1]]])),
        ("multivariate_normal", ([0], [[1]], [2, 3])),
        ("multivariate_normal", ([0],)),
        ("choice", ([[1, 2]],)),
        ("choice", (3, (), True, [0, 1, 0])),
        ("choice", (["a", "b"], None, False, (0.5, 0.5))),
        ("rand", (2.0,)),
        ("rand", ((2, 3),)),
        ("randn", (-1,)),
        ("normal", (0, 1, 2, 3)),
        ("uniform", (np.nan, 1)),
        ("random_integers", (6,)),
        ("tomaxint", (2,)),
        ("bytes", (5,)),
    ],
)
def test_edges_give_numpys_shape_or_error(name, arguments):
    def outcome(kind):
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                result = getattr(kind(1), name)(*arguments)
        except Exception as error:
            return type(error)
        return type(result), np.shape(result), np.asarray(result).dtype

    assert outcome(RandomState) == outcome(np.random.RandomState)


def test_rand_goes_through_a_subclasses_own_method():
    class Rigged(RandomState):
        def random_sample(self, size=None):
            return size

        standard_normal = lambda self, size=None: size  # noqa: E731

    assert (Rigged().rand(2, 3), Rigged().random(4), Rigged().randn(5)) == ((2, 3), 4, (5,))
    with pytest.raises(TypeError, match="size"):
        RandomState().rand(size=3)


def test_a_table_draws_from_it_as_from_a_generator():
    table = exactrand.AliasTable([1, 2, 3])
    assert same(table.sample(RandomState(np.random.PCG64(1)), 30), table.sample(exactrand.default_rng(1), 30))


def test_dask_takes_the_class():
    values = da.random.RandomState(1, RandomState=RandomState).poisson(1e16, 400, chunks=100).compute()
    assert 0.3 < (values % 2).mean() < 0.7


def test_the_module_has_every_name():
    names = {*np.random.__all__, "get_bit_generator", "set_bit_generator", "bit_generator", "mtrand"}
    assert random.__all__ == np.random.__all__
    assert {name for name in dir(random) if name[0] != "_"} == names
    shared = {name for name in names if getattr(random, name) is getattr(np.random, name)}
    classes = {"BitGenerator", "MT19937", "PCG64", "PCG64DXSM", "Philox", "SFC64", "SeedSequence"}
    assert shared == classes | NUMPYS_OWN - {"tomaxint"} | {"get_bit_generator", "set_bit_generator", "bit_generator"}
    assert (random.RandomState, random.Generator) == (RandomState, exactrand.Generator)


def test_numpys_global_state_governs_the_module():
    expected = RandomState(5)
    np.random.seed(5)
    assert same(random.randn(3), expected.randn(3))
    assert np.random.randint(99) == expected.randint(99)
    state = np.random.get_state()
    assert (random.ranf(), random.sample()) == (expected.rand(), expected.rand())
    np.random.set_state(state)
    assert repr(random.mtrand._rand.get_state()) == repr(state)
    np.random.set_bit_generator(np.random.PCG64(3))
    assert random.gamma(2, 3) == exactrand.default_rng(3).gamma(2, 3)
    random.seed(4)
    assert random.choice(99) == np.random.RandomState(np.random.PCG64(4)).choice(99)


def test_a_function_of_the_module_is_a_plain_function():
    class Holder:
        draw = random.normal

    assert pickle.loads(pickle.dumps(random.normal)) is copy.deepcopy(random.normal) is Holder().draw
    assert Holder().draw(5, 0) == 5
    assert str(inspect.signature(random.normal)) == "(loc=0.0, scale=1.0, size=None)"
    assert random.normal.__name__ == "normal"
    assert "Generator.normal" in random.normal.__doc__
