"""`np.random` and `exactrand.random` inside numba. There they draw from numba's own MT19937."""

import numpy as np
import pytest

import exactrand
from exactrand import random
from support.scripts import RUNNER, run_script

numba = pytest.importorskip("numba")

FUNCTION = """
def draws(rng):
    random.seed(7)
    x = np.arange(9)
    random.shuffle(x)
    return (
        random.rand(), random.rand(2, 3), random.randn(), random.randn(4), random.random(), random.random_sample((2,)),
        random.ranf(), random.sample(3), random.normal(), random.normal(scale=2, size=20), random.uniform(1, -1),
        random.poisson(1e16, 9), random.gamma(2.5), random.negative_binomial(3, 0.5), random.vonmises(2e13, 1, 900),
        random.randint(5, 99), random.choice(x), x, rng.gamma(2.5), rng.integers(0, 3 * 2**61, 9),
    )
"""


def is_exact(values):
    names = {"np": np, "random": random}
    exec(FUNCTION, names)
    state = np.random.get_state()
    expected = names["draws"](exactrand.default_rng(1))
    np.random.set_state(state)
    return all(np.array_equal(x, y) for x, y in zip(values, expected, strict=True))


def compiled(module):
    names = {"np": np, "random": module}
    exec(FUNCTION, names)
    return numba.njit(names["draws"])


def test_our_module_gives_the_values_of_python():
    assert is_exact(compiled(random)(exactrand.default_rng(1)))


def test_numpys_module_does_so_just_while_installed():
    exactrand.install()
    try:
        function = compiled(np.random)
        assert is_exact(function(np.random.default_rng(1)))
    finally:
        exactrand.uninstall()
    assert is_exact(function(exactrand.default_rng(1)))
    seeded = numba.njit(lambda rng: (np.random.seed(7), np.random.normal(), rng.normal())[1:])
    assert seeded(np.random.default_rng(7)) == (np.random.RandomState(7).normal(), np.random.default_rng(7).normal())


@pytest.mark.parametrize(
    ("options", "first"),
    [
        (RUNNER, "import numba"),
        (RUNNER, "import numpy, numba"),
        (RUNNER, "import exactrand.finite, numba"),
        ((), "import exactrand; exactrand.install()"),
        (
            (),
            "import numba, numpy; numba.njit(lambda: numpy.random.rand())(); import exactrand; exactrand.install()",
        ),
    ],
)
def test_in_any_order(tmp_path, options, first):
    script = f"""
        import warnings; warnings.simplefilter("error", RuntimeWarning)
        {first}
        import numba, numpy as np
        poisson = np.random.mtrand._rand.poisson  # as libraries bind it
        odd = numba.njit(lambda rng: (poisson(1e16, 99) % 2).any() and (rng.poisson(1e16, 99) % 2).any())
        print(odd(np.random.default_rng()))
    """
    assert run_script(tmp_path, script, *options) == "True\n"


def test_parallel_code(tmp_path):
    script = """
        import numba, numpy as np

        @numba.njit(parallel=True)
        def draws(scale):
            counts = np.empty(4000, np.int64)
            for i in numba.prange(len(counts)):
                counts[i] = np.random.poisson(1e16) + int(np.random.normal(0, scale))
            return counts, np.random.rand(4000) + np.random.normal(0, 1, 4000)

        counts, sums = draws(0.0)
        print(0.4 < (counts % 2).mean() < 0.6, len(set(sums)), abs(sums.mean() - 0.5) < 0.15)
        try:
            draws(-1.0)
        except ValueError as error:
            print(error)
    """
    printed = run_script(tmp_path, script, *RUNNER, NUMBA_NUM_THREADS="3")
    assert printed == "True 4000 True\nscale must be non-negative, and not -0.0, got -1.0\n"


def test_caches_keep_the_two_kinds_of_code_apart(tmp_path):
    script = """
        import numba, numpy as np

        @numba.njit(cache=True)
        def has_odd():
            return (np.random.poisson(1e17, 99) % 2).any()

        print(has_odd(), len(has_odd.stats.cache_hits))
    """
    printed = [run_script(tmp_path, script, *options) for options in ((), RUNNER, RUNNER, ())]
    assert printed == ["False 0\n", "True 0\n", "True 1\n", "False 1\n"]


def test_numbas_own_vector_laws_warn_in_each_run(tmp_path):
    script = """
        import warnings, numba, numpy as np

        @numba.njit(cache=True)
        def draw():
            return np.random.multinomial(5, np.ones(2) / 2).sum()

        with warnings.catch_warnings(record=True, action="always") as caught:
            print(draw(), {(x.category.__name__, x.filename == __file__) for x in caught if "multinomial" in str(x)})
    """
    for _ in range(2):
        assert run_script(tmp_path, script, *RUNNER) == "5 {('InexactWarning', True)}\n"


@pytest.mark.parametrize("order", [("uninstall", "install"), ("install", "uninstall")])
def test_code_from_before_a_switch_reaches_no_cache(tmp_path, order):
    script = f"""
        import os, numba, numpy as np
        inner = numba.njit(lambda: (np.random.poisson(1e17, 99) % 2).any())

        @numba.njit(cache=True)
        def outer():
            return inner()

        if os.environ["SWITCH"]:
            import exactrand
            exactrand.{order[0]}()
            inner()
            exactrand.{order[1]}()
        print(outer())
    """
    run_script(tmp_path, script, SWITCH="yes")
    is_exact = order[1] == "install"
    assert run_script(tmp_path, script, *RUNNER * is_exact, SWITCH="") == f"{is_exact}\n"
