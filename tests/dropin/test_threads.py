"""Threads, signals and faults. How fast Ctrl-C is answered is measured in bench/limits.py."""

import contextlib
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import flint
import numpy as np
import pytest

import exactrand
from exactrand._engines.gaussian.copula import tail_table
from support.modes import filters_off, same, state_of
from support.tapes import Tape, seeded


@pytest.fixture(autouse=True)
def eager_switching():
    saved = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(saved)


def in_threads(task, count):
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(task, range(count)))


@pytest.mark.parametrize(("mode", "sizes"), [(contextlib.nullcontext, [1, 50, 20_000]), (filters_off, [1, 5])])
@pytest.mark.parametrize("method", ["normal", "gamma", "poisson"])
def test_a_shared_generator_loses_and_repeats_nothing(method, mode, sizes):
    shared, alone, precision = exactrand.default_rng(1), exactrand.default_rng(1), flint.ctx.prec
    with mode():
        values = np.concatenate(in_threads(lambda i: getattr(shared, method)(200.5, size=sizes[i % len(sizes)]), 60))
    assert same(np.sort(values), np.sort(getattr(alone, method)(200.5, size=len(values))))
    assert state_of(shared) == state_of(alone)
    assert flint.ctx.prec == precision


def test_shared_coins_lose_and_repeat_nothing():
    shared, alone = exactrand.Coins(1), exactrand.Coins(1)
    values = in_threads(lambda _: shared.integer(10**30), 3000)
    assert sorted(values) == sorted(alone.integer(10**30) for _ in values)


def test_known_digits_hold_while_another_thread_draws_more():
    """A source written in Python lets other threads run between its words."""
    seen = []

    def watched():
        for word in seeded(1):
            if seen:
                seen.extend(in_threads(lambda _: x.round(100), 1))
            yield word

    coins = exactrand.Coins(Tape(then=watched()))
    x = coins.uniform()
    seen.append(x.round(100))
    coins.integer(2**20)  # so that the next word starts among the known digits
    x.round(400)
    assert len(seen) > 3
    assert set(seen) == {x.round(100)}


def test_a_shared_cdf_sampler_gives_each_thread_its_own_values():
    sampler, precision = exactrand.CDFSampler(lambda x: 1 - (-x).exp(), (0, np.inf)), flint.ctx.prec

    def task(seed):
        return sampler.sample(exactrand.default_rng(seed), 100)

    assert same(in_threads(task, 8), [task(seed) for seed in range(8)])
    assert flint.ctx.prec == precision


def test_concurrent_spawns_are_distinct():
    rng = exactrand.default_rng(1)
    keys = [
        child.bit_generator.seed_seq.spawn_key
        for children in in_threads(lambda _: rng.spawn(20), 40)
        for child in children
    ]
    assert len(set(keys)) == 800


def test_a_fill_holds_the_lock():
    held = []

    def watched():
        for word in seeded(1):
            held.append(tape.lock.locked())
            yield word

    tape = Tape(then=watched())
    exactrand.Generator(tape).gamma(Fraction(1, 3), size=3000)
    assert all(held)
    assert not tape.lock.locked()


LONG_FILLS = {
    "normal": lambda rng, out: rng.normal(3, 2.5, out=out),
    "arrays": lambda rng, out: rng.gamma([0.5, 2], out=out.reshape(-1, 2)),
    "exact path": lambda rng, out: rng.normal(0, np.inf, out=out),
    "long samples": lambda rng, out: rng.poisson(1e7, method="bounded_runs", out=out.view(np.int64)),
}


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
@pytest.mark.parametrize("name", LONG_FILLS)
def test_ctrl_c_stops_a_fill_and_leaves_the_generator_usable(name):
    """The other thread can see a fill begun and not ended only if the fill lets go of the GIL."""
    rng, out = exactrand.default_rng(1), np.zeros(10**8)

    def interrupt():
        while not out[0]:
            pass
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    saved, watcher = (
        signal.signal(signal.SIGINT, signal.default_int_handler),
        threading.Thread(target=interrupt, daemon=True),
    )
    watcher.start()
    with pytest.raises(KeyboardInterrupt):
        LONG_FILLS[name](rng, out)
    watcher.join()
    signal.signal(signal.SIGINT, saved)
    assert out[-1] == 0
    assert in_threads(lambda _: state_of(rng) != state_of(exactrand.default_rng(1)) and 0 < rng.random() < 1, 1) == [
        True
    ]


def test_memory_error_leaves_the_generator_as_it_was():
    rng = exactrand.default_rng(1)
    with pytest.raises(MemoryError):
        rng.dirichlet([1, 2], 10**17)
    assert rng.normal() == exactrand.default_rng(1).normal()


def test_arbs_precision_is_never_lowered_for_another_thread():
    seen = []

    def cdf(x):
        seen.extend(in_threads(lambda _: flint.ctx.prec, 1))
        return x

    with flint.ctx.workprec(3000):
        exactrand.CDFSampler(cdf, (0, 1)).sample(exactrand.default_rng(1))
    assert min(seen) == 3000


def test_a_precision_that_another_thread_sets_meanwhile_stays():
    def cdf(x):
        other.submit(setattr, flint.ctx, "prec", 777).result()
        return x

    with flint.ctx.workprec(53), ThreadPoolExecutor(1) as other:
        exactrand.CDFSampler(cdf, (0, 1))
        assert flint.ctx.prec == 777


def test_a_precision_that_the_function_leaves_by_an_error_is_undone():
    def cdf(x):
        flint.ctx.prec += 10
        raise KeyError

    with flint.ctx.workprec(53), ThreadPoolExecutor(1) as other:
        other.submit(int).result()
        with pytest.raises(KeyError):
            exactrand.CDFSampler(cdf, (0, 1))
        assert flint.ctx.prec == 53


def test_functions_that_raise_the_precision_for_a_while_leave_it_as_it_was():
    def cdf(x):
        with flint.ctx.extraprec(50):
            return 1 - (-x).exp()

    with flint.ctx.workprec(53):
        sampler = exactrand.CDFSampler(cdf, (0, np.inf))
        in_threads(lambda seed: sampler.sample(exactrand.default_rng(seed), 50), 4)
        assert flint.ctx.prec == 53


def test_the_copulas_table_is_the_same_though_arbs_precision_is_lowered_at_each_step():
    expected, tracer = tail_table(), sys.getprofile()
    with flint.ctx.workprec(53):
        sys.setprofile(lambda frame, event, _: event == "call" and setattr(flint.ctx, "prec", 20))
        try:
            found = tail_table.__wrapped__()
        finally:
            sys.setprofile(tracer)
    assert same(found, expected)


ON_A_SMALL_STACK = """
import threading, numpy as np, exactrand
from support.laws import ORDINARY, ZOOMED

def draw():
    rng, ramp = exactrand.default_rng(1), np.arange(1, 3001) / 25
    for row in ORDINARY + ZOOMED:
        row.draw(rng, 20 if row.count < 3000 else 9000)
        if not row.vector and row.args:
            getattr(rng, row.method)(*([x] * 70 for x in row.args), **row.options)
    rng.poisson(ramp), rng.gamma(ramp), rng.dirichlet(ramp, 3), rng.lognormal(0, 1e-300, 999)
    rng.multivariate_normal(ramp[:99], np.eye(99) + 1, 99), rng.multivariate_normal([0, 0], [np.eye(2)] * 99)
    rng.categorical(log_weights=ramp.reshape(-1, 10)), exactrand.AliasTable(ramp).sample(rng, 9000)
    exactrand.Copula.gaussian(0.5).sample(rng, 99), exactrand.Coins(1).normal().round(9000)
    exactrand.DensitySampler(lambda x: np.exp(-x * x), (0, np.inf)).sample(rng, 9000)
    print("done")

try:
    threading.stack_size(32768)
except ValueError:  # the system allows none so small
    pass
threading.Thread(target=draw).start()
"""


def test_every_law_can_be_drawn_on_a_stack_of_32_kilobytes():
    command = [sys.executable, "-c", ON_A_SMALL_STACK]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[1], text=True) == "done\n"
