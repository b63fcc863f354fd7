"""The generator that fills on several threads."""

import os
import pickle
import signal
import threading
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import exactrand
from exactrand import threaded
from exactrand._api.parallel import threads
from support.fit import LEVEL
from support.laws import ORDINARY
from support.modes import same, state_of

ROWS = {row.method: row for row in reversed(ORDINARY)}
RAMP = np.linspace(0.1, 5, 9000)
CALLS = {
    **{name: lambda rng, row=row: row.draw(rng, (3, 3000)) for name, row in ROWS.items()},
    "arrays": lambda rng: rng.gamma(RAMP, [[1], [2]], dtype=np.float32),
    "a list": lambda rng: rng.poisson(RAMP.tolist(), dtype=object),
    "integers": lambda rng: rng.integers(RAMP.astype(int), 9),
    "choice": lambda rng: rng.choice(["a", "b"], 9000, weights=[1, 2]),
    "rows of alphas": lambda rng: rng.dirichlet(RAMP.reshape(-1, 3)),
    "rows of weights": lambda rng: rng.categorical(log_weights=np.tile(RAMP, 2).reshape(-1, 3)),
    "rows of means": lambda rng: rng.multivariate_normal(RAMP.reshape(-1, 2), factor=np.ones((2, 3))),
    "rows of trials": lambda rng: rng.multinomial(RAMP.astype(int), weights=[1, 2]),
}


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(threads, "CHUNK_VALUES", 2048)


@pytest.fixture
def started(monkeypatch):
    """The threads that have been started."""
    found, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda thread: (found.append(thread), start(thread)))
    return found


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("name", CALLS)
def test_values_do_not_depend_on_the_workers(name, started):
    one, three = (threaded.default_rng(1, workers) for workers in (1, 3))
    values, plain = CALLS[name](one), CALLS[name](exactrand.default_rng(1))
    assert not started
    assert same(CALLS[name](three), values)
    assert started
    assert (type(values), values.shape, values.dtype) == (np.ndarray, plain.shape, plain.dtype)
    assert state_of(one) == state_of(three)


@pytest.mark.usefixtures("small_chunks")
def test_each_sample_has_its_own_parameters_and_its_law():
    rng = threaded.default_rng(1, 2)
    assert same(rng.normal(RAMP, [[0], [0]]), [RAMP, RAMP])
    x = np.concatenate([rng.gamma(2.5, size=50_000) for _ in range(2)])
    assert len(set(x)) == len(x)
    assert stats.kstest(x, stats.gamma(2.5).cdf).pvalue > LEVEL


@pytest.mark.usefixtures("small_chunks")
def test_out_is_filled_and_may_be_a_parameter():
    out = RAMP.copy()
    assert threaded.default_rng(1).normal(out[::-1], out=out) is out
    assert same(out, threaded.default_rng(1).normal(RAMP[::-1]))


def test_a_small_call_is_the_plain_one_and_starts_no_thread(started):
    ours, plain = threaded.default_rng(1, 4), exactrand.default_rng(1)
    for call in (
        lambda r: r.normal(),
        lambda r: r.gamma(RAMP),
        lambda r: r.random((512, 512)),
        lambda r: r.choice(10**9),
    ):
        assert same(call(ours), call(plain))
    assert not started


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda rng, out: rng.normal(0, np.append(np.ones(len(out) - 1), -1), out=out), "scale.*-1"),
        (lambda rng, out: rng.normal([1, 2], out=out), "loc"),
        (lambda rng, out: rng.normal(out=out[::2]), "contiguous"),
        (lambda rng, out: threaded.default_rng(rng, 0), "workers.*0"),
    ],
)
def test_bad_input_changes_nothing(call, text):
    rng, out = threaded.default_rng(1), np.zeros(10**6)
    with pytest.raises(ValueError, match=text):
        call(rng, out)
    assert not out.any()
    assert state_of(rng) == state_of(threaded.default_rng(1))


def test_a_warning_comes_once_and_at_the_callers_line():
    with pytest.warns(RuntimeWarning, match="saturates") as caught:
        threaded.default_rng(1, 2).geometric(1e-30, 10**6)
    assert [warning.filename for warning in caught] == [__file__]


def test_an_error_in_one_chunk_stops_the_rest(started):
    out = np.zeros(10**7, object)
    with pytest.raises(OverflowError, match="8192 bits"):
        threaded.default_rng(1, 3).zipf(1 + 1e-13, dtype=object, out=out)
    assert not any(thread.is_alive() for thread in started)


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_ctrl_c_stops_all_workers(started):
    """With a scale that is past the doubles each sample takes the exact path, so no chunk would end for a minute."""
    out = np.zeros(10**7)

    def interrupt():
        while not (out[0] and out[len(out) // 39]):
            pass
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    saved, watcher = signal.signal(signal.SIGINT, signal.default_int_handler), threading.Thread(target=interrupt)
    watcher.start()
    with pytest.raises(KeyboardInterrupt):
        threaded.default_rng(1, 2).normal(0, 10**400, out=out)
    watcher.join()
    signal.signal(signal.SIGINT, saved)
    assert not any(thread.is_alive() for thread in started)
    assert np.count_nonzero(out) < 200_000


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX")
def test_it_works_after_a_fork():
    rng, twin = threaded.default_rng(1, 2), threaded.default_rng(1, 1)
    rng.random(10**6), twin.random(10**6)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if child == 0:
        signal.alarm(60)
        os._exit(not same(rng.random(10**6), twin.random(10**6)))
    assert os.waitpid(child, 0)[1] == 0


def test_copies_keep_the_class_and_the_stream():
    rng = threaded.Generator(exactrand.SFC64x8(1), 2)
    twin = pickle.loads(pickle.dumps(rng))
    assert same(twin.spawn(1)[0].random(10**6), rng.spawn(1)[0].random(10**6))
    assert type(twin) is threaded.Generator


def test_naming_a_default_changes_no_value():
    weights = np.ones(20_000)
    plain = threaded.default_rng(1).choice(20_000, 640_040, weights=weights)
    assert same(threaded.default_rng(1).choice(20_000, 640_040, True, None, 0, weights=weights), plain)


@pytest.mark.parametrize("view", [lambda x: x, memoryview, lambda x: pd.Series(x, copy=False)])
@pytest.mark.parametrize("module", [exactrand, threaded])
@pytest.mark.parametrize("method", ["dirichlet", "normal"])
def test_parameters_are_read_before_out_is_written(method, module, view):
    out = np.full((300_000, 3), 2.5)
    expected = getattr(module.default_rng(1), method)([2.5] * 3, out=np.empty_like(out))
    assert same(getattr(module.default_rng(1), method)(view(out[0]), out=out), expected)


def test_a_count_with_a_fraction_is_cut_with_one_warning():
    with pytest.warns(RuntimeWarning, match="n is cut") as caught:
        x = threaded.default_rng(1).binomial([2.5, 3], 0.5, (400_000, 2))
    assert len(caught) == 1
    assert same(x, threaded.default_rng(1).binomial([2, 3], 0.5, (400_000, 2)))


def test_a_warning_keeps_its_category():
    with pytest.warns(exactrand.InexactWarning) as caught:
        threaded.default_rng(1).multivariate_normal([0, 0], [[1, 2], [2, 1]], 400_000)
    assert len(caught) == 1


def test_each_worker_frees_flints_caches_as_it_ends(monkeypatch):
    freed = []
    context = SimpleNamespace(cleanup=lambda: freed.append(threading.current_thread()))
    monkeypatch.setattr(threads, "flint", SimpleNamespace(ctx=context))
    threaded.default_rng(1, workers=3).random(10**6)
    assert len(set(freed) - {threading.current_thread()}) == len(freed) == 2
