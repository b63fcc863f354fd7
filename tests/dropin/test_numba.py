"""The generator inside numba. Nothing here imports the extension: numba's entry point must."""

import functools
import subprocess
import sys

import numpy as np
import pytest

import exactrand
from support.float_modes import MODES, float_mode
from support.laws import ORDINARY
from support.modes import fallbacks_of, same, state_of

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
        return rng.vonmises(2e13, 1, 2000), [rng.pareto(1e300) for _ in range(5)]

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


def test_what_numba_has_of_its_own_still_compiles():
    def draws(rng):
        x = np.arange(9)
        rng.shuffle(x)
        return x, rng.permutation(5), rng.integers(0, 10**12, 4)

    assert_as_in_python(draws)
    rng = exactrand.default_rng(1)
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
print(values == [np.random.default_rng(1).normal()] * 2, ["normal" in str(x.message) for x in caught])
"""


def test_a_cached_function_and_a_signature_with_numpys_type(tmp_path):
    (tmp_path / "script.py").write_text(IN_A_NEW_PROCESS)
    for hits in 0, 1:
        printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
        assert printed == f"True {hits}\nTrue [True]\n"
