"""A signal handler that uses the generator it interrupted, and a fork beside other threads."""

import os
import pickle
import signal
import threading
import warnings

import flint
import numpy as np
import pytest

import exactrand
from exactrand._source.words import STEPS_LANES
from support.modes import filters_off, same

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX")


class PlainLock:
    """A PCG64 whose lock is not re-entrant, as in numpy before 2.4."""

    def __init__(self, seed):
        self.inner = np.random.PCG64(seed)
        self.capsule, self.lock = self.inner.capsule, threading.Lock()


def in_child(task):
    """Whether the task returns true in a forked child. An alarm ends one that hangs."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of fork beside threads
        child = os.fork()
    if child == 0:
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(120)
            os._exit(0 if task() else 1)
        finally:
            os._exit(2)
    return os.waitpid(child, 0)[1] == 0


def interrupted(fill, handle):
    """Run `fill` while `handle` is called over and over, though never inside itself."""
    busy = threading.Lock()

    def handler(*_):
        if busy.acquire(blocking=False):
            handle()
            busy.release()

    signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 1e-4, 1e-4)
    try:
        return fill()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def until_interrupted(attempt):
    """A timer may send no signal in time. An attempt then returns None, and is made again."""
    return next(result for result in iter(attempt, object()) if result is not None)


def without_filters(rng):
    with filters_off():
        return rng.random(20_000)


FILLS = {
    "one long fill": lambda rng: rng.random(10**7),
    "many fills": lambda rng: np.concatenate([rng.random(5000) for _ in range(1000)]),
    "arrays": lambda rng: rng.uniform(np.zeros((2000, 1)), np.ones(1000)).ravel(),
    "exact path": without_filters,
}


def test_numpys_pcgs_are_stepped_in_lanes():
    assert STEPS_LANES


@pytest.mark.parametrize("source", [np.random.PCG64, np.random.PCG64DXSM, PlainLock])
@pytest.mark.parametrize("name", FILLS)
def test_a_handler_may_draw_and_no_word_is_used_twice(name, source):
    """For this seed, no two words of the stream give one value."""

    def task():
        rng, seen = exactrand.Generator(source(1)), []
        filled = interrupted(lambda: FILLS[name](rng), lambda: seen.append((rng.random(), rng.integers(10))))
        values = np.concatenate([filled, [value for value, _ in seen]])
        return len(np.unique(values)) == len(values) if seen else None

    assert in_child(lambda: until_interrupted(task))


def test_a_handler_pickles_the_state_after_the_words_drawn():
    def task():
        rng, out, twins = exactrand.default_rng(1), np.zeros(10**7), []
        interrupted(
            lambda: [rng.random(out=row) for row in out.reshape(2000, -1)],
            lambda: twins.append((np.searchsorted(out[::5000] == 0, True), pickle.dumps(rng))),
        )
        fresh = [pickle.loads(twin).random() not in out[: 5000 * rows] for rows, twin in twins[:20]]
        return all(fresh) if fresh else None

    assert in_child(lambda: until_interrupted(task))


def test_other_threads_still_wait_for_a_fill_that_lets_go_of_a_plain_lock():
    rng, results = exactrand.Generator(PlainLock(1)), []
    threads = [threading.Thread(target=lambda: results.append(rng.normal(size=1500))) for _ in range(3)]
    with filters_off():
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    expected = exactrand.default_rng(1).normal(size=(3, 1500))
    assert same(sorted(map(list, results)), sorted(map(list, expected)))


def fork_while_blocked(work, task):
    """Fork while another thread waits inside `work`, which takes the function to wait in."""
    inside, done = threading.Event(), threading.Event()
    thread = threading.Thread(target=work, args=[lambda: (inside.set(), done.wait())])
    thread.start()
    try:
        return inside.wait(120) and in_child(task)
    finally:
        done.set()
        thread.join()


def test_a_child_can_spawn_though_a_thread_was_spawning():
    def work(wait):
        class Slow(np.random.PCG64):
            def spawn(self, count):
                wait()
                return []

        exactrand.Generator(Slow(1)).spawn(1)

    assert fork_while_blocked(work, lambda: len(exactrand.default_rng(1).spawn(2)) == 2)


def test_a_child_has_arbs_precision_though_a_thread_had_changed_it():
    precision = flint.ctx.prec

    def task():
        found = flint.ctx.prec
        exactrand.CDFSampler(abs, (0, 1))
        return found == flint.ctx.prec == precision

    assert fork_while_blocked(lambda wait: exactrand.CDFSampler(lambda x: wait() and x, (0, 1)), task)


@pytest.mark.parametrize("base", [2, 6])
def test_no_secret_bit_is_used_twice_after_a_fork_or_a_pickle(base):
    """The first draw leaves over 60 bits unread. Twenty fair digits agree with a chance of 2**-20 at most."""
    agreements = 0
    for _ in range(4):
        coins = exactrand.Coins(exactrand.SystemBits(), base)
        coins.integer(base)
        twin = pickle.loads(pickle.dumps(coins))
        assert twin.used == coins.used
        reading, writing = os.pipe()

        def digits(source):
            return bytes(source.integer(base) for _ in range(20))

        assert in_child(lambda: os.write(writing, digits(coins)))  # noqa: B023
        agreements += len({os.read(reading, 20), digits(twin), digits(coins)}) < 3
        os.close(reading)
        os.close(writing)
    assert agreements < 3
