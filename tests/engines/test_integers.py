"""Integers, shuffles and choices without weights: numpy's very values, types, errors and final state."""

import array
import collections
import warnings

import numpy as np
import pytest
import randomgen
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp

import exactrand
from exactrand._source.bulk import READS_HALVES_IN_BULK
from support.modes import same
from support.tapes import ONES, Tape, awkward

SOURCES = [*(getattr(np.random, name) for name in READS_HALVES_IN_BULK), exactrand.SFC64x8, randomgen.Xoshiro256]
DTYPES = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "?"]
FACES = {"Generator": "integers", "RandomState": "randint"}

each_source = pytest.mark.parametrize("source", SOURCES, ids=lambda kind: kind.__name__)
each_face = pytest.mark.parametrize("face", FACES)


def outcome(call, rng):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call(rng)
        except Exception as error:
            result = type(error)
    return result, [x.category for x in caught]


def layout(x):
    return x.flags.c_contiguous, x.flags.f_contiguous, x.flags.writeable


def assert_as_numpy(face, *calls, source=np.random.PCG64):
    """The calls follow one another, so that each meets the half that the last has left over."""
    sources = source(1), source(1)
    ours, theirs = getattr(exactrand, face)(sources[0]), getattr(np.random, face)(sources[1])
    for place, call in enumerate(calls):
        (found, our_warnings), (expected, their_warnings) = outcome(call, ours), outcome(call, theirs)
        assert (type(found), our_warnings) == (type(expected), their_warnings), place
        assert same(found, expected), place
        assert not isinstance(found, np.ndarray) or layout(found) == layout(expected), place
        states = [x.played if isinstance(x, Tape) else repr(x.state) for x in sources]
        assert states[0] == states[1], place


def limits(dtype):
    return (0, 1) if dtype == "?" else (int(np.iinfo(dtype).min), int(np.iinfo(dtype).max))


def integers(face, *arguments, **keywords):
    return lambda rng: getattr(rng, FACES[face])(*arguments, **keywords)


def shuffled(make, *axis):
    def call(rng):
        x = make()
        rng.shuffle(x, *axis)
        return x

    return call


def test_numpys_halves_are_read_in_bulk():
    assert all(READS_HALVES_IN_BULK.values())


@each_source
@each_face
@pytest.mark.parametrize("dtype", DTYPES)
def test_integers_of_every_width(face, dtype, source):
    least, most = limits(dtype)
    counts = [1, 2, 3, 6, 129, 255, 256, 1000, 40_000, 2**16, 10**7, 2**31 + 1, 2**32 - 1, 2**32, 2**32 + 1, 3 * 2**61]
    counts = [n for n in (*counts, 2**63 + 1, 2**64 - 1, 2**64) if n <= most - least + 1]
    sizes = None, 1, 3, (2, 4), 33, 513, 3001
    calls = [integers(face, most + 1 - n, most + 1, size, dtype) for n in counts for size in sizes]
    assert_as_numpy(face, *calls, integers(face, least, least + 2, 20_001, dtype), source=source)


@each_face
@pytest.mark.parametrize("dtype", ["?", "u1", "i8"])
def test_a_call_of_several_batches(face, dtype):
    high = min(limits(dtype)[1], 2**40) + 1
    calls = [integers(face, 0, n, 1_100_001, dtype) for n in (min(high, 3), high)]
    assert_as_numpy(face, *calls, lambda rng: rng.permutation(600_001))


@each_face
@pytest.mark.parametrize("seed", range(3))
def test_words_with_long_runs_reach_each_rejection(face, seed):
    calls = [
        integers(face, 0, n, size, dtype)
        for dtype, n in [("u1", 7), ("u2", 999), ("u4", 7), ("i8", 10**6), ("i8", 2**40 + 1), ("u8", 2**64 - 1)]
        for size in (None, 2, 700)
    ]
    calls += [lambda rng: rng.permutation(700), lambda rng: rng.choice(700, 90, replace=False)]
    assert_as_numpy(face, *calls, source=lambda _: Tape(then=awkward(seed)))


@pytest.mark.parametrize(("bits", "dtype"), [(8, "u1"), (16, "u2")])
@pytest.mark.parametrize("face", FACES)
def test_each_value_comes_from_equally_many_pieces(face, bits, dtype):
    """The tape has every piece once. 101 outcomes have a mask of 7 bits."""
    halves = np.arange(2**bits, dtype=f"<{dtype}").view("<u4").astype(np.uint64)
    each = 2**bits // (101 if face == "Generator" else 128)
    tape = Tape(halves << np.uint64(32))
    values = integers(face, 0, 101, 101 * each, dtype)(getattr(exactrand, face)(tape))
    assert np.bincount(values).tolist() == [each] * 101
    assert tape.used <= len(halves)


@st.composite
def arrays_of_bounds(draw):
    dtype = draw(st.sampled_from(DTYPES))
    least, most = limits(dtype)
    shapes = draw(hnp.mutually_broadcastable_shapes(num_shapes=2, max_dims=3, max_side=9))
    middle = draw(st.integers(least, min(most, 2**63 - 1) - 1))
    reaches = st.sampled_from([0, 1, 2, 5, 200, 2**32 - 2, 2**32 - 1, 2**32, 2**62])
    lows = draw(hnp.arrays("i8", shapes.input_shapes[0], elements=reaches.map(lambda n: max(middle - n, least))))
    highs = reaches.map(lambda n: min(middle + 1 + n, most + 1, 2**63 - 1))
    size = draw(st.sampled_from([None, (40, *shapes.result_shape)]))
    return lows, draw(hnp.arrays("i8", shapes.input_shapes[1], elements=highs)), size, dtype


@settings(max_examples=200)
@given(st.sampled_from(list(FACES)), st.sampled_from(SOURCES), arrays_of_bounds())
def test_arrays_of_bounds(face, source, arguments):
    assert_as_numpy(face, integers(face, 9), *[integers(face, *arguments)] * 2, source=source)


@each_face
@pytest.mark.parametrize("source", [np.random.PCG64, np.random.MT19937, lambda _: Tape(then=awkward(1))])
@pytest.mark.parametrize("highs", [[5, 2**31 + 1], [2**32 + 1, 3 * 2**61], [1, 2, 5], [1, 3 * 2**61], [1, 5, 2**40]])
def test_long_arrays_of_bounds_that_read_pieces_words_or_nothing(face, source, highs):
    """Some of these bounds reject a quarter of the attempts, or more."""
    calls = [integers(face, 0, np.random.default_rng(size).choice(highs, size)) for size in (1, 12, 257, 3001)]
    assert_as_numpy(face, *calls, source=source)


ODD_BOUNDS = [0, 1, -1, 2, 5, 256, 2**63 - 1, 2**63, 2**64, 2**64 + 1, -(2**63), -(2**63) - 1, 7.9, -0.5, 1e30, True]
ODD_BOUNDS += [np.uint64(2**63), np.int8(-3), np.float32(4), np.array(6), "5", None, [3, 300], [2.5], [[], []]]
ODD_BOUNDS += [[2**63], np.array([4, 5], "u8"), np.array([True]), np.ma.array([9, 8], mask=[1, 0]), range(2, 5)]


@settings(max_examples=1500)
@given(
    st.sampled_from(list(FACES)),
    st.sampled_from(ODD_BOUNDS),
    st.sampled_from(ODD_BOUNDS),
    st.sampled_from([None, None, (), 0, (2, 0), 2, [3, 2], np.int64(2), np.array([1, 2]), 2.0]),
    st.sampled_from([int, int, bool, np.int64, np.longlong, "l", "u8", "i1", np.dtype("u2"), ">i4", float, None, "?"]),
    st.booleans(),
)
def test_any_arguments_give_numpys_result_or_error(face, low, high, size, dtype, endpoint):
    if type(size) is float:  # of two faults, either may be named
        low, high, dtype = 0, 1, int
    keywords = {"endpoint": endpoint} if face == "Generator" else {}
    assert_as_numpy(face, integers(face, low, high, size, dtype, **keywords))


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((5, 3), "low >= high: got low=5, high=3"),
        ((0,), "high <= 0: got low=0, high=0"),
        ((-1, 3, None, "u1"), "low is out of bounds for uint8: got low=-1"),
        ((2**64,), "high is out of bounds for int64: got low=0, high=18446744073709551616"),
        (([[1], [4]], [9, 4]), r"low >= high: got low=4, high=4 at index \[1, 1\]"),
    ],
)
def test_bad_bounds_are_named_before_a_word_is_drawn(arguments, text):
    tape = Tape()
    with pytest.raises(ValueError, match=text):
        exactrand.Generator(tape).integers(*arguments)
    assert tape.used == 0


@each_source
@each_face
def test_shuffles_of_vectors(face, source):
    lengths = 0, 1, 2, 3, 5, 52, 512, 513, 514, 1025, 5000
    calls = [shuffled(lambda n=n, dtype=dtype: np.arange(n).astype(dtype)) for n in lengths for dtype in ("i8", "u1")]
    for dtype in "i2", "f4", "c16", "S3", "U11", object, "M8[s]", np.dtypes.StringDType(), "i1, O":
        calls.append(lambda rng, dtype=dtype: shuffled(lambda: np.arange(70).astype(dtype))(rng).tolist())
    calls += [shuffled(lambda n=n: list(range(n))) for n in lengths]
    calls += [lambda rng, n=n: rng.permutation(n) for n in (*lengths, -1, True, np.int64(4), np.uint8(4))]
    assert_as_numpy(face, *calls, shuffled(lambda: np.arange(90)[::-3]), source=source)


@st.composite
def views(draw):
    """A function that makes an array of any layout."""
    shape = draw(hnp.array_shapes(min_dims=0, max_dims=4, min_side=0, max_side=6))
    order = draw(st.permutations(range(len(shape))))
    steps = tuple(slice(None, None, draw(st.sampled_from([1, 1, 1, 2, -1]))) for _ in shape)
    dtype = draw(st.sampled_from(["i8", "f4", "u1", "S7", object]))
    return lambda: np.arange(np.prod(shape, dtype=int)).astype(dtype).reshape(shape)[(*steps, ...)].transpose(order)


@settings(max_examples=400)
@given(views(), st.integers(-5, 4))
def test_any_layout_and_axis(make, axis):
    def in_place(rng):
        x = make()
        assert rng.permuted(x, axis=axis, out=x) is x
        return x

    assert_as_numpy(
        "Generator",
        shuffled(make, axis),
        lambda rng: rng.permutation(make(), axis),
        lambda rng: rng.permuted(make(), axis=axis),
        lambda rng: rng.permuted(make()),
        lambda rng: rng.permuted(make(), axis=axis, out=make()),
        in_place,
        lambda rng: rng.choice(make(), axis=axis),
        lambda rng: rng.choice(make(), (2, 1), False, axis=axis),
    )
    assert_as_numpy("RandomState", shuffled(make), lambda rng: rng.permutation(make()), lambda rng: rng.choice(make()))


def test_long_lines_and_many_of_them():
    def make():
        return np.arange(700_000, dtype="i4").reshape(1000, 700)

    calls = [shuffled(make, 0), shuffled(make, 1), *(lambda rng, i=i: rng.permuted(make(), axis=i) for i in (0, 1))]
    assert_as_numpy("Generator", *calls)


def read_only():
    x = np.arange(5)
    x.flags.writeable = False
    return x


@each_face
@pytest.mark.parametrize(
    "make",
    [
        read_only,
        lambda: np.ma.masked_less(np.arange(9), 3),
        lambda: np.arange(12).view(np.matrix).reshape(6, 2),
        lambda: np.lib.stride_tricks.as_strided(np.arange(9), (9, 2), (8, 0)),
        lambda: np.zeros(5, "V0"),
        lambda: array.array("i", range(9)),
        lambda: collections.deque(range(9)),
        lambda: bytearray(b"abcdef"),
        lambda: dict(enumerate("abcd")),
        lambda: (1, 2, 3),
        lambda: [[1, 2], [3, 4], [5, 6]],
        lambda: "abc",
        lambda: 2.5,
    ],
)
def test_other_things_to_shuffle(face, make):
    assert_as_numpy(face, lambda rng: repr(shuffled(make)(rng)), lambda rng: rng.permutation(make()))


def test_a_list_that_is_resized_meanwhile_is_left_alone():
    items = list(range(9))
    with pytest.raises(ValueError, match="changed its length"):
        exactrand.Generator(Tape(then=(items.clear() or word for word in awkward(1)))).shuffle(items)
    assert items == []


@each_source
@each_face
def test_choice_without_replacement(face, source):
    """numpy's Generator has two methods, and these lie on both sides of each limit between them."""
    cases = [(1, 1), (5, 0), (5, 5), (700, 699), (10_000, 9000), (10_001, 200), (10_001, 201), (10_001, 500)]
    cases += [(10_001, 501), (10_001, 10_001)]
    if face == "RandomState":
        calls = [lambda rng, case=case: rng.choice(*case, False) for case in cases]
    else:
        cases += [(2**32 + 5, 11), (2**63 - 1, 600)]
        calls = [lambda rng, x=x, y=y: rng.choice(*x, False, shuffle=y) for x in cases for y in (True, False)]
    assert_as_numpy(face, *calls, source=source)


POPULATIONS = [0, -1, 1, 7, 2**40, np.int32(4), np.array(3), 2.5, "abc", None, [], [3, 1.5], ("a", "bc"), range(9)]
POPULATIONS += [[None, {}], [[1, 2], [3, 4], [5, 6]], np.ma.masked_less([1, 5], 3), {1, 2}, True]


@each_face
@pytest.mark.parametrize("replace", [True, False])
def test_choice_of_any_arguments(face, replace):
    calls = [
        lambda rng, a=a, size=size: rng.choice(a, size, replace)
        for a in POPULATIONS
        for size in (None, (), 0, (3, 0), 1, [2], (2, 3), np.int64(2), -1)
        if replace or face == "Generator" or a is not POPULATIONS[4]
    ]
    assert_as_numpy(face, *calls)


@each_face
def test_a_subclass_that_overrides_a_method_is_heard(face):
    def draws(module):
        class Fixed(getattr(module, face)):
            def shuffle(self, x):
                x[:] = x[::-1].copy()

        setattr(Fixed, FACES[face], lambda self, low, high, size, **_: np.full(size, high - 1))
        rng = Fixed(np.random.PCG64(1))
        return rng.permutation(3).tolist(), rng.choice([4, 5, 6]), rng.choice(7, 2).tolist()

    assert draws(exactrand) == draws(np.random) == ([2, 1, 0], 6, [6, 6])


@pytest.mark.parametrize(
    ("face", "word", "call"),
    [
        ("Generator", 0, lambda rng: rng.integers(3)),
        ("Generator", 0, lambda rng: rng.integers(3, size=99, dtype="u1")),
        ("Generator", 0, lambda rng: rng.integers(3 << 40, size=99)),
        ("Generator", 0, lambda rng: rng.integers([3, 3])),
        ("Generator", 0, lambda rng: rng.integers([1, 3 << 40])),
        ("Generator", 0, lambda rng: rng.choice(9, 3, False)),
        ("Generator", ONES, lambda rng: rng.permutation(5)),
        ("RandomState", ONES, lambda rng: rng.randint(3, size=99)),
    ],
)
def test_a_stuck_source_raises(face, word, call):
    tape = Tape(then=word)
    with pytest.raises(RuntimeError, match="stuck"):
        call(getattr(exactrand, face)(tape))
    assert not tape.lock.locked()
