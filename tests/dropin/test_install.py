"""`install()`: numpy's own objects are exact, and are still numpy's."""

import contextlib
import copy
import inspect
import pickle
import warnings

import emcee
import gymnasium
import networkx
import numpy as np
import pandas as pd
import pytest
from numpy.random import normal as imported_earlier
from scipy import optimize, sparse, stats
from sklearn import cluster, datasets, ensemble, model_selection, neural_network, utils

import exactrand
from exactrand._api.install import redirect
from support.laws import ORDINARY
from support.modes import same
from support.scripts import RUNNER, run_script


@contextlib.contextmanager
def while_installed():
    exactrand.install()
    try:
        yield
    finally:
        exactrand.uninstall()


@pytest.fixture
def installed():
    state = np.random.get_state()
    with while_installed():
        yield
    np.random.set_state(state)


def all_draws(module):
    """Of each method that the two classes have."""
    results = []
    for face in "Generator", "RandomState":
        rng = getattr(module, face)(np.random.SFC64(1))
        for row in ORDINARY:
            if hasattr(getattr(np.random, face), row.method) and not row.options:
                try:
                    with warnings.catch_warnings(action="ignore"):
                        results.append(row.draw(rng, 3).tobytes())
                except (ValueError, TypeError):
                    results.append(None)
        results.append(rng.choice(9, 30, p=np.arange(9) / 36).tobytes())
    return [*results, rng.rand(), rng.randn(2).tobytes(), rng.random_sample()]


def test_each_method_is_exact_and_then_numpys_again():
    before = all_draws(np.random)
    for _ in range(2):
        exactrand.install()
        exactrand.install()
        try:
            assert all_draws(np.random) == all_draws(exactrand) != before
        finally:
            exactrand.uninstall()
        assert all_draws(np.random) == before
        exactrand.uninstall()


def test_no_object_of_numpys_is_replaced():
    def snapshot():
        namespaces = np.random, np.random.mtrand, np.random.Generator, np.random.RandomState
        rng = np.random.default_rng(1)
        things = rng, rng.normal, np.random.RandomState(1), np.random.Generator.normal, np.random.default_rng
        return [dict(vars(x)) for x in namespaces], pickle.dumps(things), inspect.getdoc(np.random.normal), type(rng)

    before = snapshot()
    with while_installed():
        assert snapshot() == before


def test_what_was_made_or_bound_earlier_is_reached():
    rng, legacy = np.random.default_rng(1), np.random.RandomState(1)
    bound = rng.gamma
    with while_installed():
        np.random.seed(2)
        assert imported_earlier(3, 2) == exactrand.RandomState(2).normal(3, 2)
        assert bound(2.5) == exactrand.default_rng(1).gamma(2.5)
        assert copy.deepcopy(legacy).beta(2, 3) == legacy.beta(2, 3) == exactrand.RandomState(1).beta(2, 3)
        assert rng.spawn(1)[0].normal() == exactrand.default_rng(1).spawn(1)[0].normal()


def test_the_aliases_of_the_module(installed):
    np.random.seed(1)
    values = [np.random.ranf(), np.random.sample(), np.random.random(), np.random.rand(), np.random.mtrand.rand()]
    assert values == exactrand.RandomState(1).rand(5).tolist()


def test_unusual_calls_still_reach_numpys_own_code(installed):
    for module in np.random, exactrand:
        masked = np.ma.masked_less(np.arange(9), 3)
        module.default_rng(1).shuffle(masked)
        assert sorted(masked.compressed()) == list(range(3, 9))
        assert module.RandomState(1).randint([1.5, 2.5], 3).dtype == np.long
        with pytest.raises(TypeError, match="Unsupported dtype"):
            module.default_rng(1).integers(3, dtype=float)
    with pytest.raises(TypeError, match="size"):
        np.random.rand(size=3)
    with pytest.raises(TypeError, match="sigma"):
        np.random.normal(sigma=3)


def test_numpys_generator_still_takes_what_float_can_read(installed):
    half = type("Half", (), {"__float__": lambda self: 0.5})()
    assert np.random.default_rng(1).normal(half) == exactrand.default_rng(1).normal(0.5)


def test_a_method_of_an_unknown_kind_is_refused():
    with pytest.raises(RuntimeError, match="not the compiled method"):
        redirect.prepare([(lambda: None, exactrand.Generator.normal)])


def test_an_install_that_has_no_effect_raises(tmp_path):
    script = """
        import exactrand, numpy as np
        from exactrand._api.install import redirect
        before = np.random.default_rng(1).normal()
        redirect.switch = lambda on: None
        try:
            exactrand.install()
        except RuntimeError as error:
            print("could not be redirected" in str(error), np.random.default_rng(1).normal() == before)
    """
    assert run_script(tmp_path, script) == "True True\n"


def test_a_plain_import_patches_nothing(tmp_path):
    script = """
        import multiprocessing.spawn, numpy as np
        def look():
            configuration = multiprocessing.current_process()._config
            return np.random.RandomState(1).randn(), multiprocessing.spawn.get_preparation_data, dict(configuration)
        before = look()
        import exactrand.random
        print(look() == before)
    """
    assert run_script(tmp_path, script) == "True\n"


def test_scikit_learn(installed):
    x, y = datasets.make_regression(60, 4, shuffle=False, random_state=0)
    assert same(x, exactrand.RandomState(0).standard_normal((60, 4)))
    assert utils.check_random_state(None) is np.random.mtrand._rand
    for model in (
        ensemble.RandomForestRegressor(3, random_state=0),
        neural_network.MLPRegressor(max_iter=5, tol=1e300, n_iter_no_change=1, random_state=0),
        cluster.KMeans(3, random_state=exactrand.RandomState(0)),
    ):
        assert same(copy.deepcopy(model).fit(x, y).predict(x), model.fit(x, y).predict(x))


def test_a_split_with_its_own_seed_does_not_move():
    def splits():
        frame = pd.DataFrame({"x": range(50)})
        return model_selection.train_test_split(range(50), random_state=0), frame.sample(9, random_state=0).x.tolist()

    before = splits()
    with while_installed():
        assert splits() == before


def test_scipy(installed):
    np.random.seed(1)
    assert same(stats.norm.rvs(size=5), exactrand.RandomState(1).normal(size=5))
    assert same(stats.poisson.rvs(1e16, size=5, random_state=2), exactrand.RandomState(2).poisson(1e16, 5))
    assert sparse.random_array((9, 9), density=1 / 3, rng=1).nnz == 27
    assert optimize.differential_evolution(lambda x: (x[0] - 1) ** 2, [(-3, 3)], rng=1).x == pytest.approx(1)


def test_pandas(installed):
    drawn = pd.Series(range(4)).sample(40, replace=True, weights=[1, 1, 2, 4], random_state=3)
    assert same(drawn.to_numpy(), exactrand.RandomState(3).choice(4, 40, p=[0.125, 0.125, 0.25, 0.5]))


def test_networkx(installed):
    places = networkx.random_layout(networkx.path_graph(3), seed=1)
    assert same(list(places.values()), exactrand.RandomState(1).rand(3, 2).astype(np.float32))
    for seed in np.random.RandomState(1), np.random.default_rng(1), exactrand.RandomState(1), np.random:
        assert networkx.gnm_random_graph(9, 12, seed=seed).number_of_edges() == 12


def test_emcee(installed):
    np.random.seed(1)
    sampler = emcee.EnsembleSampler(8, 1, lambda x: -(x[:, 0] ** 2) / 2, vectorize=True)
    sampler.run_mcmc(np.random.randn(8, 1), 500)
    assert sampler.get_chain(discard=50).std() == pytest.approx(1, abs=0.2)
    assert (sampler._random.rand(99) * 2**53 % 1).any()  # numpy gives only multiples of 2**-53


def test_gymnasium(installed):
    environment = gymnasium.make("CartPole-v1")
    environment.reset(seed=5)
    assert same(environment.unwrapped.state, exactrand.default_rng(5).uniform(-0.05, 0.05, 4))


WORKERS = """
    import multiprocessing, sys
    from concurrent.futures import ProcessPoolExecutor
    import joblib, numpy as np

    {first}
    METHODS = set(multiprocessing.get_all_start_methods()) - {{"loky", "loky_init_main"}}
    AT_IMPORT = (np.random.RandomState(1).poisson(1e17, 99) % 2).any()

    def is_exact(_=None):
        return bool((np.random.default_rng().poisson(1e17, 99) % 2).any())

    def both():
        return bool(AT_IMPORT), is_exact()

    def in_a_pool(method, task):
        with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
            return pool.submit(task).result()

    def in_a_grandchild():
        return in_a_pool("spawn", is_exact)

    def in_joblib():
        return all(joblib.Parallel(2)(map(joblib.delayed(is_exact), range(2))))

    if __name__ == "__main__":
        {last}
"""


def test_workers_under_the_runner(tmp_path):
    last = "print({in_a_pool(x, both) for x in METHODS}, in_joblib())"
    assert run_script(tmp_path, WORKERS.format(first="", last=last), *RUNNER) == "{(True, True)} True\n"


def test_workers_follow_install_and_uninstall(tmp_path):
    last = (
        "print(in_joblib()); exactrand.install(); print(in_joblib(), in_a_pool('spawn', in_a_grandchild)); "
        "exactrand.uninstall(); print(in_joblib(), in_a_pool('spawn', is_exact))"
    )
    printed = run_script(tmp_path, WORKERS.format(first="import exactrand", last=last))
    assert printed == "False\nTrue True\nFalse False\n"
