"""Choices, tables and users' laws inside numba."""

import gc
import sys
import weakref
from fractions import Fraction

import numpy as np
import pytest

import exactrand
from support.float_modes import MODES, float_mode
from support.modes import fallbacks_of, same, state_of
from support.scripts import run_script

numba = pytest.importorskip("numba")

TABLE = exactrand.AliasTable([1, 0, 2.5, Fraction(1, 3)])
WEIGHTS = np.array([0.5, 0, 2, 1e-3, 7])


def assert_as_in_python(function, *arguments, source=np.random.PCG64, **options):
    compiled, plain = exactrand.Generator(source(1)), exactrand.Generator(source(1))
    results = numba.njit(function, **options)(compiled, *arguments)
    for place, (found, expected) in enumerate(zip(results, function(plain, *arguments), strict=True)):
        assert same(found, np.asarray(expected, np.asarray(found).dtype)), place
        assert np.array_equal(found, expected), place
    assert state_of(compiled) == state_of(plain)


def weighted(rng, w):
    return (
        [rng.categorical(w) for _ in range(300)],
        [rng.categorical(log_weights=w) for _ in range(300)],
        rng.categorical(w[::-1], (2, 3)),
        rng.categorical(w, 1000),
        rng.categorical(w, 0),
        rng.choice(w, weights=w),
        rng.choice(len(w), 3, replace=False, weights=w),
        rng.choice(len(w), replace=False, log_weights=w),
    )


@pytest.mark.parametrize(
    "weights",
    [
        WEIGHTS,
        WEIGHTS.astype(np.float32),
        np.array([2**62 + 1, 0, 2**62, 2**61]),
        np.arange(400) * 1e-300,
        np.arange(5, dtype="i4"),
        np.arange(5),
        np.arange(5, dtype="u1"),
    ],
    ids=["doubles", "singles", "large integers", "long and tiny", "int32", "int64", "uint8"],
)
def test_weighted_choices(weights):
    assert_as_in_python(weighted, weights)


@pytest.mark.parametrize("source", [np.random.PCG64, np.random.MT19937])
def test_choice_takes_what_it_does_in_python(source):
    def draws(rng, rows, p):
        return (
            [rng.choice(7) for _ in range(50)],
            rng.choice(7, 5),
            rng.choice(7, (2, 3), False),
            rng.choice(20_000, 900, replace=False, shuffle=False),
            rng.choice(7, replace=False),
            rng.choice(rows),
            rng.choice(rows, (2, 2), p=p),
            rng.choice([3, 5, 8], 4, p=(0.5, 0.25, 0.25)),
            rng.choice(p, 4, False, p),
            rng.categorical([1, 2, 3]),
        )

    assert_as_in_python(draws, np.arange(15.0).reshape(5, 3), WEIGHTS / WEIGHTS.sum(), source=source)


def test_a_chosen_row_is_a_copy():
    def draws(rng, rows, listed):
        child = rng.choice(rows, axis=0)
        child += 1
        return rows.sum(), rng.choice(listed, 3, weights=listed)

    assert_as_in_python(draws, rows := np.zeros((3, 2)), numba.typed.List([1.0, 2.0]))
    assert not rows.any()
    with pytest.raises(numba.TypingError, match="cannot copy one record"):
        numba.njit(lambda rng, agents: rng.choice(agents))(exactrand.default_rng(1), np.zeros(2, [("a", "f8")]))


def test_a_word_on_a_boundary_goes_to_the_definition():
    word = int(np.random.PCG64(1).random_raw(2)[1])
    weights = np.array([word, 2**64 - word], float)
    assert fallbacks_of(lambda: assert_as_in_python(lambda rng, w: (rng.categorical(w, 3),), weights)) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("rng.categorical(-w)", "weights must be finite and at least 0"),
        ("rng.categorical(w[:0])", "no outcome"),
        ("rng.choice(5, p=w)", "do not sum to 1"),
        ("rng.choice(4, weights=w)", "same size"),
        ("rng.choice(5, 5, False, weights=w)", "Fewer non-zero"),
        ("rng.choice(3, 4, False)", "larger sample"),
        ("rng.choice(0)", "positive integer"),
        ("rng.choice(5, axis=1)", "axis must be 0"),
    ],
)
def test_a_bad_choice_raises_before_it_draws(call, message):
    rng = exactrand.default_rng(1)
    with pytest.raises(ValueError, match=message):
        numba.njit(eval(f"lambda rng, w: {call}"))(rng, WEIGHTS)
    assert state_of(rng) == state_of(exactrand.default_rng(1))


def test_tables_and_densities():
    def draws(rng, table, density, mass):
        return (
            [table.sample(rng) for _ in range(500)],
            TABLE.sample(rng, (2, 300)),
            [density.sample(rng) for _ in range(500)],
            density.sample(rng, size=9, dtype=np.float32),
            [density.sample(rng, support=(low, np.inf)) for low in range(5)],
            mass.sample(rng, 50),
        )

    table = exactrand.AliasTable.from_log_weights([-1000, -1001, -np.inf])
    density = exactrand.DensitySampler(lambda x: x**1.5 * np.exp(-x), (0, np.inf))
    assert_as_in_python(draws, table, density, exactrand.MassSampler(lambda k: np.exp(-abs(k) / 3)))


@pytest.mark.parametrize("options", [{}, {"fastmath": True}], ids=["plain", "fastmath"])
def test_parameters_go_by_name(options):
    def draws(rng, gamma, humps, price, count):
        return (
            [gamma.sample(rng, b=2, a=a) for a in (0.5, 3.0, 300.0)],
            gamma.sample(rng, 5, a=2, b=1.5, support=(1, 2.5)),
            humps.sample(rng, 20, d=3.0),
            [price.sample(rng, v=0.25, s=s) for s in range(80, 120)],
            count.sample(rng, 30, empty=2.5),
            count.sample(rng, 30, dtype=np.float64, empty=np.nan).size,
        )

    gamma = exactrand.DensitySampler(lambda x, a, b: x ** (a - 1) * np.exp(-b * x), (Fraction(1, 3), np.inf))
    humps = exactrand.DensitySampler(lambda x, d: np.exp(-x * x) + np.exp(-((x - d) ** 2)))
    price = exactrand.FormulaSampler(lambda draw, s, v: s * np.exp(v * draw.normal()) - 100)
    count = exactrand.FormulaSampler(lambda draw, empty: draw.poisson(empty * draw.gamma(2)))
    assert_as_in_python(draws, gamma, humps, price, count, **options)


def test_bad_calls_of_a_sampler():
    price = exactrand.FormulaSampler(lambda draw, s: draw.normal(0, s))
    rng = exactrand.default_rng(1)
    with pytest.raises(ValueError, match=r"scale must be at least 0, got s=-1\.0"):
        numba.njit(lambda rng, price: price.sample(rng, s=-1.0))(rng, price)
    for call, message in [("sample(rng)", "takes rng"), ("sample(rng, s=np.ones(2))", "s must be a real scalar")]:
        with pytest.raises(numba.TypingError, match=message):
            numba.njit(eval(f"lambda rng, price: price.{call}"))(rng, price)
    assert state_of(rng) == state_of(exactrand.default_rng(1))


@pytest.mark.parametrize("mode", MODES)
def test_the_floating_point_mode_changes_nothing(mode):
    def draws(rng, w, price):
        return [(rng.categorical(w), price.sample(rng, s=1e-310)) for _ in range(50)]

    given = np.array([5e-324, 1e-323]), exactrand.FormulaSampler(lambda draw, s: s * draw.normal())
    compiled = numba.njit(draws)
    compiled.compile(tuple(map(numba.typeof, (exactrand.default_rng(1), *given))))
    rng = exactrand.default_rng(1)
    with float_mode(mode):
        found = compiled(rng, *given)
    assert found == draws(exactrand.default_rng(1), *given)


def test_compiled_code_keeps_a_sampler_alive_and_no_longer():
    tables = numba.typed.List([table := exactrand.AliasTable([0, 1])])
    watched = weakref.ref(table)
    del table
    gc.collect()
    rng = exactrand.default_rng(1)
    draw = numba.njit(lambda rng, tables: (tables[0].sample(rng), rng.normal(), tables[0]))
    draw(rng, tables)
    references = sys.getrefcount(rng)
    assert draw(rng, tables)[::2] == (1, watched())
    assert sys.getrefcount(rng) == references
    del tables
    gc.collect()
    assert watched() is None


def test_cached_code_serves_another_sampler_in_another_run(tmp_path):
    script = """
        import os, numba, numpy as np, exactrand

        @numba.njit(cache=True)
        def draws(rng, table, law, w):
            return table.sample(rng), law.sample(rng, s=2.0), rng.gamma(2.5), rng.categorical(w), rng.integers(9)

        shift = int(os.environ["SHIFT"])
        law = exactrand.FormulaSampler(lambda draw, s: shift + s * draw.normal())
        given = exactrand.AliasTable([0] * shift + [1]), law, np.ones(3)
        assert draws(exactrand.default_rng(1), *given) == draws.py_func(exactrand.default_rng(1), *given)
        print(sum(draws.stats.cache_hits.values()))
    """
    assert [run_script(tmp_path, script, SHIFT=str(shift)).strip() for shift in (1, 2)] == ["0", "1"]
