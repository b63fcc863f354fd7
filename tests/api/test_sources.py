"""The library's own bit generators, and numpy's when they are read in bulk."""

import copy
import ctypes
import os
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import exactrand
from exactrand import SFC64x8, SystemBits
from exactrand._source.bulk import READS_IN_BULK
from support.fit import LEVEL
from support.modes import same, state_of
from support.tapes import Tape


class Items(np.random.bit_generator.ISeedSequence):
    def __init__(self, items):
        self.items = items

    def generate_state(self, n_words, dtype=np.uint32):
        return self.items


def test_each_lane_is_numpys_sfc64():
    words = SFC64x8(7).random_raw(8000).reshape(-1, 8)
    seeds = np.random.SeedSequence(7).generate_state(24, np.uint64).reshape(8, 3)
    assert same(words.T, [np.random.SFC64(Items(three)).random_raw(1000) for three in seeds])
    assert same(words[:, 0], np.random.SFC64(7).random_raw(1000))


@pytest.mark.parametrize("kind", [SFC64x8, *(getattr(np.random, name) for name in [*READS_IN_BULK, "PCG64"])])
def test_words_in_bulk_are_the_words_one_by_one(kind):
    """A float32 uniform is the first digits of one word."""
    ours, theirs = exactrand.Generator(kind(1)), np.random.Generator(kind(1))
    for count in 1, 3, 8, 13, 100, 311, 312, 5000, 7:
        assert ours.integers(99, dtype=np.uint32) == theirs.integers(99, dtype=np.uint32)
        words = theirs.integers(2**64, size=count, dtype=np.uint64)
        assert ours.random(count, np.float32) == pytest.approx(words / 2**64, rel=2**-22)
        assert state_of(ours) == state_of(theirs)


def test_numpys_layouts_are_known():
    assert all(READS_IN_BULK.values())


def test_sfc64x8_keeps_its_state_in_every_copy():
    source = SFC64x8(1)
    np.random.Generator(source).integers(9, size=5, dtype=np.uint32)
    restored = SFC64x8()
    restored.state = source.state
    twins = [restored, pickle.loads(pickle.dumps(source)), copy.deepcopy(source), source]
    assert len({np.random.Generator(twin).random(9, np.float32).tobytes() for twin in twins}) == 1
    assert [type(child) for child in twins[1].spawn(2)] == [SFC64x8] * 2
    assert source.spawn(1)[0].random_raw() == SFC64x8(np.random.SeedSequence(1).spawn(1)[0]).random_raw()


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"bit_generator": "SFC64"}, "SFC64x8.*'SFC64'"),
        ({"state": {"state": np.ones(4), "lane": 0}}, "shape"),
        ({"state": {"state": np.ones((8, 4)), "lane": 8}}, "lane.*8"),
    ],
)
def test_a_bad_state_changes_nothing(change, text):
    source = SFC64x8(1)
    with pytest.raises(ValueError, match=text):
        source.state = source.state | change
    assert source.random_raw() == SFC64x8(1).random_raw()


@pytest.mark.parametrize("kind", [SFC64x8, SystemBits])
def test_a_half_made_source_gives_no_sample(kind):
    with pytest.raises(ValueError, match="instantiated"):
        exactrand.Generator(kind.__new__(kind)).normal(size=50)


@pytest.mark.parametrize("library", [exactrand, np.random])
def test_the_systems_bits_serve_both_generators(library):
    """They have no seed, so the level is one that chance will never reach."""
    rng = library.Generator(SystemBits())
    assert stats.kstest(rng.normal(size=20_000), "norm").pvalue > LEVEL**3
    assert stats.kstest([rng.random() for _ in range(2000)], "uniform").pvalue > LEVEL**3


def test_no_word_of_the_system_is_in_a_pickle():
    rng = exactrand.Generator(SystemBits())
    stored = pickle.dumps(rng)
    assert pickle.loads(stored).random() != pickle.loads(stored).random() != rng.random()
    assert pickle.dumps(rng) == stored


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_no_word_of_the_system_is_shared_across_a_fork():
    rng, (reader, writer) = exactrand.Generator(SystemBits()), os.pipe()
    rng.normal(size=1000)
    if (child := os.fork()) == 0:
        os._exit(os.write(writer, rng.random(100).tobytes()))
    os.waitpid(child, 0)
    assert not set(np.frombuffer(os.read(reader, 800))) & set(rng.random(100))
    os.close(reader), os.close(writer)


BROKEN_SOURCE = """
#include <errno.h>
#include <stdlib.h>
#include <string.h>
long getrandom(void *out, size_t size, unsigned flags) {
    if (getenv("SOURCE_IS_BROKEN")) return errno = EIO, -1;
    for (size_t i = 0; i < size; i++) ((char *)out)[i] = rand();
    return size;
}
"""
USE_A_BROKEN_SOURCE = """
import os, numpy as np, exactrand, exactrand.threaded
source = exactrand.SystemBits()
rng, coins, threaded = exactrand.Generator(source), exactrand.Coins(source), exactrand.threaded.Generator(source)
cdf = exactrand.CDFSampler(abs, (0, 1))
calls = [
    rng.normal, lambda: rng.gamma(2, size=10**5), lambda: rng.dirichlet([1, 2]), lambda: rng.integers(9),
    lambda: rng.normal(0, 10**400), lambda: coins.integer(2**200), lambda: cdf.sample(rng),
    lambda: threaded.normal(size=10**6), lambda: rng.choice(3, 2, False, weights=[1, 2, 3]),
]
for call in calls:
    os.environ["SOURCE_IS_BROKEN"] = "yes"
    try:
        print("gave", call())
    except OSError as error:
        print(error)
    del os.environ["SOURCE_IS_BROKEN"]
    call()
"""


def run_with_source(tmp_path, source, script):
    """With a mock in place of the C library's `getrandom`."""
    if sys.platform != "linux" or not shutil.which("gcc"):
        pytest.skip("needs gcc on Linux")
    library = tmp_path / "source.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-x", "c", "-", "-o", library], input=source.encode(), check=True)
    environment = os.environ | {"LD_PRELOAD": f"{os.environ.get('LD_PRELOAD', '')} {library}"}
    return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)


def test_a_failure_of_the_systems_source_raises(tmp_path):
    lines = run_with_source(tmp_path, BROKEN_SOURCE, USE_A_BROKEN_SOURCE)
    assert ["random source failed" in line for line in lines.splitlines()] == [True] * 9


def test_a_kernel_without_getrandom_gives_its_device(tmp_path):
    source = "#include <errno.h>\nlong getrandom() { return errno = ENOSYS, -1; }"
    script = "import exactrand; print(len(set(exactrand.SystemBits().random_raw(999))))"
    assert run_with_source(tmp_path, source, script) == "999\n"


def test_scipy_can_spawn_from_the_systems_source():
    points = stats.qmc.Sobol(2, seed=exactrand.Generator(SystemBits())).random(64)
    assert np.sort(points * 64, axis=0).astype(int).tolist() == [[i, i] for i in range(64)]
    assert SystemBits().seed_seq is None
    with pytest.raises(TypeError, match="seed must be None"):
        SystemBits(1)


def test_a_capsule_that_owns_its_struct_is_kept_for_the_whole_call():
    """The destructor of each capsule switches its struct over to a stuck source."""
    destructor_type = ctypes.CFUNCTYPE(None, ctypes.c_void_p)
    new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, destructor_type)
    tape, stuck, kept = Tape(seed=1), Tape(then=0), []

    class Owning:
        lock = tape.lock

        @property
        def capsule(self):
            struct = type(tape._bitgen).from_buffer_copy(tape._bitgen)
            destructor = destructor_type(lambda _: setattr(struct, "next_uint64", stuck._bitgen.next_uint64))
            kept.append(destructor)
            return new_capsule(("PyCapsule_New", ctypes.pythonapi))(
                ctypes.addressof(struct), b"BitGenerator", destructor
            )

    found = exactrand.Generator(Owning()).gamma(2.5, size=99), exactrand.Coins(Owning()).integer(10**30)
    twin = Tape(seed=1)
    assert same(found[0], exactrand.Generator(twin).gamma(2.5, size=99))
    assert found[1] == exactrand.Coins(twin).integer(10**30)


def test_the_import_needs_no_class_that_numpy_2_4_0_lacks(tmp_path):
    script = "import numpy.random.bit_generator as x; vars(x).pop('SeedlessSequence', 0); import exactrand.native"
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == 0
