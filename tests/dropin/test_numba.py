"""The generator inside numba. Nothing here imports the extension: that must happen by itself."""

import functools
import subprocess
import sys

import numpy as np
import pytest

import exactrand
from support.float_modes import MODES, float_mode
from support.laws import ORDINARY
from support.modes import fallbacks_of, same, state_of
from support.scripts import run_script

numba = pytest.importorskip("numba")

ROWS = [row for row in ORDINARY if not row.vector and all(type(x) in (int, float) for x in row.args)]
FIRST_ROWS = {row.method: row for row in reversed(ROWS) if not row.options}
compiled_once = functools.cache(numba.njit)


def assert_as_in_python(function, *arguments, source=np.random.PCG64):
    compiled, plain = exactrand.Generator(source(1)), exactrand.Generator(source(1))
    for found, expected in zip(compiled_once(function)(compiled, *arguments), function(plain, *arguments), strict=True):
        assert same(found, np.asarray(expected, np.asarray(found).dtype))
        assert np.array_equal(found, expected, equal_nan=True)
    assert state_of(compiled) == state_of(plain)


@pytest.mark.parametrize("name", FIRST_ROWS)
def test_each_law_gives_the_values_of_python(name):
    """Its parameters go through every regime that the shared rows have."""
    table = np.array([row.args for row in ROWS if row.method == name], float)
    given = "".join(f"table[i % len(table), {j}], " for j in range(table.shape[1]))
    singles, arrays = f"[rng.{name}({given}) for i in range(3000)]", f"[rng.{name}({given}(2, 50)) for i in range(9)]"
    assert_as_in_python(eval(f"lambda rng, table: ({singles}, {arrays})"), table)


@pytest.mark.parametrize("source", [np.random.Philox, exactrand.SFC64x8])
def test_defaults_keywords_and_kinds_of_number(source):
    def draws(rng, large):
        return (
            rng.normal(),
            rng.normal(scale=np.float32(0.1), size=3),
            rng.normal(-3, True, ()),
            rng.normal(large, 1e-9, 20),
            rng.normal(np.uint64(large) * np.uint64(8), 1e-9, 20),
            rng.normal(np.nan, 1),
            rng.normal(*(large, 2.0)),
            rng.random(5, np.float32),
            rng.standard_gamma(2, dtype=np.float32),
            rng.standard_exponential(3, np.float64, "inv"),
            rng.standard_normal(method="karney"),
            rng.poisson(1e16, 50),
            rng.binomial(large, 0.5),
            rng.gamma(2, size=0),
        )

    assert_as_in_python(draws, 2**60 + 2**7, source=source)


def short_cuts(rng, size):
    return (
        [rng.uniform(0, size) for _ in range(2000)],
        [rng.uniform(-size, size) for _ in range(2000)],
        [rng.uniform(size, size * (1 + 2.0**-50)) for _ in range(100)],
        [rng.exponential(size) for _ in range(2000)],
        [rng.normal(size, size) for _ in range(2000)],
    )


@pytest.mark.parametrize("size", [1e-320, 1e-100, 3e-100, 1e-30, 1.0, 3.0, 1e99, 1e100, 1e101, 1e307])
def test_the_short_cuts_at_the_edges_of_their_ranges(size):
    assert_as_in_python(short_cuts, size)


def test_the_exact_path_in_the_middle_of_a_fill():
    def draws(rng):
        return rng.wrapped_cauchy(0, 1e11, 2000), [rng.vonmises(1e300, 1) for _ in range(5)]

    assert fallbacks_of(lambda: assert_as_in_python(draws)) > 10


@pytest.mark.parametrize("mode", MODES)
def test_the_floating_point_mode_changes_nothing(mode):
    def draws(rng):
        return [
            (rng.normal(loc, scale), rng.exponential(scale), rng.uniform(loc, 2), rng.random(), rng.gamma(0.001))
            for loc, scale in [(1.0, 0.3), (5e-324, 1.0), (-1e-310, 1e-20), (0.0, 1.0)] * 50
        ]

    compiled = numba.njit(draws)
    compiled(exactrand.default_rng(1))
    with float_mode(mode):
        found = compiled(exactrand.default_rng(1))
    assert found == draws(exactrand.default_rng(1))


@pytest.mark.parametrize("mode", MODES)
def test_a_subnormal_float32_keeps_its_value(mode):
    draw, given = compiled_once(from_an_array), np.array([-1e-40, 3e-41], np.float32)
    draw(exactrand.default_rng(1), given)
    with float_mode(mode):
        found = draw(exactrand.default_rng(1), given)
    assert found == from_an_array(exactrand.default_rng(1), given) != 0


def from_an_array(rng, given):
    return rng.normal(given[0], given[1])


def test_bad_parameters_raise_and_saturation_warns():
    rng = exactrand.default_rng(1)
    normal = numba.njit(lambda rng, scale: rng.normal(0, scale), nogil=True)
    with pytest.raises(ValueError, match=r"scale must be non-negative.*-1\.0"):
        normal(rng, -1.0)
    with pytest.raises(ValueError, match="high must not be below low"):
        numba.njit(lambda rng: rng.uniform(2, 1, 5))(rng)
    with pytest.raises(numba.TypingError, match="scale must be a real scalar"):
        normal(rng, np.ones(3))
    assert state_of(rng) == state_of(exactrand.default_rng(1))
    with pytest.warns(RuntimeWarning, match="saturates"):
        assert numba.njit(lambda rng: rng.geometric(1e-30))(rng) == 2**63 - 1


@pytest.mark.parametrize("source", [np.random.PCG64, np.random.MT19937])
def test_integers_and_shuffles_are_numpys(source):
    def draws(rng, large):
        x, rows = np.arange(900), np.arange(24.0).reshape(2, 3, 4)
        rng.shuffle(x[::-2])
        rng.shuffle(rows, -2)
        return (
            x,
            rows,
            rng.permutation(np.ones((5, 0))),
            rng.permutation(5),
            rng.permutation(rows, axis=2),
            [rng.integers(6) for _ in range(99)],
            rng.integers(0, 3 * 2**61, 2000),
            rng.integers(-large, large, (2, 3), endpoint=True),
            rng.integers(np.uint64(large), np.uint64(large) + np.uint64(large), 9, np.uint64),
            rng.integers(-5, 5, 1001, np.int8),
            rng.integers(2, size=3, dtype=np.bool_),
            rng.integers(False, True, dtype=np.bool_, endpoint=True),
            rng.integers(0, 65536, dtype=np.uint16),
            rng.integers(0, 0, 0),
        )

    ours, theirs = exactrand.Generator(source(1)), np.random.Generator(source(1))
    for found, expected in zip(compiled_once(draws)(ours, 2**63 - 1), draws(theirs, 2**63 - 1), strict=True):
        assert np.array_equal(found, expected)
    assert state_of(ours) == state_of(theirs)


def test_bad_bounds_and_axes_raise():
    rng = exactrand.default_rng(1)
    draw = numba.njit(lambda rng, low, high: rng.integers(low, high, dtype=np.int8))
    for low, high, text in (3, 3, "low >= high: got low=3"), (0, 129, "high is out of"), (-129, 0, "low is out of"):
        with pytest.raises(ValueError, match=text):
            draw(rng, low, high)
    with pytest.raises(IndexError, match="axis"):
        numba.njit(lambda rng: rng.shuffle(np.ones(3), 1))(rng)
    assert state_of(rng) == state_of(exactrand.default_rng(1))
    assert numba.njit(lambda rng: rng)(rng) is rng


def test_one_function_serves_both_generators():
    odd_share = numba.njit(lambda rng: (rng.poisson(1e16, 1000) % 2).mean())
    assert odd_share(np.random.default_rng(1)) == 0
    assert 0.4 < odd_share(exactrand.default_rng(1)) < 0.6


IN_A_NEW_PROCESS = """
import warnings, numba, numpy as np, exactrand

@numba.njit(cache=True)
def cached(rng):
    return rng.gamma(2.5)

print(cached(exactrand.default_rng(1)) == exactrand.default_rng(1).gamma(2.5), len(cached.stats.cache_hits))
declared = numba.njit(numba.float64(numba.typeof(np.random.default_rng())))(lambda rng: rng.normal())
with warnings.catch_warnings(record=True, action="always") as caught:
    values = [declared(exactrand.default_rng(1)) for _ in range(2)]
print(values == [np.random.default_rng(1).normal()] * 2, {"normal" in str(x.message) for x in caught})
"""


def test_a_cached_function_and_a_signature_with_numpys_type(tmp_path):
    (tmp_path / "script.py").write_text(IN_A_NEW_PROCESS)
    for hits in 0, 1:
        printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
        assert printed == f"True {hits}\nTrue {{True}}\n"


@pytest.mark.parametrize("imports", ["numba, exactrand", "exactrand, numba"])
def test_the_type_is_ours_before_numba_has_compiled_anything(tmp_path, imports):
    script = f"""
        import warnings; warnings.simplefilter("error", RuntimeWarning)
        import {imports}
        kind = numba.typeof(exactrand.default_rng())
        generators = numba.typed.List([exactrand.default_rng(1)])

        @numba.experimental.jitclass([("rng", kind)])
        class Walker:
            def __init__(self, rng):
                self.rng = rng
            def step(self):
                return self.rng.normal(1, 2)

        first = numba.njit(lambda generators: generators[0].normal(1, 2))
        print(Walker(exactrand.default_rng(1)).step() == first(generators) == exactrand.default_rng(1).normal(1, 2))
        print(type(numba.__loader__).__name__)
    """
    assert run_script(tmp_path, script) == "True\nSourceFileLoader\n"


def test_only_a_real_conversion_to_numpys_type_warns_and_each_does():
    numpys, ours = (numba.typeof(module.default_rng()) for module in (np.random, exactrand))
    rng = exactrand.default_rng(1)

    def draw(rng):
        return rng.normal()

    for function in numba.njit([(numpys,), (ours,)])(draw), numba.njit(draw):
        function(np.random.default_rng(1))
        assert function(exactrand.default_rng(1)) == exactrand.default_rng(1).normal()
        assert numba.njit(lambda rng: function(rng))(exactrand.default_rng(1)) == exactrand.default_rng(1).normal()  # noqa: B023
    for _ in range(2):
        declared = numba.njit((numpys,))(draw)
        with pytest.warns(exactrand.InexactWarning, match="signature of draw.*numba.typeof") as caught:
            declared(rng)
        assert caught[0].filename == __file__
        with pytest.warns(exactrand.InexactWarning, match="compiled code"):
            numba.njit(lambda rng: declared(rng))(rng)  # noqa: B023


def test_a_conversion_in_a_cached_function_warns_in_each_run(tmp_path):
    script = """
        import warnings, numba, numpy as np, exactrand
        declared = numba.njit((numba.typeof(np.random.default_rng()),))(lambda rng: rng.normal())

        @numba.njit(cache=True)
        def outer(rng):
            return declared(rng)

        with warnings.catch_warnings(record=True, action="always") as caught:
            outer(exactrand.default_rng(1))
        print(any(x.category is exactrand.InexactWarning for x in caught))
    """
    assert run_script(tmp_path, script) == "True\n"
    assert subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True) == "True\n"


@pytest.mark.parametrize("layer", ["workqueue", "default"])
def test_an_error_under_prange_is_raised(tmp_path, layer):
    script = """
        import numba, numpy as np, exactrand

        @numba.njit(parallel=True)
        def fill(generators, scales):
            out = np.empty(len(scales))
            for i in numba.prange(len(scales)):
                out[i] = generators[np.int64(i)].normal(0, scales[i])
            return out

        for bad in 0, 7, None:
            generators, scales = numba.typed.List(exactrand.default_rng(1).spawn(8)), np.ones(8)
            scales[bad or 0] = 1 if bad is None else -2.5
            try:
                print(fill(generators, scales).tolist() == [x.normal(0, 1) for x in exactrand.default_rng(1).spawn(8)])
            except ValueError as error:
                print(error)
    """
    printed = run_script(tmp_path, script, NUMBA_NUM_THREADS="4", NUMBA_THREADING_LAYER=layer)
    assert printed == "scale must be non-negative, and not -0.0, got -2.5\n" * 2 + "True\n"


def test_a_parallel_loop_raises_though_another_ends_first(tmp_path):
    script = """
        import threading, numba, numpy as np, exactrand

        @numba.njit(parallel=True, nogil=True)
        def fill(generators, scales):
            out = np.empty(2)
            for i in numba.prange(2):
                out[i] = generators[np.int64(i)].normal(0, scales[i])
            return out

        def count_errors(scale):
            generators = numba.typed.List(exactrand.default_rng(1).spawn(2))
            for _ in range(300):
                try:
                    fill(generators, np.array([1, scale]))
                except ValueError:
                    errors.append(scale)

        errors = []
        count_errors(1.0)
        threads = [threading.Thread(target=count_errors, args=[scale]) for scale in (1.0, -1.0)]
        for thread in threads:
            thread.start()
            if numba.threading_layer() == "workqueue":  # it takes one loop at a time
                thread.join()
        for thread in threads:
            thread.join()
        print(errors.count(-1))
    """
    assert run_script(tmp_path, script, NUMBA_NUM_THREADS="2") == "300\n"
