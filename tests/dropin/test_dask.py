import os
import pickle
import subprocess
import sys
import time
from fractions import Fraction

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, futures_of

import exactrand
import exactrand.dask
from support.laws import ORDINARY
from support.modes import same


def lazy():
    return exactrand.dask.default_rng(1)


def chunk_streams(count, call=0):
    return exactrand.default_rng(1).spawn(call + 1)[call].spawn(count)


@pytest.mark.parametrize("row", {row.method: row for row in ORDINARY}.values(), ids=str)
def test_each_chunk_is_an_eager_draw_from_a_spawned_stream(row):
    x = row.draw(lazy(), 10, chunks=4)
    expected = np.concatenate([row.draw(rng, n) for rng, n in zip(chunk_streams(3), [4, 4, 2], strict=True)])
    assert (x.shape, x.dtype) == (expected.shape, expected.dtype)
    assert same(x.compute(), expected)


def test_values_depend_on_the_order_of_calls_and_not_on_the_scheduler():
    rng = lazy()
    first, second = (rng.normal(size=(6, 6), chunks=3, dtype=np.float32) for _ in range(2))
    assert same(second.compute()[:3, 3:], chunk_streams(4, call=1)[1].normal(size=(3, 3), dtype=np.float32))
    assert same(first.compute(scheduler="sync"), first.compute(scheduler="threads"))
    assert (first != second).all().compute()
    assert first.name == lazy().normal(size=(6, 6), chunks=3, dtype=np.float32).name


def test_parameters_broadcast_by_chunk():
    loc = np.arange(12.0).reshape(4, 1, 3)
    assert same(lazy().normal(da.from_array(loc, chunks=3), [[0], [0]], chunks=2).compute(), np.repeat(loc, 2, axis=1))
    assert same(lazy().normal(loc[0, 0], 0, size=(5, 3), chunks=(2, 2)).compute(), np.tile(loc[0, 0], (5, 1)))
    assert lazy().multinomial([3, 4, 5], [0.5, 0.5], chunks=2).sum(axis=1).compute().tolist() == [3, 4, 5]
    assert lazy().discrete_normal([2**60 + 1, 0.25], 1e-9, chunks=1).compute().tolist() == [2**60 + 1, 0]
    assert lazy().normal([Fraction(1, 4)] * 3, 0).compute().tolist() == [0.25] * 3
    assert lazy().normal(3, 0).compute() == 3


def test_integers_and_choice():
    assert set(lazy().integers(3, size=99, chunks=10).compute()) == {0, 1, 2}
    assert set(lazy().integers([5, 6], 7, size=(99, 2), chunks=1).compute().flat) == {5, 6}
    assert set(lazy().choice(["a", "b", "c"], 99, weights=[1, 0, 1], chunks=10).compute()) == {"a", "c"}


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda rng: rng.normal(0, -1, size=9), "scale"),
        (lambda rng: rng.normal(0, [1, -1]), "scale"),
        (lambda rng: rng.normal([1, 2], size=3), "loc|broadcast"),
        (lambda rng: rng.normal(out=np.empty(3)), "out"),
        (lambda rng: rng.choice(5, 2, replace=False, chunks=1), "replace"),
        (lambda rng: rng.choice(5, 2, replace=False, weights=np.ones((2, 5))), "no batch"),
        (lambda rng: rng.integers(5, 2, size=4), "low >= high"),
        (lambda rng: rng.choice([], 4), "empty"),
        (lambda rng: rng.categorical([[1, 1], [0, 0]]), r"weights\[1\].*all zeros"),
    ],
)
def test_bad_input_is_refused_at_once_and_spawns_nothing(call, text):
    rng = lazy()
    with pytest.raises(ValueError, match=text):
        call(rng)
    assert rng.random(3).name == lazy().random(3).name


def test_without_dask_the_error_names_the_extra(tmp_path):
    code = "import sys; sys.modules['dask'] = None; import exactrand; print('imported'); import exactrand.dask"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "imported\n"
    assert "exactrand[dask]" in done.stderr


@pytest.mark.filterwarnings("default")
def test_a_cluster_with_a_worker_restarted_mid_job():
    x = lazy().gamma(np.arange(1.0, 41)[:, None], size=(40, 500), chunks=(1, 500))
    slowed = x.map_blocks(lambda block: time.sleep(0.15) or block, meta=x._meta)
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        job = client.persist(slowed)
        while not (holders := [worker for worker, keys in client.has_what().items() if keys]):
            time.sleep(0.02)
        assert not all(future.done() for future in futures_of(job))
        client.restart_workers(holders[:1])
        result = job.compute()
        assert holders[0] not in client.has_what()
    assert same(result, x.compute(scheduler="sync"))


def test_batches_are_cut_by_their_rows():
    rng, rows = lazy(), np.eye(3)[[0, 2, 1, 1, 0]]
    assert rng.categorical(da.from_array(rows, chunks=2), chunks=2).compute().tolist() == [0, 2, 1, 1, 0]
    assert rng.categorical(log_weights=1e4 * rows, size=(2, 5), chunks=2).compute().tolist() == [[0, 2, 1, 1, 0]] * 2
    assert same(rng.dirichlet(rows, chunks=2).compute(), rows)
    assert same(rng.multinomial([[1], [2]], weights=rows, chunks=1).compute(), np.array([rows, 2 * rows], int))
    assert rng.multinomial(5, [[1, 0], [0, 1]]).compute().tolist() == [[5, 0], [0, 5]]
    x = rng.multivariate_normal(rows, rows[:, :, None] * rows[:, None], chunks=2).compute()
    assert same(x != rows, rows == 1)
    x = rng.multivariate_normal([0, 0], factor=[[1], [2]], size=7, chunks=3).compute()
    assert same(x[:, 1], 2 * x[:, 0])


def test_weights_are_in_the_graph_once():
    p = np.full(10**5, 1e-5)
    x = lazy().choice(10**5, 4000, p=p, chunks=100)
    assert sum(len(pickle.dumps(task)) for task in dict(x.dask).values()) < 2 * p.nbytes
    assert x.compute().shape == (4000,)


@pytest.mark.parametrize(
    "call",
    [
        lambda rng: rng.normal(0, 1, 10, 5),
        lambda rng: rng.random(10, np.float64, None, 5),
        lambda rng: rng.standard_normal(10, 5),
        lambda rng: rng.standard_gamma(2, 10, 5),
        lambda rng: rng.integers(0, 9, 10, np.int64, False, 5),
        lambda rng: rng.multinomial(9, [0.5, 0.5], 10, 5),
        lambda rng: rng.choice(20, 10, False, chunks=10),
        lambda rng: rng.choice(da.arange(20, chunks=4), (2, 5), p=da.full(20, 0.05), chunks=5),
        lambda rng: rng.permutation(da.arange(10, chunks=5)),
        lambda rng: rng.permutation(10),
        lambda rng: rng.poisson(da.ones(10, chunks=5), chunks=5),
    ],
)
def test_it_takes_what_dasks_own_generator_takes(call):
    ours, theirs = call(lazy()), call(da.random.default_rng(1))
    assert (ours.shape, ours.chunks, ours.dtype) == (theirs.shape, theirs.chunks, theirs.dtype)
    assert ours.compute().shape == ours.shape


def test_automatic_chunks_go_by_the_dtype():
    for dtype, x in (
        (np.float32, lazy().random(10**9, np.float32)),
        (np.uint8, lazy().integers(9, size=10**9, dtype="u1")),
    ):
        assert x.chunks == da.empty(10**9, dtype=dtype).chunks


def test_a_large_call_takes_no_memory_until_it_is_computed():
    column, row = np.zeros((10**5, 1), int), np.broadcast_to(5, (10**5, 10**5))
    for x in lazy().normal(column, row[0] + 0), lazy().integers(column, row[0] + 0), lazy().poisson(row):
        assert x.blocks[-1, -1].compute().shape == (x.chunks[0][-1], x.chunks[1][-1])
    logits = da.zeros((20_000, 50_000), chunks=(100, -1), dtype=np.float32)
    assert max(lazy().categorical(log_weights=logits).chunks[0]) < 1000


def test_a_later_change_to_an_argument_does_not_reach_the_chunks():
    cov = [[0, 0], [0, 0]]
    x = lazy().multivariate_normal([0, 0], cov, 3)
    cov[0][0] = 1
    assert not x.compute().any()


def test_a_matrix_and_its_transpose_get_their_own_keys():
    factor = np.array([[1.0, 0], [2, 3]])
    for draw in (
        lambda x: lazy().multivariate_normal([0, 0], factor=x, size=4),
        lambda x: lazy().choice(x, 4),
        lambda x: lazy().normal(x),
        lambda x: lazy().permutation(x),
    ):
        first, second = draw(factor), draw(factor.T)
        assert all(map(same, da.compute(first, second), (first.compute(), second.compute())))
        assert first.name == draw(factor.copy()).name != second.name
    words = [np.array(x, object) for x in (["a-b", "c"], ["a", "b-c"])]
    assert lazy().choice(words[0], 3).name != lazy().choice(words[1], 3).name


@pytest.mark.parametrize(
    "wrap", [list, tuple, lambda rows: rows, memoryview, lambda rows: pd.DataFrame(rows, copy=False)]
)
def test_no_later_change_reaches_the_chunks_whatever_holds_the_numbers(wrap):
    def draws(rows):
        return lazy().multivariate_normal([0, 0], rows, 4), lazy().normal(rows), lazy().choice(rows, 4)

    rows = np.array([[2.0, 1], [1, 2]])
    expected, found = da.compute(*draws(rows.copy())), draws(wrap(rows))
    rows *= 9
    assert all(map(same, da.compute(*found), expected))


@pytest.mark.parametrize("n", [[2.5, 3], 2.5])
def test_a_count_with_a_fraction_is_cut_with_one_warning(n):
    with pytest.warns(RuntimeWarning, match="n is cut") as caught:
        x = lazy().binomial(n, 0.5, (6, 2), chunks=2).compute()
    assert len(caught) == 1
    assert same(x, lazy().binomial(np.array(n).astype(int), 0.5, (6, 2), chunks=2).compute())
    with pytest.raises(TypeError, match="whole numbers"):
        lazy().binomial(np.array([2.5, 3]), 0.5)


@pytest.mark.skipif(not hasattr(da, "array_expr_enabled"), reason="needs Dask's query planning for arrays")
def test_query_planning_changes_no_value(tmp_path):
    code = """if True:
        import dask.array as da, exactrand, numpy as np
        rng = exactrand.dask.default_rng(1)
        for x in (
            rng.normal(size=6, chunks=4), rng.gamma(da.ones(6, chunks=4), np.ones((2, 1)), chunks=(1, 3)),
            rng.dirichlet(np.ones((4, 3)), chunks=2), rng.categorical(np.ones((4, 3)), chunks=2),
            rng.permutation(5), rng.choice(5, 3),
        ):
            print((x + 1).compute().tolist())
    """
    on, off = (
        subprocess.check_output(
            [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | {"DASK_ARRAY__QUERY_PLANNING": x}
        )
        for x in ("True", "False")
    )
    assert on == off
